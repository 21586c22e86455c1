//! The settings of the Bayesian linear model.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::error::{Result, require, require_between};
use crate::models::peer_effects::graph::check_rate;

/// Outcomes are linear in the total weight of a node's edges to treated nodes. The weights are unseen
/// Poisson counts with known rates.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Linear {
    /// The Poisson rate of an edge of weight 1.
    pub rate: f64,
    pub prior: Prior,
    pub sampler: Sampler,
    /// False draws the coefficients as the paper's appendix prints it, without the factor sigma^2.
    pub corrected: bool,
    pub chains: usize,
    /// The sweeps that each chain discards.
    pub warmup: usize,
    /// The sweeps that each chain keeps.
    pub sweeps: usize,
}

/// The scale on which the paper's normal and inverse gamma prior applies.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Prior {
    /// After centring and scaling, so that the outcome's units and origin do not matter.
    #[default]
    Scaled,
    /// On the outcome as it is. It is weak only if the coefficients and sigma are about 1 to 10.
    Paper,
}

/// How the unseen influences are handled.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Sampler {
    /// Each is drawn from its exact conditional distribution.
    #[default]
    Gibbs,
    /// Each takes a Metropolis–Hastings step of 1, as in the paper.
    Walk,
    /// They are summed out, and the parameters are proposed from a t fitted to a Gibbs warm-up.
    Marginal,
}

impl Default for Linear {
    fn default() -> Self {
        Self {
            rate: 1.0,
            prior: Prior::default(),
            sampler: Sampler::default(),
            corrected: true,
            chains: 4,
            warmup: 500,
            sweeps: 2000,
        }
    }
}

impl Linear {
    pub fn check(&self) -> Result<()> {
        check_rate(self.rate)?;
        require_between("chains", self.chains, 1, 64)?;
        require_between("sweeps", self.sweeps, 10, 100_000)?;
        require(self.warmup <= 100_000, "warmup", "must be at most 100,000")?;

        if self.sampler == Sampler::Marginal {
            require(self.warmup >= 100, "warmup", "must be at least 100 for the marginal sampler")?;
            require(self.corrected, "corrected", "cannot be false for the marginal sampler")?;
        }
        Ok(())
    }

    /// The cost of a fit, in the time that a design takes to visit a node or an edge.
    pub fn work(&self, nodes: usize) -> f64 {
        let sweeps = self.chains * (self.warmup + self.sweeps);
        10.0 * nodes as f64 * sweeps as f64
    }
}
