//! Workbooks: xlsx, xls and ods.

mod archive;
mod cells;
mod sheets;

pub use sheets::{Worksheet, is_workbook, read};
