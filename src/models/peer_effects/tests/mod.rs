//! The family as a study uses it.

mod estimators;
pub mod fixtures;
mod plans;
mod refusals;
mod responses;
