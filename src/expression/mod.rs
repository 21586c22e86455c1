//! The one expression grammar: parsing, and arithmetic that knows nothing of datasets.

mod evaluate;
mod parse;

pub use evaluate::{constant, is_function};
pub use parse::{Expr, Form, Operator};
