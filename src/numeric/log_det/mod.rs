//! log det(I - B) and its traces, for B = diag(rows) W diag(columns) with a sparse W.
//!
//! Small networks and map-like ones are factorised. Social networks fill in, so there the series
//! over short closed walks is used, checked by random probes and replaced if the check fails.

mod accuracy;
mod description;
mod elimination;
mod engine;
mod error_estimate;
mod factors;
mod fronts;
mod information;
pub mod lanes;
mod pair;
mod probes;
mod route;
mod rows;
mod scales;
mod series;
mod stability;
#[cfg(test)]
mod tests;
mod traces;
mod walks;

pub use accuracy::Accuracy;
pub use engine::{Evaluation, LogDet, MutualTie};
pub use error_estimate::with_ridge;
pub use information::{Fitted, Information};
pub use pair::{Multiple, pair_traces};
pub use route::Method;
pub use scales::{Directions, Scales};
pub use stability::{equilibrium, radius_bound};
