//! The family as a study uses it.

mod comparisons;
mod fixtures;
mod grouping;
mod metrics;
mod processes;
mod refusals;
