//! Files to frames, the study's steps on them, and then a dataset joined by id.

mod checks;
mod csv;
mod dataset;
mod escape;
mod export;
mod file;
mod formats;
mod frame;
mod ids;
mod join;
mod load;
mod names;
mod needs;
mod network;
mod nodes;
mod notation;
mod panel;
mod remarks;
mod settings;
mod shapes;
mod sheet;
mod spelling;
mod steps;
mod table;
#[cfg(test)]
mod tests;
mod text_rows;

pub use self::csv::{csv_after, from_csv, to_csv};
pub use self::escape::text_cell;
pub use dataset::{Dataset, Panel};
pub use export::export;
pub use file::{read_text, reported_name};
pub use needs::Needs;
pub use panel::Periods;
pub use settings::Source;
pub use table::{Column, Factor, Table};
pub use text_rows::TextRows;
