//! Parquet files.

mod claims;
mod columns;
mod pandas;

pub use columns::{is_parquet, read};
