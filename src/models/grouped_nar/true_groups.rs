//! What the process and its scoring both know of a simulation.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::yaml::defaults::one;

/// The panel's column that the process writes.
pub const RESPONSE: &str = "value";

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TrueGroup {
    /// Of the nodes. The shares must add up to 1.
    pub share: f64,
    #[serde(default)]
    pub intercept: f64,
    /// The effect of the followees' mean, at each lag.
    #[serde(default)]
    pub network: Vec<f64>,
    /// The effect of the node's own past, at each lag.
    #[serde(default)]
    pub momentum: Vec<f64>,
    /// The effects of `x1`, `x2` and so on.
    #[serde(default)]
    pub covariates: Vec<f64>,
    /// The standard deviation of the noise.
    #[serde(default = "one")]
    pub noise_sd: f64,
}

#[derive(Debug, Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Matching {
    /// So that the fewest nodes are misplaced.
    #[default]
    Overlap,
    /// In order of their shares, as in Zhu and Pan's code.
    Share,
}

/// Effects that a group does not list are zero.
pub fn effect(effects: &[f64], at: usize) -> f64 {
    effects.get(at).copied().unwrap_or(0.0)
}
