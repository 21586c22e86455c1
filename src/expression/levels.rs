//! The texts that a column can hold, and their order.

use indexmap::IndexMap;

use super::date_order::date_order;
use super::tree::Expr;
use crate::error::{Error, Result};

/// They come from the file or the design, and so include any that a sample or a replicate lacks.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Levels {
    codes: IndexMap<String, i32>,
    pub order: Order,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// Of value labels.
    Codes,
    /// Of plain text.
    Alphabet,
    /// Of categories without codes.
    Unknown,
}

impl Levels {
    pub fn labelled(labels: impl ExactSizeIterator<Item = (String, i32)>) -> Self {
        let count = labels.len();
        let codes = IndexMap::from_iter(labels);

        // A label that two codes share does not tell which a row had.
        let order = if codes.len() == count { Order::Codes } else { Order::Unknown };
        Self { codes, order }
    }

    pub fn of<'a>(texts: impl IntoIterator<Item = &'a str>, order: Order) -> Self {
        let mut codes = IndexMap::new();
        for text in texts {
            if !text.is_empty() && !codes.contains_key(text) {
                codes.insert(text.to_owned(), 0);
            }
        }
        Self { codes, order }
    }

    pub(super) fn labels(&self) -> impl Iterator<Item = &str> {
        self.codes.keys().map(String::as_str)
    }

    /// Whether a number beside these labels is a code. Labels that all spell numbers are those numbers.
    pub(super) fn are_codes_meant(&self) -> bool {
        self.order == Order::Codes && self.labels().any(|label| label.parse::<f64>().is_err())
    }

    pub(super) fn codes(&self, column: &Expr, texts: &[String]) -> Result<Vec<f64>> {
        let code = |text: &String| match self.codes.get(text) {
            _ if text.is_empty() => Ok(f64::NAN),
            Some(&code) => Ok(f64::from(code)),
            None => Err(self.unknown(column, text)),
        };
        texts.iter().map(code).collect()
    }

    /// A text that names no level would quietly equal no row.
    pub(super) fn require(&self, column: &Expr, text: &str) -> Result<()> {
        let is_known = text.is_empty()
            || self.codes.contains_key(text)
            || self.labels().any(|label| date_order(label, text).is_eq());
        if is_known { Ok(()) } else { Err(self.unknown(column, text)) }
    }

    fn unknown(&self, column: &Expr, text: &str) -> Error {
        let error = Error::input(format!("`{column}` has no level `{text}`"));
        let coded = self.codes.iter().find(|(_, code)| self.are_codes_meant() && code.to_string() == text);

        match coded {
            Some((label, code)) => {
                error.hint(format!("write the label, `'{label}'`, or the code without quotes, `{code}`"))
            }
            None => error.suggest(text, self.labels()),
        }
    }
}

/// The refusal of `<` and `>` on categories.
pub fn unordered(column: &str) -> Error {
    Error::input(format!("`{column}` holds categories, which `<` and `>` would put in alphabetical order"))
        .hint(format!("list those that are meant, as in `{column} %in% c('a', 'b')`"))
}
