//! The keys of a response.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::data::Needs;
use crate::error::{Result, require};
use crate::expression::Expr;
use crate::models::peer_effects::graph::check_rate;
use crate::yaml::NumberOr;

/// A number, or arithmetic on the table's columns, `degree` and `node` (its position, from 1).
pub type PerNode = NumberOr<String>;

/// A node's outcome, given its treatment z and its influence S: the total weight of its edges to
/// treated nodes. The defaults are the paper's.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Response {
    /// The outcome when nobody is treated. This, `tau` and `gamma` may be arithmetic on columns,
    /// `degree` and `node`.
    pub mu: PerNode,
    /// The effect of the node's own treatment.
    pub tau: PerNode,
    /// The effect of one unit of influence.
    pub gamma: PerNode,
    /// The coefficient of S^2.
    pub quadratic: f64,
    pub threshold: Option<Threshold>,
    /// The noise's standard deviation.
    pub noise_sd: f64,
    /// Makes each edge's weight a Poisson count, with this rate times the network's weight.
    pub rate: Option<f64>,
    /// A shared node's influence is this many times another's.
    pub shared_influence: f64,
}

/// A jump in the outcome once influence is large enough.
#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Threshold {
    /// The least influence that brings the jump.
    pub at: f64,
    pub jump: f64,
}

impl Default for Response {
    fn default() -> Self {
        Self {
            mu: NumberOr::Number(3.0),
            tau: NumberOr::Number(10.0),
            gamma: NumberOr::Number(0.5),
            quadratic: 0.0,
            threshold: None,
            noise_sd: 1.0,
            rate: None,
            shared_influence: 1.0,
        }
    }
}

impl Response {
    pub fn check(&self) -> Result<()> {
        self.expressions()?;
        require(self.noise_sd >= 0.0, "noise_sd", "must not be negative")?;
        require(self.shared_influence >= 0.0, "shared_influence", "must not be negative")?;
        require(self.threshold.is_none_or(|threshold| threshold.at > 0.0), "at", "must be above 0")?;
        self.rate.map_or(Ok(()), check_rate)
    }

    pub fn needs(&self) -> Needs {
        Needs::default().with_columns(self.names())
    }

    /// The names that `mu`, `tau` and `gamma` read.
    pub fn names(&self) -> Vec<String> {
        let expressions = self.expressions().unwrap_or_default();
        expressions.iter().flat_map(Expr::names).map(str::to_owned).collect()
    }

    pub fn has_jump(&self) -> bool {
        self.threshold.is_some_and(|threshold| threshold.jump != 0.0)
    }

    /// Those of `mu`, `tau` and `gamma` that are not plain numbers.
    fn expressions(&self) -> Result<Vec<Expr>> {
        let mut expressions = Vec::new();
        for (key, value) in [("mu", &self.mu), ("tau", &self.tau), ("gamma", &self.gamma)] {
            if let NumberOr::Other(source) = value {
                expressions.push(Expr::parse(source).map_err(|error| error.about(key))?);
            }
        }
        Ok(expressions)
    }
}

impl Threshold {
    /// Forgives the rounding in a sum of weights, which depends on their order.
    pub fn jump_at(self, influence: f64) -> f64 {
        if influence >= self.at * (1.0 - 1e-12) { self.jump } else { 0.0 }
    }
}
