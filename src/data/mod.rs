//! Files to a dataset joined by id.

mod dataset;
mod table;

pub use dataset::{Dataset, Needs, Panel};
pub use table::{Column, Factor, Table};
