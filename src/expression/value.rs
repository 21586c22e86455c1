//! What an expression evaluates to.

use std::borrow::Cow;

use crate::text::significant;

/// A value for each row, or a single one that stands for every row. A missing value is NaN or the
/// empty text. True and false are 1 and 0.
#[derive(Debug, Clone, PartialEq)]
pub enum Value<'a> {
    Numbers(Cow<'a, [f64]>),
    Text(Cow<'a, [String]>),
}

impl Value<'_> {
    pub fn number(number: f64) -> Self {
        vec![number].into()
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Numbers(values) => values.len(),
            Self::Text(values) => values.len(),
        }
    }

    pub fn is_missing(&self, row: usize) -> bool {
        match self {
            Self::Numbers(values) => at(values, row).is_nan(),
            Self::Text(values) => at(values, row).is_empty(),
        }
    }

    /// With a single value repeated for every row.
    pub fn expanded(self, rows: usize) -> Self {
        match self {
            Self::Numbers(values) => Self::Numbers(expanded(values, rows)),
            Self::Text(values) => Self::Text(expanded(values, rows)),
        }
    }

    pub fn take(&self, rows: impl Iterator<Item = usize>) -> Value<'static> {
        match self {
            Self::Numbers(values) => Vec::from_iter(rows.map(|row| *at(values, row))).into(),
            Self::Text(values) => Vec::from_iter(rows.map(|row| at(values, row).clone())).into(),
        }
    }

    pub fn into_owned(self) -> Value<'static> {
        match self {
            Self::Numbers(values) => values.into_owned().into(),
            Self::Text(values) => values.into_owned().into(),
        }
    }

    /// The same values, without a copy.
    pub fn borrowed(&self) -> Value<'_> {
        match self {
            Self::Numbers(values) => Value::Numbers(Cow::Borrowed(values)),
            Self::Text(values) => Value::Text(Cow::Borrowed(values)),
        }
    }

    /// Numbers become their labels.
    pub fn into_text(self) -> Self {
        let Self::Numbers(values) = self else { return self };
        let label = |&value: &f64| if value.is_nan() { String::new() } else { significant(value, 15) };
        Vec::from_iter(values.iter().map(label)).into()
    }
}

/// The value in a row, where a single value stands for every row.
pub fn at<T>(values: &[T], row: usize) -> &T {
    if let [single] = values { single } else { &values[row] }
}

pub fn expanded<T: Clone>(values: Cow<'_, [T]>, rows: usize) -> Cow<'_, [T]> {
    match &*values {
        [single] if rows != 1 => vec![single.clone(); rows].into(),
        _ => values,
    }
}

/// The length of a result computed row by row from values of these lengths.
pub fn common_length(lengths: &[usize]) -> usize {
    lengths.iter().copied().find(|&length| length != 1).unwrap_or(1)
}

impl From<Vec<f64>> for Value<'_> {
    fn from(values: Vec<f64>) -> Self {
        Self::Numbers(values.into())
    }
}

impl From<Vec<String>> for Value<'_> {
    fn from(values: Vec<String>) -> Self {
        Self::Text(values.into())
    }
}

impl<'a> From<&'a [f64]> for Value<'a> {
    fn from(values: &'a [f64]) -> Self {
        Self::Numbers(values.into())
    }
}

impl<'a> From<&'a [String]> for Value<'a> {
    fn from(values: &'a [String]) -> Self {
        Self::Text(values.into())
    }
}
