//! The Bayesian linear model: y = mu + tau z + gamma S + noise, with S an unseen Poisson count.

mod influence;
mod marginal;
mod mixing;
mod posterior;
mod problem;
mod sampler;
#[cfg(test)]
mod tests;

pub use posterior::{Parameter, Posterior, Summary};

use crate::error::Result;
use crate::models::peer_effects::exposure::Exposure;
use crate::models::peer_effects::graph::Graph;
use crate::models::peer_effects::settings::Linear;
use crate::numeric::describe::mean;
use crate::numeric::random::Stream;
use problem::Problem;

pub struct LinearFit {
    pub settings: Linear,
    pub posterior: Posterior,
    /// In the order of `Parameter::ALL`.
    pub summaries: [Summary; 5],
    /// Kappa, the mean of each node's S.
    pub expected_influence: Vec<f64>,
    /// The sum of squares of kappa within the treated and the untreated, over its mean.
    pub rate_spread: f64,
}

impl LinearFit {
    pub fn new(
        settings: &Linear,
        exposure: &Exposure<'_>,
        outcome: &[f64],
        rng: &mut Stream,
    ) -> Result<Self> {
        exposure.graph.check_rates(settings.rate)?;

        let problem = problem(settings, exposure, outcome)?;
        let posterior = sample(settings, &problem, exposure.graph, rng)?;

        Ok(Self {
            settings: settings.clone(),
            summaries: Parameter::ALL.map(|parameter| posterior.summary(parameter)),
            posterior,
            rate_spread: problem.rate_spread,
            expected_influence: problem.kappa,
        })
    }
}

/// The posterior mean of the peer effect alone, if these data give one.
pub fn peer_effect(
    settings: &Linear,
    exposure: &Exposure<'_>,
    outcome: &[f64],
    rng: &mut Stream,
) -> Option<f64> {
    let problem = problem(settings, exposure, outcome).ok()?;
    let posterior = sample(settings, &problem, exposure.graph, rng).ok()?;
    Some(mean(&posterior.chains(Parameter::Peer).concat()))
}

fn problem(settings: &Linear, exposure: &Exposure<'_>, outcome: &[f64]) -> Result<Problem> {
    let kappa = exposure.graph.expected_influence(&exposure.treated, settings.rate);
    Problem::new(outcome, &exposure.treated, kappa, settings.prior)
}

fn sample(settings: &Linear, problem: &Problem, graph: &Graph, rng: &mut Stream) -> Result<Posterior> {
    let chains = (0..settings.chains).map(|_| sampler::run(settings, problem, rng));
    let chains = chains.collect::<Result<Vec<_>>>()?;

    // delta_k = k gamma times the mean, over eligible nodes, of their edges' mean rate.
    let mean_rate = settings.rate * graph.mean_over_eligible(|node| mean(graph.network.values(node)));
    Ok(Posterior::new(problem, &chains, graph.k as f64 * mean_rate))
}
