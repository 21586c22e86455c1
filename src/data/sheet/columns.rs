//! Columns of a sheet as numbers or as text.

use std::borrow::Cow;
use std::collections::HashSet;

use super::Sheet;
use super::numbers::{Cell, Evidence, Notation};
use crate::data::file::quoted;
use crate::data::ids::Ids;
use crate::data::spelling::Decimal;
use crate::error::{Error, Result};
use crate::text::count;

/// Distinct strays are counted up to here.
const MOST_KINDS: usize = 64;

/// A column read as numbers, with what stood in the way.
#[derive(Debug, Default)]
pub struct NumberColumn {
    pub position: usize,
    /// NaN where the cell is missing or is not a number.
    pub values: Vec<f64>,
    strays: usize,
    stray_kinds: HashSet<String>,
    /// The line and text of the first cell that is not a number, and what it is.
    first_stray: Option<(usize, String, Cell)>,
}

impl NumberColumn {
    #[inline]
    fn push(&mut self, line: usize, text: &str, cell: Cell) {
        self.values.push(if let Cell::Number(number) = cell { number } else { f64::NAN });
        if matches!(cell, Cell::Text | Cell::Ambiguous) {
            self.strays += 1;
            self.first_stray.get_or_insert_with(|| (line, text.to_owned(), cell));
            if self.stray_kinds.len() < MOST_KINDS && !self.stray_kinds.contains(text) {
                self.stray_kinds.insert(text.to_owned());
            }
        }
    }

    pub fn is_clean(&self) -> bool {
        self.strays == 0
    }

    /// Whether it holds nothing but `TRUE` and `FALSE`.
    pub fn is_logical(&self) -> bool {
        let is_truth =
            |cell: &String| cell.eq_ignore_ascii_case("true") || cell.eq_ignore_ascii_case("false");
        !self.is_clean() && self.stray_kinds.iter().all(is_truth) && self.values.iter().all(|v| v.is_nan())
    }

    /// Whether it was meant to hold numbers: they fill most cells, or vary more than the text does.
    pub fn is_meant_as_numbers(&self) -> bool {
        let numbers = self.values.iter().filter(|value| !value.is_nan());
        let mut kinds = HashSet::new();
        let varied = numbers.clone().any(|value| {
            kinds.insert(value.to_bits());
            kinds.len() > self.stray_kinds.len()
        });
        numbers.count() >= self.strays
            || (varied && self.stray_kinds.len() < MOST_KINDS)
            || matches!(self.first_stray, Some((_, _, Cell::Ambiguous)))
    }
}

/// The distinct texts of a column of ids or periods, and which of them each row has.
#[derive(Debug, Default)]
pub struct KeyColumn {
    pub distinct: Ids,
    pub rows: Vec<u32>,
}

pub struct Scan {
    pub keys: Vec<KeyColumn>,
    pub columns: Vec<NumberColumn>,
    pub rows: usize,
}

impl Sheet {
    /// How `columns` write their numbers.
    pub fn notation(&self, columns: &[usize], notes: &mut Vec<String>) -> Result<Notation<'_>> {
        let decimal = match self.decimal {
            Some(decimal) => Some(decimal),
            None => self.decimal_shown(columns)?,
        };
        if decimal == Some(Decimal::Comma) {
            notes.push(format!("{} was read with decimal commas.", self.file.name));
        }
        Ok(Notation { decimal, na: self.file.spelling.na.as_deref() })
    }

    fn decimal_shown(&self, columns: &[usize]) -> Result<Option<Decimal>> {
        let semicolons = self.delimiter == b';';
        let sign_of_commas = if self.delimiter == b',' { b'"' } else { b',' };
        let body = &self.text.as_bytes()[self.body.offset..];
        let mut evidence = Evidence::default();
        if !columns.is_empty() && (semicolons || memchr::memchr(sign_of_commas, body).is_some()) {
            let mut rows = self.rows();
            while let Some((_, cells)) = rows.next_row()?.filter(|_| !evidence.is_ample()) {
                columns.iter().for_each(|&column| evidence.add(&cells[column]));
            }
        }
        Ok(evidence.decimal(semicolons))
    }

    /// Reads `keys` as text that every row must have, and `columns` as numbers.
    pub fn scan(&self, keys: &[usize], columns: &[usize], notes: &mut Vec<String>) -> Result<Scan> {
        let notation = self.notation(columns, notes)?;
        let blank = |&position| NumberColumn { position, ..NumberColumn::default() };
        let mut scan = Scan {
            keys: keys.iter().map(|_| KeyColumn::default()).collect(),
            columns: columns.iter().map(blank).collect(),
            rows: 0,
        };
        self.each_row(|line, cells| {
            for (key, &position) in scan.keys.iter_mut().zip(keys) {
                key.rows.push(key.distinct.add(self.key(line, cells, position)?, line));
            }
            for column in &mut scan.columns {
                let text = &cells[column.position];
                column.push(line, text, notation.read(text));
            }
            scan.rows += 1;
            Ok(())
        })?;
        if scan.rows == 0 {
            return Err(self.header_error("there are no rows below this header"));
        }
        Ok(scan)
    }

    #[inline]
    pub fn key<'a>(&self, line: usize, cells: &'a [Cow<'_, str>], column: usize) -> Result<&'a str> {
        if cells[column].is_empty() {
            let error = self.file.error_at(line, format!("{} is empty in this row", self.describe(column)));
            return Err(error.hint("fill it in or remove the row; start a line of notes with `# `"));
        }
        Ok(&cells[column])
    }

    pub fn describe(&self, column: usize) -> String {
        match self.header[column].as_str() {
            name if name.is_empty() || name == (column + 1).to_string() => format!("column {}", column + 1),
            name => quoted(name),
        }
    }

    /// `columns` as text, with missing values empty.
    pub fn texts(&self, columns: &[usize]) -> Result<Vec<Vec<String>>> {
        let notation = Notation { decimal: None, na: self.file.spelling.na.as_deref() };
        let mut texts = vec![Vec::new(); columns.len()];
        if !columns.is_empty() {
            self.each_row(|_, cells| {
                for (texts, cell) in texts.iter_mut().zip(columns.iter().map(|&column| &cells[column])) {
                    texts.push(if notation.is_missing(cell) { String::new() } else { cell.to_string() });
                }
                Ok(())
            })?;
        }
        Ok(texts)
    }

    /// Refuses a column that has anything but numbers and missing values.
    pub fn require_numbers(&self, column: &NumberColumn, other_remedy: &str) -> Result<()> {
        let Some((line, text, cell)) = &column.first_stray else { return Ok(()) };
        let mut error = self.not_a_number(*line, column.position, text, *cell, other_remedy);
        if column.strays > 1 {
            error = error.during(format!("the first of {}", count(column.strays, "such cell")));
        }
        Err(error)
    }

    pub fn not_a_number(
        &self,
        line: usize,
        column: usize,
        text: &str,
        cell: Cell,
        other_remedy: &str,
    ) -> Error {
        let found = format!("{} holds {}", self.describe(column), quoted(text));
        let set_decimal = "set `decimal: point` for numbers like 1,234.5 or `decimal: comma` for 1.234,5";
        if cell == Cell::Ambiguous {
            let cause = format!("{found}, and nothing shows whether that marks decimals or thousands");
            self.file.error_at(line, cause).hint(set_decimal)
        } else if super::is_number(text) {
            self.file
                .error_at(line, format!("{found}, whose decimal mark is not the file's"))
                .hint(set_decimal)
        } else {
            let hint = format!("correct it, or list it under `na` if it means a missing value{other_remedy}");
            self.file.error_at(line, format!("{found}, which is not a number")).hint(hint)
        }
    }
}
