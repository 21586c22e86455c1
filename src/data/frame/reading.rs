//! A frame's columns as ids, as numbers, or as whichever of numbers and text they hold.

use std::borrow::Cow;
use std::collections::HashSet;

use super::field::{Cells, Field, Kind};
use super::rows::Frame;
use crate::data::file::quoted;
use crate::data::ids::Ids;
use crate::data::notation::{Cell, FIRST_INEXACT, is_number, is_uncomputed};
use crate::data::table::Column;
use crate::error::{Error, Result};
use crate::text::count;

/// Distinct strays are counted up to here.
const MOST_KINDS: usize = 64;

/// The distinct texts of a column of ids or periods, and which of them each row has.
#[derive(Debug, Default)]
pub struct Key {
    pub distinct: Ids,
    pub rows: Vec<u32>,
}

/// Text read as numbers, with the strays: the cells that are neither numbers nor missing.
#[derive(Default)]
struct Parsed<'a> {
    /// NaN where the cell is missing or is a stray.
    values: Vec<f64>,
    strays: usize,
    stray_kinds: foldhash::HashSet<&'a str>,
    first_stray: Option<usize>,
}

impl<'a> Parsed<'a> {
    fn new(field: &'a Field, texts: impl Iterator<Item = &'a str>) -> Self {
        let mut parsed = Self::default();
        for (row, text) in texts.enumerate() {
            let cell = field.notation.read(text);
            parsed.values.push(if let Cell::Number(number) = cell { number } else { f64::NAN });

            if matches!(cell, Cell::Text | Cell::Ambiguous) {
                parsed.strays += 1;
                parsed.first_stray.get_or_insert(row);
                if parsed.stray_kinds.len() < MOST_KINDS {
                    parsed.stray_kinds.insert(text);
                }
            }
        }

        if parsed.is_logical() {
            let truth = |text: &str| truth_value(text).unwrap_or(f64::NAN);
            let cells = field.cells();
            let values = (0..field.rows()).map(|row| truth(&cells.text(row))).collect();
            return Self { values, ..Self::default() };
        }
        parsed
    }

    /// Whether it holds nothing but `TRUE` and `FALSE`.
    fn is_logical(&self) -> bool {
        self.strays > 0
            && self.stray_kinds.iter().all(|text| truth_value(text).is_some())
            && self.values.iter().all(|value| value.is_nan())
    }

    /// Whether it was meant to hold numbers: they fill most cells, or vary more than the text does.
    fn is_meant_as_numbers(&self) -> bool {
        let numbers = self.values.iter().filter(|value| !value.is_nan());
        let mut kinds = HashSet::new();
        let is_varied = numbers.clone().any(|value| {
            kinds.insert(value.to_bits());
            kinds.len() > self.stray_kinds.len()
        });
        let miswritten = self.stray_kinds.iter().filter(|text| is_number(text)).count();

        numbers.count() >= self.strays
            || (is_varied && self.stray_kinds.len() < MOST_KINDS)
            || 2 * miswritten >= self.stray_kinds.len()
            || self.stray_kinds.iter().any(|text| is_uncomputed(text))
    }
}

fn truth_value(text: &str) -> Option<f64> {
    let is_true = text.eq_ignore_ascii_case("true");
    (is_true || text.eq_ignore_ascii_case("false")).then_some(f64::from(is_true))
}

impl Field {
    /// Whether it has a whole number with more digits than a float holds.
    pub fn has_long_integers(&self) -> bool {
        let is_long = |text: &str| {
            text.len() > 15 && text.parse::<i128>().is_ok_and(|n| n.unsigned_abs() as f64 >= FIRST_INEXACT)
        };
        matches!(self.cells(), Cells::Text(texts) if texts.values_iter().any(is_long))
    }

    /// Whether value labels make it a factor: every value has one, and it is not just 0 and 1.
    pub fn is_labelled_factor(&self) -> bool {
        let (Kind::Labelled(_), Cells::Numbers(values)) = (&self.kind, self.cells()) else { return false };
        let mut codes = values.iter().copied().filter(|value| !value.is_nan());
        codes.clone().all(|code| self.label(code).is_some()) && codes.any(|code| code != 0.0 && code != 1.0)
    }

    /// Whether its codes only number its labels from 1, as those of Stata's `encode` and of R's factors do.
    /// Two files, or the two ends of an edge, then number the same names differently.
    pub fn is_encoded(&self) -> bool {
        let (Kind::Labelled(labels), Cells::Numbers(values)) = (&self.kind, self.cells()) else {
            return false;
        };
        labels.keys().zip(1..).all(|(&code, position)| code == position)
            && HashSet::<&String>::from_iter(labels.values()).len() == labels.len()
            && values.iter().all(|&code| code.is_nan() || self.label(code).is_some())
    }

    /// The column as ids: by its labels if it is encoded, and else as it is.
    pub fn as_ids(&self) -> Cow<'_, Self> {
        if !self.is_encoded() {
            return Cow::Borrowed(self);
        }
        let mut ids = Self::text(self.levels(), Kind::Categories);
        ids.lines.clone_from(&self.lines);
        ids.is_used = self.is_used;
        Cow::Owned(ids)
    }

    /// Its values, if all are numbers or missing.
    pub fn clean_numbers(&self) -> Option<Cow<'_, [f64]>> {
        match self.cells() {
            Cells::Numbers(values) => Some(values.into()),
            Cells::Text(texts) => {
                let is_stray =
                    |text: &str| self.notation.read(text) == Cell::Text && truth_value(text).is_none();
                if texts.values_iter().next().is_some_and(is_stray) {
                    return None;
                }
                let parsed = Parsed::new(self, texts.values_iter());
                (parsed.strays == 0).then_some(parsed.values.into())
            }
        }
    }
}

impl Frame {
    /// Reads a column as text that every row must have.
    pub fn key(&self, column: usize) -> Result<Key> {
        self.key_from(column, self.fields[column].as_ids().cells())
    }

    /// The same, but by the codes of a column with value labels.
    pub fn coded_key(&self, column: usize) -> Result<Key> {
        self.key_from(column, self.fields[column].cells())
    }

    fn key_from(&self, column: usize, cells: Cells<'_>) -> Result<Key> {
        let mut key = Key { distinct: Ids::default(), rows: Vec::with_capacity(self.rows()) };
        for (row, &line) in self.lines.iter().enumerate() {
            let text = cells.text(row);
            if text.is_empty() {
                return Err(self.header().empty_key(line, column));
            }
            if is_uncomputed(&text) {
                return Err(self.header().not_a_number(line, column, &text, ""));
            }
            key.rows.push(key.distinct.add(&text, line));
        }
        Ok(key)
    }

    /// Reads a column of ids, and refuses a second row for any.
    pub fn distinct_ids(&self, column: usize) -> Result<Ids> {
        let Key { distinct, rows } = self.key(column)?;
        let Some(row) = (0..rows.len()).find(|&row| rows[row] as usize != row) else { return Ok(distinct) };

        let first = rows[row] as usize;
        let earlier = self.file.line_name(distinct.line(first));
        let cause = format!("the id {} is also on {earlier}", quoted(distinct.name(first)));
        let hint = format!(
            "each node has one row, and this file has {}; a row per period belongs under `panel`, or can be chosen \
             or summarised by `filter` or `aggregate` under `steps`",
            count(rows.len() - distinct.count(), "repeat")
        );
        Err(self.file.error_at(self.lines[row], cause).hint(hint))
    }

    /// Refuses a column that has anything but numbers and missing values.
    pub fn numbers(&self, column: usize, other_remedy: &str) -> Result<Cow<'_, [f64]>> {
        let field = &self.fields[column];
        match field.cells() {
            Cells::Numbers(values) => Ok(values.into()),
            Cells::Text(texts) => {
                let parsed = Parsed::new(field, texts.values_iter());
                self.stray(column, &parsed, other_remedy).map_or(Ok(parsed.values.into()), Err)
            }
        }
    }

    /// Numbers or text. With a `remedy`, stray text among numbers is refused, and that continues the hint.
    pub fn values(&self, column: usize, remedy: Option<&str>) -> Result<Column> {
        let field = &self.fields[column];
        match field.cells() {
            Cells::Numbers(values) if !field.is_labelled_factor() => return Ok(values.to_vec().into()),
            Cells::Text(texts) if field.kind == Kind::Written => {
                let parsed = Parsed::new(field, texts.values_iter());
                if parsed.strays == 0 {
                    return Ok(parsed.values.into());
                }
                let remedy = remedy.filter(|_| parsed.is_meant_as_numbers());
                if let Some(error) = remedy.and_then(|remedy| self.stray(column, &parsed, remedy)) {
                    return Err(error);
                }
            }
            _ => {}
        }
        Ok(field.levels().into())
    }

    fn stray(&self, column: usize, parsed: &Parsed<'_>, other_remedy: &str) -> Option<Error> {
        let row = parsed.first_stray?;
        let cell = self.fields[column].cells().text(row);
        let error = self.header().not_a_number(self.line(column, row), column, &cell, other_remedy);
        if parsed.strays == 1 {
            return Some(error);
        }
        Some(error.during(format!("the first of {}", count(parsed.strays, "such cell"))))
    }
}
