//! One column of a frame.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use polars::prelude::{Float64Chunked, IdxSize, IntoSeries, PlSmallStr, PolarsResult, Series, StringChunked};
use polars_arrow::array::{MutablePlString, Utf8ViewArray};

use crate::data::names::canonical;
use crate::data::notation::{FIRST_INEXACT, Notation};

/// Stata's and haven's names for the codes of a column.
pub type ValueLabels = BTreeMap<i32, String>;

#[derive(Debug, Clone, PartialEq)]
pub enum Kind {
    Numbers,
    Labelled(Arc<ValueLabels>),
    /// The strings of a typed file.
    Text,
    /// Text that was declared not to be numbers, whatever it looks like: a factor, a date.
    Categories,
    /// Cells kept as they were written, which serve as ids or as values: words, numbers among words,
    /// and numbers that a float would not give back, such as `01001` or a 64-bit id.
    Written,
}

/// A missing value is NaN or the empty text, and never a null.
#[derive(Debug, Clone)]
pub struct Field {
    /// Float64 or String, in one chunk.
    series: Series,
    pub kind: Kind,
    pub notation: Notation,
    /// The line of each cell, if a join brought the column from another file.
    pub lines: Option<Vec<usize>>,
    /// The lines and spellings of the first few missing numbers, for messages.
    pub missing_cells: Vec<(usize, String)>,
    /// A step has read it.
    pub is_used: bool,
}

/// A column's values, without the cost of a call to polars for each.
#[derive(Clone, Copy)]
pub enum Cells<'a> {
    Numbers(&'a [f64]),
    Text(&'a Utf8ViewArray),
}

impl<'a> Cells<'a> {
    pub fn numbers(self) -> Option<&'a [f64]> {
        if let Self::Numbers(values) = self { Some(values) } else { None }
    }

    #[inline]
    pub fn is_empty(self, row: usize) -> bool {
        match self {
            Self::Numbers(values) => values[row].is_nan(),
            Self::Text(texts) => texts.value(row).is_empty(),
        }
    }

    /// As an id: text as it was written, and the number 1111030.0 as `1111030`.
    #[inline]
    pub fn text(self, row: usize) -> Cow<'a, str> {
        match self {
            Self::Numbers(values) => number_text(values[row]),
            Self::Text(texts) => texts.value(row).into(),
        }
    }
}

#[inline]
fn number_text(number: f64) -> Cow<'static, str> {
    // Matrices are mostly zeros and ones.
    if number == 0.0 {
        "0".into()
    } else if number == 1.0 {
        "1".into()
    } else if number.is_nan() {
        "".into()
    } else if number.fract() == 0.0 && number.abs() < FIRST_INEXACT {
        (number as i64).to_string().into()
    } else {
        number.to_string().into()
    }
}

/// Collects a column of text.
#[derive(Default)]
pub struct TextBuilder(MutablePlString);

impl TextBuilder {
    #[inline]
    pub fn push(&mut self, cell: &str) {
        self.0.push_value_ignore_validity(cell);
    }

    pub fn finish(self, kind: Kind) -> Field {
        Field::new(StringChunked::with_chunk(PlSmallStr::EMPTY, self.0.freeze()).into_series(), kind)
    }
}

impl Field {
    fn new(series: Series, kind: Kind) -> Self {
        let notation = Notation::typed(None);
        Self { series, kind, notation, lines: None, missing_cells: Vec::new(), is_used: false }
    }

    pub fn numbers(values: Vec<f64>) -> Self {
        Self::new(Float64Chunked::from_vec(PlSmallStr::EMPTY, values).into_series(), Kind::Numbers)
    }

    pub fn text<S: AsRef<str>>(cells: impl IntoIterator<Item = S>, kind: Kind) -> Self {
        let mut builder = TextBuilder::default();
        for cell in cells {
            builder.push(cell.as_ref().trim());
        }
        builder.finish(kind)
    }

    /// Whole numbers, which keep all their digits however many they have.
    pub fn integers(values: &[Option<i128>]) -> Self {
        let is_exact = |value: &i128| value.unsigned_abs() < FIRST_INEXACT as u128;
        if values.iter().flatten().all(is_exact) {
            let as_float = |value: &Option<i128>| value.map_or(f64::NAN, |value| value as i64 as f64);
            return Self::numbers(values.iter().map(as_float).collect());
        }

        let digits = |value: &Option<i128>| value.map(|value| value.to_string()).unwrap_or_default();
        Self::text(values.iter().map(digits), Kind::Written)
    }

    /// Codes that mostly stand for categories, each with its label.
    pub fn labelled(values: Vec<f64>, labels: ValueLabels) -> Self {
        let kind = if labels.is_empty() { Kind::Numbers } else { Kind::Labelled(Arc::new(labels)) };
        Self::numbers(values).with_kind(kind)
    }

    pub fn with_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    pub fn rows(&self) -> usize {
        self.series.len()
    }

    pub fn cells(&self) -> Cells<'_> {
        match (self.series.try_f64(), self.series.try_str()) {
            (Some(numbers), _) => Cells::Numbers(numbers.downcast_as_array().values()),
            (_, Some(texts)) => Cells::Text(texts.downcast_as_array()),
            _ => unreachable!("a field is built from numbers or from text"),
        }
    }

    /// The cell as a level of a factor: by its label, in one Unicode form, and empty if it is missing.
    #[inline]
    pub fn level<'a>(&'a self, cells: Cells<'a>, row: usize) -> Cow<'a, str> {
        match cells {
            Cells::Numbers(values) => self.label(values[row]).map_or_else(|| cells.text(row), canonical),
            Cells::Text(texts) if self.notation.is_missing(texts.value(row)) => "".into(),
            Cells::Text(texts) => canonical(texts.value(row)),
        }
    }

    #[inline]
    pub fn is_missing(&self, cells: Cells<'_>, row: usize) -> bool {
        match cells {
            Cells::Numbers(values) => values[row].is_nan(),
            Cells::Text(texts) => self.notation.is_missing(texts.value(row)),
        }
    }

    /// Whether two rows have the same value, or both lack one.
    #[inline]
    pub fn are_alike(&self, cells: Cells<'_>, row: usize, other: usize) -> bool {
        match cells {
            Cells::Numbers(values) => {
                values[row] == values[other] || (cells.is_empty(row) && cells.is_empty(other))
            }
            Cells::Text(_) => self.level(cells, row) == self.level(cells, other),
        }
    }

    pub fn levels(&self) -> Vec<String> {
        let cells = self.cells();
        (0..self.rows()).map(|row| self.level(cells, row).into_owned()).collect()
    }

    pub fn label(&self, code: f64) -> Option<&str> {
        let Kind::Labelled(labels) = &self.kind else { return None };
        labels.get(&(code as i32)).filter(|_| code.fract() == 0.0).map(String::as_str)
    }

    /// Applies the setting `na` to a column of a typed file. It may list codes or their labels.
    pub fn with_missing(self, na: Option<&[String]>) -> Self {
        let notation = Notation::typed(na);
        let Cells::Numbers(values) = self.cells() else { return Self { notation, ..self } };
        if na.is_none() {
            return self;
        }

        let is_missing = |&code: &f64| {
            notation.is_code(code) || self.label(code).is_some_and(|label| notation.is_missing(label))
        };
        let kept = values.iter().map(|value| if is_missing(value) { f64::NAN } else { *value });
        Self { kind: self.kind.clone(), ..Self::numbers(kept.collect()) }
    }

    pub fn take(&self, rows: &[IdxSize]) -> PolarsResult<Self> {
        Ok(Self {
            series: self.series.take_slice(rows)?.rechunk(),
            kind: self.kind.clone(),
            notation: self.notation.clone(),
            lines: self.lines.as_ref().map(|lines| rows.iter().map(|&row| lines[row as usize]).collect()),
            missing_cells: self.missing_cells.clone(),
            is_used: self.is_used,
        })
    }

    /// A column of the same kind with nothing but missing values.
    pub fn blank(&self, rows: usize) -> Self {
        let blank = match self.cells() {
            Cells::Numbers(_) => Self::numbers(vec![f64::NAN; rows]),
            Cells::Text(_) => Self::text(std::iter::repeat_n("", rows), Kind::Text),
        };
        Self { kind: self.kind.clone(), notation: self.notation.clone(), ..blank }
    }

    /// Adds the values of `below`, which must be numbers if these are, and else text.
    pub fn append(&mut self, below: &Self) -> PolarsResult<()> {
        self.series = self.series.append(&below.series)?.rechunk();
        Ok(())
    }
}
