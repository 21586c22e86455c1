//! The family as a study uses it.

mod adjusted;
mod assignments;
mod estimators;
pub mod fixtures;
mod observations;
mod plans;
mod processes;
mod refusals;
mod responses;
