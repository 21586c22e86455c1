//! What a study does to a file's rows and columns before they are used.

mod aggregate;
mod comparison;
mod groups;
mod join;
mod prepare;
mod row_wise;
mod scope;
mod settings;
mod stack;

pub use prepare::{Plan, Prepared, Removed};
pub use settings::{Step, files_of};
