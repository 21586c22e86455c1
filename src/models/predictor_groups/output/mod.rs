//! The family's estimates as terms, stats, sentences and figures.

mod clusters;
mod correlations;
mod figures;
mod findings;
mod grouping;
mod groups;
mod moments;
mod warnings;

pub use clusters::of_clusters;
pub use grouping::of_grouping;
pub use moments::of_moments;
