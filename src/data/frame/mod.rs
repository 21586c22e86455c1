//! Typed columns, held by polars, whose rows remember their file and line.

mod field;
mod reading;
mod rows;

pub use field::{Cells, Field, Kind, TextBuilder, ValueLabels};
pub use reading::Key;
pub use rows::Frame;
