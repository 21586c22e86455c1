//! Parquet files.

mod columns;
mod pandas;
mod sizes;

pub use columns::{is_parquet, read};
