//! Expressions over a dataset and its network, model formulas, and their design matrices.

mod design;
mod expression;
mod gaps;
mod model;
mod needs;
pub mod network;
mod rows;
mod table;
mod terms;
#[cfg(test)]
mod tests;
mod variable;
mod written;

pub use design::{Design, INTERCEPT, build_with};
pub use expression::Expression;
pub use gaps::refuse_spoilt_summaries;
pub use model::{Formula, Predictors};
pub use rows::{Rows, node_column};
pub use terms::{Terms, WrittenVariable};
pub use variable::Variable;
