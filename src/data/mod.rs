//! Files to a dataset joined by id.

mod dataset;
mod file;
mod ids;
mod join;
mod load;
mod network;
mod nodes;
mod panel;
mod settings;
mod sheet;
mod table;
#[cfg(test)]
mod tests;
mod write;

pub use dataset::{Dataset, Needs, Panel};
pub use file::read_text;
pub use settings::{PeriodRange, Source};
pub use sheet::TextRows;
pub use table::{Column, Factor, Table};
pub use write::{export, to_csv};
