//! A header and rows of cells, whatever kind of file held them.

mod ahead;
mod delimited;
mod layout;
mod open;
mod rows;
mod split;
mod typing;

pub use layout::named_delimiter;
pub use rows::Sheet;
pub use split::{BLANKS, Comments, Cursor, Splitter};
