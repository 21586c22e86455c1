//! Penalised least squares: the lasso, SCAD and MCP, with the penalty chosen by cross-validation.
//!
//! Each minimises `RSS / 2n + sum of p(|b_j|)` over predictors scaled to variance 1 (divisor n),
//! with a free intercept, as glmnet and ncvreg do.

mod combination;
mod cross_validation;
mod descent;
mod penalty;
mod rows;
#[cfg(test)]
mod tests;

pub use cross_validation::{cross_validate, fold_rows};
pub use descent::Descent;
pub use penalty::Penalty;
pub use rows::Rows;
