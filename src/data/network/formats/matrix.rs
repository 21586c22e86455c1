//! A square table in which each row follows the columns that are not zero.

use std::collections::HashSet;

use super::ends::is_positional;
use crate::data::file::quoted;
use crate::data::ids::{Ids, counts_up};
use crate::data::join::Numbering;
use crate::data::network::edges::{Context, Edge, Edges};
use crate::data::network::unused::{is_zero, truth_value};
use crate::data::notation::{Cell, is_number};
use crate::data::sheet::Sheet;
use crate::error::Result;

/// Two ends, a weight and a time. A wider table that does not name its ends may be a damaged matrix.
const MOST_UNNAMED_COLUMNS: usize = 4;
/// What stands on a diagonal besides 0.
const NO_LOOP: [&str; 9] = ["", ".", "-", "NA", "N/A", "n/a", "NaN", "nan", "FALSE"];

/// Which of its sides a matrix has ids along.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Sides {
    header: bool,
    first_column: bool,
}

/// `None` unless the table is square, apart from its labels.
fn labelled_sides(sheet: &Sheet, context: Context<'_>) -> Result<Option<Sides>> {
    let width = sheet.header.len();
    let mut first_column = Vec::new();
    let mut rows = sheet.rows();
    while first_column.len() <= width
        && let Some((_, cells)) = rows.next_row()?
    {
        first_column.push(cells[0].to_string());
    }

    let height = first_column.len() + 1;
    Ok(if height + 1 == width {
        Some(Sides { header: false, first_column: true })
    } else if height == width {
        let has_both = has_corner(&sheet.header, &first_column, context);
        Some(Sides { header: has_both, first_column: has_both })
    } else {
        (height == width + 1).then_some(Sides { header: true, first_column: false })
    })
}

/// Whether the first cell of a square table is the corner between labels, and not an entry.
fn has_corner(header: &[String], first_column: &[String], context: Context<'_>) -> bool {
    let Some((corner, above)) = header.split_first() else { return false };
    let distinct: HashSet<&String> = first_column.iter().collect();
    let are_labels = distinct.len() == above.len() && above.iter().all(|label| distinct.contains(label));

    if is_number(corner) {
        // Numbers along both sides are told from entries only by being all the nodes.
        let is_every_node = context.known.is_some_and(|known| known.count() == above.len());
        are_labels && is_every_node && above.iter().all(|label| context.knows(label))
    } else if NO_LOOP.contains(&corner.as_str()) && !are_labels {
        let is_entry = |cell: &String| is_number(cell) || NO_LOOP.contains(&cell.as_str()) || cell == "TRUE";
        let repeats = above.iter().collect::<HashSet<_>>().len() < above.len();
        !(above.iter().all(is_entry) && (repeats || !corner.is_empty()))
    } else {
        true
    }
}

/// Whether a table of no stated format is a matrix: square, with the same ids along both sides or
/// with zeros down its diagonal.
pub fn is_matrix(sheet: &Sheet, context: Context<'_>) -> Result<bool> {
    let width = sheet.header.len();
    if width < 3 || !is_positional(&sheet.header, context.source) {
        return Ok(false);
    }

    let is_matrix = looks_like_matrix(sheet, context)?;
    if !is_matrix && width > MOST_UNNAMED_COLUMNS {
        let cause = format!("this table of {width} columns is neither clearly a matrix nor an edge list");
        return Err(sheet.header_error(cause).hint(
            "if a row is an edge, name its ends with `from` and `to`; if it lists all whom a node follows, set \
             `format: adjacency_list`; for a square matrix, set `format: adjacency`",
        ));
    }
    Ok(is_matrix)
}

fn looks_like_matrix(sheet: &Sheet, context: Context<'_>) -> Result<bool> {
    let Ok(Some(sides)) = labelled_sides(sheet, context) else { return Ok(false) };
    let offset = usize::from(sides.first_column);
    let is_no_loop = |cell: &str| is_zero(cell) || NO_LOOP.contains(&cell);
    let column_labels: HashSet<&str> = sheet.header[1..].iter().map(String::as_str).collect();

    let mut has_zero_diagonal = sides.header || is_no_loop(&sheet.header[offset]);
    let mut has_same_ids = sides.header && sides.first_column;
    let mut diagonal = offset + usize::from(!sides.header);
    sheet.each_row(|_, cells| {
        has_zero_diagonal &= is_no_loop(&cells[diagonal]);
        has_same_ids &= column_labels.contains(&*cells[0]);
        diagonal += 1;
        Ok(())
    })?;
    Ok(has_same_ids || (has_zero_diagonal && sheet.header.len() - offset > 2))
}

/// `heading` holds the cells of a comment just above the matrix.
pub fn read(
    sheet: &mut Sheet,
    heading: &[&str],
    context: Context<'_>,
    notes: &mut Vec<String>,
) -> Result<Edges> {
    context.require_unnamed_values()?;
    sheet.read_as_ids(&[0]);
    let sides = labelled_sides(sheet, context)?.ok_or_else(|| {
        sheet
            .file
            .error(format!("this matrix has {} columns, and not as many rows", sheet.header.len()))
            .hint("a network needs a square matrix: remove any totals, or project a two-mode matrix onto one mode")
    })?;
    if !sides.header {
        sheet.drop_header();
    }

    let columns = Vec::from_iter(usize::from(sides.first_column)..sheet.header.len());
    let mut names = Vec::from_iter(columns.iter().map(|&column| sheet.header[column].as_str()));
    let mut has_names = sides.header && !are_default_names(&names);
    if !sides.header && are_ids(heading, names.len(), context) {
        notes.push(format!("The ids of the columns of {} are in the comment above them.", sheet.file.name));
        names = heading.to_vec();
        has_names = true;
    }

    let ids = match (sides.first_column, has_names) {
        (true, _) => row_ids(sheet)?,
        (false, true) => column_ids(sheet, &names)?,
        (false, false) => Ids::numbered(names.len(), sheet.header_line()),
    };
    has_names &= !only_count_columns(&names, &ids);
    let followees =
        if has_names { rows_of_columns(sheet, &names, &ids)? } else { (0..names.len() as u32).collect() };

    let mut edges = Edges { numbering: numbering(&ids, has_names), ids, ..Edges::default() };
    read_entries(sheet, &columns, &followees, &mut edges, context, notes)?;
    Ok(edges)
}

/// R names columns V1, V2 and so on when they have no names.
fn are_default_names(names: &[&str]) -> bool {
    names.iter().zip(1..).all(|(name, number)| name.eq_ignore_ascii_case(&format!("V{number}")))
}

/// Whether the columns are `w1`, `w2` and so on, as Stata needs them, and those numbers cannot be the rows' ids.
fn only_count_columns(names: &[&str], ids: &Ids) -> bool {
    let stem = names.first().and_then(|name| name.strip_suffix('1')).filter(|stem| !stem.is_empty());
    let Some(stem) = stem else { return false };
    let counts = names.iter().zip(1..).all(|(name, number)| *name == format!("{stem}{number}"));

    let is_unrelated = |name: &&str| ids.find(name).is_none();
    let are_numbers_ids = || names.iter().all(|name| ids.find(&name[stem.len()..]).is_some());
    counts
        && names.iter().all(is_unrelated)
        && (!are_numbers_ids() || (stem != "X" && counts_up(ids.names())))
}

/// Whether a comment has a word for each column, and most of them are nodes.
fn are_ids(heading: &[&str], columns: usize, context: Context<'_>) -> bool {
    let known = heading.iter().filter(|word| context.knows(word)).count();
    heading.len() == columns && 2 * known > columns && !context.source.counts_rows()
}

/// Labels from 1 on both sides may well be ids. R's default row names and pandas' from 0 are not.
fn numbering(ids: &Ids, has_column_names: bool) -> Numbering {
    if !counts_up(ids.names()) {
        Numbering::Ids
    } else if has_column_names && ids.name(0) == "1" {
        Numbering::Unknown
    } else {
        Numbering::Positions { nodes: ids.count() }
    }
}

fn add_new(ids: &mut Ids, id: &str, line: usize, sheet: &Sheet) -> Result<()> {
    let next = ids.count();
    if id.is_empty() || ids.add(id, line) as usize != next {
        return Err(sheet.file.error_at(line, format!("the id {} is empty or repeated", quoted(id))));
    }
    Ok(())
}

fn row_ids(sheet: &Sheet) -> Result<Ids> {
    let mut ids = Ids::default();
    sheet.each_row(|line, cells| add_new(&mut ids, &cells[0], line, sheet))?;
    Ok(ids)
}

fn column_ids(sheet: &Sheet, names: &[&str]) -> Result<Ids> {
    let mut ids = Ids::default();
    for name in names {
        add_new(&mut ids, name, sheet.header_line(), sheet)?;
    }
    Ok(ids)
}

/// The row that each column stands for.
fn rows_of_columns(sheet: &Sheet, names: &[&str], ids: &Ids) -> Result<Vec<u32>> {
    let mut taken = HashSet::new();
    let row = |name: &&str| {
        // R puts an X before a name that starts with a digit.
        let row = ids.find(name).or_else(|| ids.find(name.strip_prefix('X')?));
        row.filter(|&row| taken.insert(row)).ok_or_else(|| {
            sheet.header_error(format!("the column {} is repeated, or has no row of that id", quoted(name)))
        })
    };
    names.iter().map(row).collect()
}

fn read_entries(
    sheet: &Sheet,
    columns: &[usize],
    followees: &[u32],
    edges: &mut Edges,
    context: Context<'_>,
    notes: &mut Vec<String>,
) -> Result<()> {
    let notation = sheet.notation(columns, notes)?;
    let mut follower = 0;
    sheet.each_row(|line, cells| {
        for (&column, &followee) in columns.iter().zip(followees) {
            let text = &*cells[column];
            if text.is_empty() {
                continue;
            }
            let value = match notation.read(text) {
                Cell::Number(value) => Some(value),
                _ if follower == followee => continue,
                Cell::Missing => None,
                _ => Some(
                    truth_value(text).ok_or_else(|| sheet.columns().not_a_number(line, column, text, ""))?,
                ),
            };
            edges.push_entry(Edge { pair: (follower, followee), value, line }, context)?;
        }
        follower += 1;
        Ok(())
    })
}
