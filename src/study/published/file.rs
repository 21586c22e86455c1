//! The CSV file of printed values.

use std::path::Path;

use super::RESULT_COLUMNS;
use crate::data::TextRows;
use crate::error::{Error, Result};
use crate::study::Labels;

/// These describe a cell's value. Every other column identifies the cell.
const VALUE_COLUMNS: [&str; 3] = ["value", "decimals", "replicates"];
const MAX_DECIMALS: i64 = 300;

pub struct PrintedRow {
    pub line: usize,
    /// Every column, the values' too, since a reading may choose by any.
    pub labels: Labels,
    pub value: f64,
    pub decimals: i32,
    pub replicates: Option<usize>,
}

impl PrintedRow {
    pub fn identity(&self) -> Labels {
        let mut identity = self.labels.clone();
        identity.retain(|key, _| !VALUE_COLUMNS.contains(&key.as_str()));
        identity
    }
}

/// `result_keys` are the study's factors and `model`. Those and the columns with a meaning of their
/// own are recognised in any case, unless the study spells the header as the file does in `used_keys`.
pub fn read(path: &Path, result_keys: &[&str], used_keys: &[&str]) -> Result<Vec<PrintedRow>> {
    let mut file = TextRows::read(path)?;
    let known: Vec<&str> =
        result_keys.iter().copied().chain(["term", "measure"]).chain(VALUE_COLUMNS).collect();
    file.header = respelled(&file.header, &known, used_keys);

    if let Some(name) = file.header.iter().find(|name| RESULT_COLUMNS.contains(&name.as_str())) {
        return Err(Error::input(format!("`{name}` is a column of the verdicts"))
            .hint("rename it")
            .in_file(path));
    }

    let numbers = |name: &str| {
        let column = file.header.iter().position(|header| header == name);
        column.map(|column| file.plain_numbers(path, column)).transpose()
    };
    let no_values =
        || Error::input("there is no column `value`").suggest("value", &file.header).in_file(path);
    let values = numbers("value")?.ok_or_else(no_values)?;
    let decimals = numbers("decimals")?;
    let replicates = numbers("replicates")?;

    let mut rows = Vec::new();
    for (at, (line, cells)) in file.rows.iter().enumerate() {
        let row = || {
            let decimals = count("decimals", decimals.as_ref().map(|column| column[at].as_str()))?;
            let decimals = decimals.map_or_else(|| written_decimals(&values[at]), |given| given as i64);

            Ok(PrintedRow {
                line: *line,
                labels: file.header.iter().cloned().zip(cells.iter().cloned()).collect(),
                value: value(&values[at])?,
                decimals: decimals.clamp(-MAX_DECIMALS, MAX_DECIMALS) as i32,
                replicates: count("replicates", replicates.as_ref().map(|column| column[at].as_str()))?,
            })
        };
        rows.push(row().map_err(|error: Error| error.at_line(path, *line))?);
    }

    Ok(rows)
}

fn respelled(header: &[String], known: &[&str], used_keys: &[&str]) -> Vec<String> {
    let mut names = header.to_vec();

    for wanted in known {
        if names.iter().any(|name| name == wanted) {
            continue;
        }

        let is_free = |name: &str| !known.contains(&name) && !used_keys.contains(&name);
        let twin =
            names.iter_mut().find(|name| is_free(name) && name.to_lowercase() == wanted.to_lowercase());
        if let Some(name) = twin {
            *name = (*wanted).to_owned();
        }
    }

    names
}

fn value(text: &str) -> Result<f64> {
    if text.is_empty() {
        return Err(
            Error::input("the value is missing").hint("leave out the row of a cell that is not printed")
        );
    }

    let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
    number.ok_or_else(|| Error::input(format!("the value `{text}` is not a number")))
}

/// 2 for `0.31`, and -2 for `1.2e3`.
fn written_decimals(text: &str) -> i64 {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let fraction = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());

    fraction as i64 - i64::from(exponent.parse::<i32>().unwrap_or(0))
}

fn count(column: &str, text: Option<&str>) -> Result<Option<usize>> {
    let Some(text) = text.filter(|text| !text.is_empty()) else { return Ok(None) };

    let number =
        text.parse::<u32>().map_err(|_| Error::input(format!("`{column}` is `{text}`, not a count")))?;
    Ok(Some(number as usize))
}
