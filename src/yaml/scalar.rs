//! One value of a YAML file: its text, and what a setting took it for.

use std::sync::OnceLock;

use crate::error::Result;
use crate::expression::constant;

#[derive(Debug, Clone)]
pub struct Scalar {
    pub text: String,
    /// In quotes, in a block, or tagged `!!str`.
    pub quoted: bool,
    /// The text with each grid value in parentheses, so that `$x^2` is right for a negative `x`.
    pub arithmetic: Option<String>,
    meaning: OnceLock<Meaning>,
}

/// What a scalar was read as, where that was not plain text.
#[derive(Debug, Clone)]
pub enum Meaning {
    Number(f64),
    Boolean(bool),
    /// A value that no setting gives a type, as those of an outside method.
    Untyped(serde_json::Value),
}

impl Scalar {
    pub fn new(text: String, quoted: bool, arithmetic: Option<String>) -> Self {
        Self { text, quoted, arithmetic, meaning: OnceLock::new() }
    }

    /// `NULL` is not among these, as it may be a code for missing values.
    pub(super) fn is_null(&self) -> bool {
        !self.quoted && matches!(self.text.as_str(), "" | "~" | "null")
    }

    /// The value of the text as arithmetic.
    pub(super) fn calculate(&self) -> Result<f64> {
        constant(self.arithmetic.as_ref().unwrap_or(&self.text))
    }

    /// Whether the text has a grid value in it, or an operator that a name would not have.
    pub(super) fn looks_calculated(&self) -> bool {
        self.arithmetic.is_some() || self.text.contains(['*', '/', '^', '('])
    }

    pub(super) fn read_number(&self) -> Result<f64> {
        let number = self.calculate()?;
        self.remember(Meaning::Number(number));
        Ok(number)
    }

    pub(super) fn remember(&self, meaning: Meaning) {
        self.meaning.get_or_init(|| meaning);
    }

    pub(super) fn meaning(&self) -> Option<&Meaning> {
        self.meaning.get()
    }
}

/// The integer that a float is, where a float can tell.
pub fn whole(number: f64) -> Option<i64> {
    (number.fract() == 0.0 && number.abs() < 9e15).then_some(number as i64)
}
