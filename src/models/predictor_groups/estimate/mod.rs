//! The family's estimates, as numbers.

mod bootstrap;
pub mod clusters;
mod correlations;
mod grouping;
mod interaction;
pub mod moments;
mod regression;
mod selection;
mod sequential;
mod splits;
mod votes;

pub use correlations::PartialCorrelation;
pub use grouping::{Diagnostics, Grouping};
pub use regression::Regression;
pub use votes::Votes;
