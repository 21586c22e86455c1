//! The keys of `peer_effects`, and their checks.

mod linear;
mod model;

pub use linear::{Linear, Prior, Sampler};
pub use model::{Estimator, PeerEffects};
