//! The family's estimates as terms, stats, sentences and figures.

mod figures;
mod grouping;
mod groups;
mod moments;
mod warnings;

pub use grouping::of_grouping;
pub use groups::of_clusters;
pub use moments::of_moments;
