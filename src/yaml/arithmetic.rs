//! A setting that is an expression, in which each value of the grid must keep together.

/// By this name the reader knows the type.
pub(super) const ARITHMETIC: &str = "Arithmetic";

/// Text with the grid's values in parentheses, so that `$x^2` is right for a negative `x`.
#[derive(serde::Deserialize)]
pub struct Arithmetic(String);

impl std::ops::Deref for Arithmetic {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}
