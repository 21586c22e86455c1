//! R's rds and rda files.
//!
//! The `rds2rust` crate will not do: it reads `as.character(c(10, 20))` back as numbers, which would
//! turn a factor into a slope, and keeps only one of two columns with the same name.

mod object;
mod tables;
mod unserialise;

pub use tables::read;
pub use unserialise::is_r;
