//! The step `stack`: more rows for the same columns.

use std::sync::Arc;

use crate::data::frame::{Cells, Field, Frame, Kind, ValueLabels};
use crate::data::names::listed;
use crate::data::notation::{Cell, Notation};
use crate::data::spelling::Decimal;
use crate::error::{Error, Result};

/// Adds the rows of `below`, and says which columns only one of the two has.
pub fn stack(above: &mut Frame, below: &Frame) -> Result<String> {
    let find_below = |name: &String| below.header().find(name);
    let mut partners: Vec<Option<usize>> = above.names.iter().map(find_below).collect::<Result<_>>()?;
    // Of `x` and `X`, only the one that is spelled alike has the partner.
    for (name, partner) in above.names.iter().zip(&mut partners) {
        *partner = partner.filter(|&at| below.names[at] == *name || !above.names.contains(&below.names[at]));
    }
    if partners.iter().all(Option::is_none) {
        let error = Error::input(format!("{} shares no column with {}", below.file.name, above.file.name));
        return Err(
            error.hint("give its columns the same names, with `rename` under the stack's own `steps`")
        );
    }

    let only_above = (0..partners.len()).filter(|&column| partners[column].is_none());
    let only_above = Vec::from_iter(only_above.map(|column| above.names[column].clone()));
    let only_below =
        Vec::from_iter(below.header().named_columns().filter(|&at| !partners.contains(&Some(at))));
    let mut remarks = lacking(&below.file.name, &only_above);
    remarks +=
        &lacking(&above.file.name, &Vec::from_iter(only_below.iter().map(|&at| below.names[at].clone())));
    for column in only_below {
        above.push(&below.names[column], below.fields[column].blank(above.rows()));
        partners.push(Some(column));
    }

    let offset = above.file.attach(below.file.clone());
    for (column, partner) in partners.into_iter().enumerate() {
        above.fields[column] = stacked(above, column, below, partner, offset)?;
    }
    above.lines.extend(below.lines.iter().map(|line| offset + line));
    Ok(remarks)
}

fn lacking(file: &str, names: &[String]) -> String {
    if names.is_empty() { String::new() } else { format!(" The rows of {file} lack {}.", listed(names)) }
}

fn stacked(
    above: &Frame,
    column: usize,
    below: &Frame,
    partner: Option<usize>,
    offset: usize,
) -> Result<Field> {
    let own = &above.fields[column];
    let other = partner.map_or_else(|| own.blank(below.rows()), |partner| below.fields[partner].clone());

    let (mut field, rest) = match (common_kind(own, &other), partner) {
        (Some(kind), _) => (own.clone().with_kind(kind), other.clone()),
        (None, partner) => {
            let notation = common_notation(own, &other);
            let kind = text_kind(own, &other);
            let upper = respelled(above, column, &notation, &kind)?;
            (upper, respelled(below, partner.unwrap_or_default(), &notation, &kind)?)
        }
    };
    field.append(&rest).map_err(|cause| above.failure(&cause))?;

    field.is_used = own.is_used || other.is_used;
    field.missing_cells.extend(other.missing_cells.iter().map(|(line, cell)| (offset + line, cell.clone())));
    if own.lines.is_some() || other.lines.is_some() {
        let lines_below = other.lines.as_ref().unwrap_or(&below.lines).iter().map(|line| offset + line);
        field.lines =
            Some(own.lines.as_ref().unwrap_or(&above.lines).iter().copied().chain(lines_below).collect());
    }
    Ok(field)
}

/// The kind of both together, if their cells can stay as they are.
fn common_kind(upper: &Field, lower: &Field) -> Option<Kind> {
    match (&upper.kind, &lower.kind) {
        (Kind::Labelled(one), Kind::Labelled(other)) => {
            let all: ValueLabels =
                one.iter().chain(other.iter()).map(|(&code, label)| (code, label.clone())).collect();
            one.iter().all(|(code, label)| all[code] == *label).then(|| Kind::Labelled(Arc::new(all)))
        }
        (Kind::Numbers, kind @ (Kind::Numbers | Kind::Labelled(_)))
        | (kind @ Kind::Labelled(_), Kind::Numbers) => Some(kind.clone()),
        (one, other) => (one == other && upper.notation == lower.notation).then(|| one.clone()),
    }
}

fn text_kind(upper: &Field, lower: &Field) -> Kind {
    let is_category = |field: &Field| matches!(field.kind, Kind::Categories | Kind::Labelled(_));
    match (&upper.kind, &lower.kind) {
        _ if is_category(upper) || is_category(lower) => Kind::Categories,
        (Kind::Text, Kind::Text) => Kind::Text,
        _ => Kind::Written,
    }
}

fn common_notation(upper: &Field, lower: &Field) -> Notation {
    if upper.notation.na == lower.notation.na {
        return Notation { decimal: Some(Decimal::Point), na: upper.notation.na.clone() };
    }
    Notation::typed(None)
}

/// As text that means under `notation` what it meant under its own.
fn respelled(frame: &Frame, column: usize, notation: &Notation, kind: &Kind) -> Result<Field> {
    let field = &frame.fields[column];
    let cells = field.cells();
    let respell = |row: usize| {
        let Cells::Text(texts) = cells else { return Ok(field.level(cells, row).into_owned()) };
        let cell = texts.value(row);
        match field.notation.read(cell) {
            Cell::Missing if !notation.is_missing(cell) => Ok(String::new()),
            Cell::Number(number) if notation.read(cell) != Cell::Number(number) => Ok(number.to_string()),
            Cell::Text | Cell::Ambiguous if matches!(notation.read(cell), Cell::Number(_)) => {
                Err(frame.header().not_a_number(frame.line(column, row), column, cell, ""))
            }
            _ => Ok(cell.to_owned()),
        }
    };

    let mut respelled =
        Field::text((0..field.rows()).map(respell).collect::<Result<Vec<_>>>()?, kind.clone());
    respelled.notation = notation.clone();
    Ok(respelled)
}
