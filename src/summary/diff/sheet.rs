//! A report's CSV file, with its rows found by their labels.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use super::Unmatched;
use crate::data::{TextRows, from_csv};
use crate::error::{Error, Result};

pub struct Sheet {
    path: PathBuf,
    pub header: Vec<String>,
    /// The columns that identify a row.
    keys: Vec<usize>,
    /// Each row's line and cells, by its labels.
    rows: IndexMap<String, (usize, Vec<String>)>,
}

/// Which columns identify a row.
#[derive(Clone, Copy)]
pub enum Keys<'a> {
    Named(&'a [&'a str]),
    /// All before this one, since a later version may add columns after it.
    Before(&'a str),
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    sheet: &'a Sheet,
    line: usize,
    cells: &'a [String],
}

impl Sheet {
    /// The file `name` of two reports. One that is not there has no rows.
    pub fn pair(old: &Path, new: &Path, name: &str, keys: Keys<'_>) -> Result<[Self; 2]> {
        Ok([Self::read(old.join(name), keys)?, Self::read(new.join(name), keys)?])
    }

    fn read(path: PathBuf, keys: Keys<'_>) -> Result<Self> {
        let TextRows { header, rows } = from_csv(&path)?;
        let keys = match keys {
            Keys::Named(names) => {
                (0..header.len()).filter(|&at| names.contains(&header[at].as_str())).collect()
            }
            Keys::Before(name) => (0..header.len()).take_while(|&at| header[at] != name).collect(),
        };

        let mut sheet = Self { path, header, keys, rows: IndexMap::new() };
        for (line, cells) in rows {
            let mut identity = Row { sheet: &sheet, line, cells: &cells }.identity("");
            // Two printed tables may hold the same cell.
            if sheet.rows.contains_key(&identity) {
                identity += &format!("\0{line}");
            }
            sheet.rows.insert(identity, (line, cells));
        }
        Ok(sheet)
    }

    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows.values().map(|(line, cells)| Row { sheet: self, line: *line, cells })
    }

    /// Each row, with the row of `other` that has its labels.
    pub fn beside<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (Row<'a>, Option<Row<'a>>)> {
        let partner = |key| other.rows.get(key).map(|(line, cells)| Row { sheet: other, line: *line, cells });
        self.rows().zip(self.rows.keys().map(partner))
    }
}

impl<'a> Row<'a> {
    /// Empty if there is no such column.
    pub fn text(self, column: &str) -> &'a str {
        self.sheet.header.iter().position(|name| name == column).map_or("", |at| &self.cells[at])
    }

    /// NaN for an empty cell.
    pub fn number(self, column: &str) -> Result<f64> {
        match self.text(column) {
            "" => Ok(f64::NAN),
            text => text.parse().map_err(|_| {
                Error::input(format!("`{column}` is `{text}`, not a number"))
                    .at_line(&self.sheet.path, self.line)
            }),
        }
    }

    fn labels(self, except: &str) -> Vec<String> {
        let pairs = self.sheet.keys.iter().map(|&at| (&self.sheet.header[at], &self.cells[at]));
        let kept = pairs.filter(|(key, label)| *key != except && !label.is_empty());
        kept.map(|(key, label)| format!("{key} = {label}")).collect()
    }

    /// The labels but one, whatever the order of the columns.
    pub fn identity(self, except: &str) -> String {
        let mut labels = self.labels(except);
        labels.sort_unstable();
        labels.join("\0")
    }

    /// The labels but one, for a reader.
    pub fn description(self, except: &str) -> String {
        self.labels(except).join(", ")
    }
}

/// The rows that only one sheet has, pooled under the names that `name` gives them, with whether
/// chance may be the cause.
pub fn unmatched(old: &Sheet, new: &Sheet, name: impl Fn(Row) -> (String, bool)) -> Vec<Unmatched> {
    let mut pooled: IndexMap<(bool, (String, bool)), usize> = IndexMap::new();
    for (sheet, other, is_new) in [(old, new, false), (new, old, true)] {
        for (row, _) in sheet.beside(other).filter(|(_, partner)| partner.is_none()) {
            *pooled.entry((is_new, name(row))).or_default() += 1;
        }
    }
    let entry =
        |((is_new, (what, may_be_chance)), results)| Unmatched { what, is_new, results, may_be_chance };
    pooled.into_iter().map(entry).collect()
}
