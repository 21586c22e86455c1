//! Printed values, and how each is to be compared with our results.

mod cells;
mod file;
mod matching;
mod section;

pub use cells::{Comparison, Printed, Published, RESULT_COLUMNS};
pub use section::{PublishedSection, read_all};
