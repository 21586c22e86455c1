//! Values per node and period, from a long or a wide table.

mod dates;
mod gaps;
mod grid;
mod long;
mod node_columns;
mod order;
mod period;
mod period_columns;
mod ranges;
mod read;
mod settings;
mod spacing;
mod summary_periods;
mod timeline;
mod values;

#[cfg(test)]
pub use ranges::Selection;
pub use read::{key_names, read, require_header};
pub use settings::{PanelSource, Periods};
pub use values::Values;
