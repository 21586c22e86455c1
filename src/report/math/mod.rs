//! The `$...$` formulas of a report, as MathML, as LaTeX that compiles, and as plain text.

mod latex;
mod parse;
mod plain;
mod symbols;
mod tree;

pub use latex::latex;
pub use parse::{is_formula, mathml};
pub use plain::plain;
pub use symbols::command;
