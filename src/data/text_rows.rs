//! A small table with its cells as written.

use std::path::Path;

use super::file::File;
use super::names::Header;
use super::notation::{Evidence, Notation};
use super::sheet::Sheet;
use crate::error::Result;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct TextRows {
    pub header: Vec<String>,
    /// Each row's line, and a cell for each column.
    pub rows: Vec<(usize, Vec<String>)>,
}

impl TextRows {
    pub fn read(path: &Path) -> Result<Self> {
        let sheet = Sheet::open(File::at(path), &|_| false, &mut Vec::new())?;
        let mut rows = Vec::new();
        sheet.each_row(|line, cells| {
            rows.push((line, cells.iter().map(|cell| cell.to_string()).collect()));
            Ok(())
        })?;
        Ok(Self { header: sheet.header, rows })
    }

    /// A column's numbers in plain spelling, with the digits that they were printed with: `95.0%` is
    /// `95.0e-2`. A missing value is empty. Errors are placed in the file at `path`.
    pub fn plain_numbers(&self, path: &Path, column: usize) -> Result<Vec<String>> {
        let mut evidence = Evidence::default();
        for (_, cells) in &self.rows {
            evidence.add(&cells[column]);
        }
        let notation = Notation { decimal: evidence.decimal(false), na: None };

        let file = File::at(path);
        let header = Header { file: &file, line: 1, names: &self.header };
        let respell = |(line, cells): &(usize, Vec<String>)| match cells[column].as_str() {
            cell if notation.is_missing(cell) => Ok(String::new()),
            cell => notation.plain(cell).ok_or_else(|| {
                let error = header.not_a_number(*line, column, cell, "");
                error.hint("write a number with a decimal point and no separators, such as 1234.5")
            }),
        };
        self.rows.iter().map(respell).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn printed_numbers_are_read_as_data_are() {
        let plain = |cells: &[&str]| {
            let rows = (2..).zip(cells).map(|(line, &cell)| (line, vec![cell.to_owned()])).collect();
            TextRows { header: vec!["value".to_owned()], rows }.plain_numbers(Path::new("printed.csv"), 0)
        };

        assert_eq!(plain(&["−0.01", "2,850.5", "95%", "NA"]).unwrap(), ["-0.01", "2850.5", "95e-2", ""]);
        assert_eq!(plain(&["0,310"]).unwrap(), ["0.310"]);
        assert!(plain(&["0.5", "about 2"]).unwrap_err().to_string().contains("printed.csv:3"));
    }
}
