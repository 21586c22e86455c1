//! The steps that need no other file and merge no rows: `filter`, `derive` and `rename`.

use indexmap::IndexMap;
use polars::prelude::IdxSize;

use super::scope::{evaluate, unknown_column};
use super::settings::Written;
use crate::data::file::quoted;
use crate::data::frame::{Field, Frame, Kind};
use crate::data::names::{canonical, is_mistyped, same_name};
use crate::error::{Error, Result};
use crate::expression::{Form, Groups, Value};

/// A frame's rows, by what a condition says of them.
#[derive(Default)]
pub struct Verdicts {
    pub kept: Vec<IdxSize>,
    pub removed: Vec<IdxSize>,
    /// Those of the removed for which the condition is missing.
    pub undecided: usize,
}

pub fn filter(frame: &Frame, condition: &Written) -> Result<Verdicts> {
    let not_a_condition = || {
        let error = Error::input(format!("`{}` is not true or false in each row", condition.source));
        error.hint("write a comparison, such as `year == 2016`")
    };
    let Value::Numbers(truths) = evaluate(condition, frame, None)? else { return Err(not_a_condition()) };

    let mut verdicts = Verdicts::default();
    for (row, &truth) in (0..).zip(truths.iter()) {
        if truth == 1.0 {
            verdicts.kept.push(row);
        } else if truth == 0.0 || truth.is_nan() {
            verdicts.removed.push(row);
            verdicts.undecided += usize::from(truth.is_nan());
        } else {
            return Err(not_a_condition());
        }
    }
    Ok(verdicts)
}

/// Says so if a column is compared with text that it has only in another spelling.
pub fn misspelling(frame: &Frame, written: &Written) -> Option<String> {
    written.expr.parts().into_iter().find_map(|part| {
        let Form::Binary(_, left, right) = &part.form else { return None };
        let name = left.as_name()?;
        let field = &frame.fields[frame.header().find(name).ok()??];
        let cells = field.cells();
        let levels = || (0..field.rows()).map(|row| field.level(cells, row));

        right.parts().into_iter().find_map(|item| {
            let Form::Text(text) = &item.form else { return None };
            let text = canonical(text);
            if text.is_empty() || levels().any(|level| level == text) {
                return None;
            }
            let meant = levels().find(|level| same_name(level, &text) || is_mistyped(&text, level))?;
            Some(format!("no row's `{name}` is {}, though some have {}", quoted(&text), quoted(&meant)))
        })
    })
}

/// Each column may use those before it.
pub fn derive(frame: &mut Frame, columns: &IndexMap<String, Written>) -> Result<()> {
    for (name, written) in columns {
        let field = computed(frame, written, None).map_err(|error| error.about(name))?;
        mark_used(frame, written.expr.names())?;

        match frame.header().find(name)? {
            Some(column)
                if frame.names[column] == *name || is_read_by(written, &frame.names[column], name) =>
            {
                frame.names[column].clone_from(name);
                frame.fields[column] = field;
            }
            _ => frame.push(name, field),
        }
    }
    Ok(())
}

/// Whether the expression reads the column `spelled` under this name, as `gdp: log(gdp)` reads `GDP`.
fn is_read_by(written: &Written, spelled: &str, name: &str) -> bool {
    let names = written.expr.names();
    names.contains(&name) && !names.contains(&spelled)
}

/// A column that is only named is copied, with its kind.
pub fn computed(frame: &Frame, written: &Written, groups: Option<&Groups>) -> Result<Field> {
    if let Some(column) = written.expr.as_name().map(|name| frame.header().find(name)).transpose()?.flatten()
    {
        return Ok(frame.fields[column].clone());
    }
    Ok(match evaluate(written, frame, groups)? {
        Value::Numbers(values) => Field::numbers(values.into_owned()),
        Value::Text(levels) => Field::text(levels.iter(), Kind::Categories),
    })
}

/// All at once, so that two columns can swap names.
pub fn rename(frame: &mut Frame, names: &IndexMap<String, String>) -> Result<()> {
    let position = |(new, old): (&String, &String)| {
        frame.header().find(old)?.ok_or_else(|| unknown_column(frame, old).about(new))
    };
    let columns = names.iter().map(position).collect::<Result<Vec<usize>>>()?;
    for (new, &column) in names.keys().zip(&columns) {
        frame.names[column].clone_from(new);
    }

    for new in names.keys() {
        match frame.names.iter().filter(|&name| name == new).count() {
            0 => return Err(Error::setting(new, "and another name are both given to one column")),
            1 => {}
            _ => {
                return Err(
                    Error::setting(new, "is already the name of a column").hint("rename that one too")
                );
            }
        }
    }
    Ok(())
}

pub fn mark_used<'a>(frame: &mut Frame, names: impl IntoIterator<Item = &'a str>) -> Result<()> {
    for name in names {
        if let Some(column) = frame.header().find(name)? {
            frame.fields[column].is_used = true;
        }
    }
    Ok(())
}
