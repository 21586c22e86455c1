//! The Bayesian linear model: y = mu + tau z + gamma S + noise, with S an unseen Poisson count.

mod diagnostics;
mod influence;
mod marginal;
mod posterior;
mod problem;
mod sampler;
#[cfg(test)]
mod tests;

use schemars::JsonSchema;
use serde::Deserialize;

use super::exposure::Exposure;
use super::graph::{Graph, check_rate};
use crate::error::{Result, require, require_between};
use crate::models::{Context, Fit};
use crate::numeric::describe::mean;
use crate::numeric::random::Stream;
use crate::text::{count, significant};
use posterior::Posterior;
use problem::{Prior, Problem};
use sampler::Sampler;

/// Below this `rate_spread`, the slope of S on kappa has a standard error of about a third of itself.
const LEAST_SPREAD: f64 = 10.0;

/// Outcomes are linear in the total weight of a node's edges to treated nodes. The weights are unseen
/// Poisson counts with known rates.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Linear {
    /// The Poisson rate of an edge of weight 1.
    rate: f64,
    prior: Prior,
    sampler: Sampler,
    /// False draws the coefficients as the paper's appendix prints it, without the factor sigma^2.
    corrected: bool,
    chains: usize,
    /// The sweeps that each chain discards.
    warmup: usize,
    /// The sweeps that each chain keeps.
    sweeps: usize,
}

impl Default for Linear {
    fn default() -> Self {
        let (prior, sampler) = Default::default();
        Self { rate: 1.0, prior, sampler, corrected: true, chains: 4, warmup: 500, sweeps: 2000 }
    }
}

impl Linear {
    pub fn check(&self) -> Result<()> {
        check_rate(self.rate)?;
        require_between("chains", self.chains, 1, 64)?;
        require_between("sweeps", self.sweeps, 10, 100_000)?;
        require(self.warmup <= 100_000, "warmup", "must be at most 100,000")?;
        let marginal = self.sampler == Sampler::Marginal;
        require(!marginal || self.warmup >= 100, "warmup", "must be at least 100 for the marginal sampler")?;
        require(!marginal || self.corrected, "corrected", "cannot be false for the marginal sampler")
    }

    pub fn check_on(&self, graph: &Graph) -> Result<()> {
        graph.check_rates(self.rate)
    }

    /// The cost of a fit, in the time that a design takes to visit a node or an edge.
    pub fn work(&self, graph: &Graph) -> f64 {
        10.0 * graph.nodes() as f64 * (self.chains * (self.warmup + self.sweeps)) as f64
    }

    fn problem(&self, exposure: &Exposure<'_>, outcome: &[f64]) -> Result<Problem> {
        let rates: Vec<f64> =
            exposure.treated.iter().map(|&treated| self.rate * f64::from(treated)).collect();
        Problem::new(outcome, exposure.treated, exposure.graph.network.multiply(&rates), self.prior)
    }

    fn sample(&self, problem: &Problem, graph: &Graph, rng: &mut Stream) -> Result<Posterior> {
        let chains =
            (0..self.chains).map(|_| sampler::run(self, problem, rng)).collect::<Result<Vec<_>>>()?;
        // delta_k = k gamma times the mean, over eligible nodes, of their edges' mean rate.
        let mean_rate = self.rate * graph.mean_over_eligible(|node| mean(graph.network.values(node)));
        Ok(Posterior::new(problem, &chains, graph.k as f64 * mean_rate))
    }

    /// The posterior mean of the peer effect alone, if these data give one.
    pub fn peer_effect(&self, exposure: &Exposure<'_>, outcome: &[f64], rng: &mut Stream) -> Option<f64> {
        let problem = self.problem(exposure, outcome).ok()?;
        Some(self.sample(&problem, exposure.graph, rng).ok()?.peer_mean())
    }

    pub fn fit(
        &self,
        exposure: &Exposure<'_>,
        outcome: &[f64],
        context: &mut Context<'_>,
        fit: &mut Fit,
    ) -> Result<()> {
        self.check_on(exposure.graph)?;
        let problem = self.problem(exposure, outcome)?;
        let posterior = self.sample(&problem, exposure.graph, &mut context.rng)?;
        posterior.describe(fit, context.detailed);
        fit.set_stat("rate_spread", problem.rate_spread);
        if problem.rate_spread < LEAST_SPREAD {
            let text = format!(
                "Gamma is barely identified: expected influence varies too little among the treated and among \
                 the untreated (`rate_spread` is {}, under {LEAST_SPREAD}), so the peer effect is confounded with \
                 mu and even its sign may be unsure. The `optimal` design makes it vary more.",
                significant(problem.rate_spread, 2)
            );
            fit.warn("gamma barely identified", text);
        }
        if !self.corrected {
            let text = "This sampler omits sigma^2 from the coefficients' variance, so its intervals are wrong \
                        unless sigma is near 1.";
            fit.warn("uncorrected sampler", text);
        }
        if context.detailed {
            fit.notes.push(format!(
                "Posterior means, standard deviations and central 95% intervals, from {} of {} after {} of \
                 warm-up. An edge's Poisson rate is {} times its weight.",
                count(self.chains, "chain"),
                count(self.sweeps, "sweep"),
                self.warmup,
                self.rate
            ));
            fit.per_node.set("expected_influence", problem.kappa);
        }
        Ok(())
    }
}
