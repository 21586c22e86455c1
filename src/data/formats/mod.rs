//! The kinds of file that hold a table, other than delimited text.

mod dates;
mod parquet;
mod r;
mod recognise;
mod stata;
mod workbook;

pub use recognise::{Decoded, is_binary_table, read};
