//! The CSV that we write, which is safe in a spreadsheet, and reading it back.

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;

use super::escape::{text_cell, unguarded};
use super::table::{Column, Table};
use super::text_rows::TextRows;
use crate::error::{Error, Result};
use crate::system::access::require_inside;
use crate::system::parallel::map_runs;
use crate::text::push_significant;

/// Numbers have at most `digits` significant digits, and a missing value is empty.
pub fn to_csv(table: &Table, digits: usize) -> String {
    csv_after(&[], |_, _| {}, table, digits)
}

pub fn csv_with_ids(ids: Option<(&str, &[String])>, table: &Table, digits: usize) -> String {
    match ids {
        Some((name, ids)) => csv_after(&[name], |row, text| text.push_str(&ids[row]), table, digits),
        None => to_csv(table, digits),
    }
}

/// With first columns that are in no table. `push_first` writes their cells for a row.
pub fn csv_after(
    first_names: &[&str],
    push_first: impl Fn(usize, &mut String) + Sync,
    table: &Table,
    digits: usize,
) -> String {
    let lines = |rows: Range<usize>| {
        let mut text = String::new();
        for row in rows {
            push_first(row, &mut text);
            for (at, (_, column)) in table.columns().enumerate() {
                if at + first_names.len() > 0 {
                    text.push(',');
                }
                match column {
                    Column::Numbers(values) => push_significant(&mut text, values[row], digits),
                    Column::Text(values) => text += &text_cell(&values[row]),
                }
            }
            text.push('\n');
        }
        text
    };

    let mut text = line(first_names.iter().copied().chain(table.names()).map(text_cell));
    text.extend(map_runs(table.rows(), lines));
    text
}

pub fn line<'a>(cells: impl Iterator<Item = Cow<'a, str>>) -> String {
    Vec::from_iter(cells).join(",") + "\n"
}

/// Reads what `to_csv` wrote, guessing nothing. A file that is not there has no rows.
pub fn from_csv(path: &Path) -> Result<TextRows> {
    require_inside(path)?;
    if !path.exists() {
        return Ok(TextRows { header: Vec::new(), rows: Vec::new() });
    }
    let cells = |record: &csv::StringRecord| record.iter().map(|cell| unguarded(cell).to_owned()).collect();
    let row =
        |record: csv::StringRecord| (record.position().map_or(0, |at| at.line() as usize), cells(&record));
    let read = || {
        let mut reader = csv::Reader::from_path(path)?;
        let header = cells(reader.headers()?);
        csv::Result::Ok(TextRows {
            header,
            rows: reader.records().map(|record| record.map(row)).collect::<csv::Result<_>>()?,
        })
    };
    read().map_err(|cause| Error::reading(path, cause))
}
