//! Stata's dta files.

mod lengths;
mod variables;

pub use variables::{is_stata, read};
