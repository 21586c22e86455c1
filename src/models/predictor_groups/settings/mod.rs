//! The keys of the family's three models, and their checks.

mod comparisons;
mod grouping;

pub use comparisons::{Method, MomentCovariance, Unsupervised};
pub use grouping::{Correction, Covariance, Selection, Settings, StartFrom, TTests};
