//! Files to a dataset joined by id.

mod csv;
mod dataset;
mod export;
mod file;
mod ids;
mod join;
mod load;
mod needs;
mod network;
mod nodes;
mod panel;
mod settings;
mod shapes;
mod sheet;
mod slips;
mod spelling;
mod table;
#[cfg(test)]
mod tests;

pub use self::csv::{from_csv, to_csv};
pub use dataset::{Dataset, Panel};
pub use export::export;
pub use file::{read_text, reported_name};
pub use needs::Needs;
pub use settings::{PeriodRange, Source};
pub use sheet::TextRows;
pub use table::{Column, Factor, Table};
