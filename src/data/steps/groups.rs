//! The rows that share their keys, in one frame or in two.

use super::scope::unknown_column;
use crate::data::file::quoted;
use crate::data::frame::{Field, Frame};
use crate::data::ids::Ids;
use crate::error::Result;
use crate::expression::Groups;
use crate::text::examples;

pub fn key_columns<'a>(frame: &Frame, names: impl Iterator<Item = &'a str>) -> Result<Vec<usize>> {
    let column = |name| frame.header().find(name)?.ok_or_else(|| unknown_column(frame, name).about("by"));
    names.map(column).collect()
}

/// The groups of the rows of `fields`, one below another. Keys are compared as ids are.
pub fn by_key(fields: &[&Field]) -> Groups {
    let numbers: Option<Vec<&[f64]>> = fields.iter().map(|field| field.cells().numbers()).collect();
    if let Some(numbers) = numbers {
        return Groups::from_numbers(numbers.into_iter().flatten());
    }

    let mut ids = Ids::default();
    let mut codes = Vec::new();
    for field in fields {
        let cells = field.cells();
        codes.extend((0..field.rows()).map(|row| ids.add(&cells.text(row), 0) as usize));
    }
    Groups { codes, count: ids.count() }
}

/// A group for each combination of keys that occurs.
pub fn crossed(keys: impl Iterator<Item = Groups>) -> Option<Groups> {
    keys.reduce(|groups, key| groups.crossed(&key))
}

/// A row's keys, for a message.
pub fn describe(frame: &Frame, columns: &[usize], row: usize) -> String {
    examples(columns.iter().map(|&column| quoted(&frame.fields[column].cells().text(row))), usize::MAX)
}
