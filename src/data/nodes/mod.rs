//! The table of nodes.

mod columns;
mod listing;
mod read;
mod settings;

pub use columns::NodeColumns;
pub use listing::Listing;
pub use read::{Nodes, Wanted, read};
pub use settings::TableSource;
