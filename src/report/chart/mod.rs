//! The figures that a study asks for and those that a fit brings, with their rows found.

mod measures;
mod nodes;
mod place;
mod zip;

pub use place::{check, of_fit, of_study, selection};
