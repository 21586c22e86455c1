//! A header and rows of cells, whatever kind of file held them.

mod delimited;
mod layout;
mod open;
mod read_ahead;
mod rows;
mod split;
mod typing;

pub use layout::named_delimiter;
pub use rows::Sheet;
pub use split::{BLANKS, Comments, Cursor, Splitter};
