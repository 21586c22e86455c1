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

use super::degree_check::bias_of_gamma;
use crate::error::{Error, Result};
use crate::models::peer_effects::exposure::{Effect, Exposure};
use crate::models::peer_effects::graph::Graph;
use crate::models::peer_effects::observations::Observations;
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
    /// The part of gamma that degree accounts for, where that matters.
    pub degree_bias: Option<f64>,
}

impl LinearFit {
    pub fn new(
        settings: &Linear,
        exposure: &Exposure<'_>,
        observations: &Observations<'_>,
        rng: &mut Stream,
    ) -> Result<Self> {
        let graph = exposure.graph;
        graph.check_rates(settings.rate)?;

        let eligible = observations.population(Effect::Peer, graph);
        if eligible.is_empty() {
            return Err(Error::unfit("none of the nodes that are analysed has `k` neighbours").about("k"));
        }

        // Influence comes from every treated node, analysed or not.
        let expected_influence = graph.expected_influence(&exposure.treated, settings.rate);
        let nodes = observations.population(Effect::Primary, graph);
        let problem = Problem::new(
            &values_at(observations.outcome, &nodes),
            &values_at(&exposure.treated, &nodes),
            values_at(&expected_influence, &nodes),
            settings.prior,
        )?;
        let posterior = sample(settings, &problem, graph, &eligible, rng)?;
        let summaries = Parameter::ALL.map(|parameter| posterior.summary(parameter));

        let gamma_error = summaries[Parameter::Gamma as usize].std_dev;
        let degree_bias = bias_of_gamma(exposure, observations, &expected_influence, gamma_error);

        Ok(Self {
            settings: settings.clone(),
            summaries,
            degree_bias,
            posterior,
            rate_spread: problem.rate_spread,
            expected_influence,
        })
    }
}

fn values_at<T: Copy>(values: &[T], nodes: &[usize]) -> Vec<T> {
    nodes.iter().map(|&node| values[node]).collect()
}

/// The posterior mean of the peer effect alone, if these data give one.
pub fn peer_effect(
    settings: &Linear,
    exposure: &Exposure<'_>,
    outcome: &[f64],
    rng: &mut Stream,
) -> Option<f64> {
    let graph = exposure.graph;
    let kappa = graph.expected_influence(&exposure.treated, settings.rate);

    let problem = Problem::new(outcome, &exposure.treated, kappa, settings.prior).ok()?;
    let posterior = sample(settings, &problem, graph, &graph.eligible, rng).ok()?;
    Some(mean(&posterior.chains(Parameter::Peer).concat()))
}

/// The peer effect is a mean over `eligible`.
fn sample(
    settings: &Linear,
    problem: &Problem,
    graph: &Graph,
    eligible: &[usize],
    rng: &mut Stream,
) -> Result<Posterior> {
    let chains = (0..settings.chains).map(|_| sampler::run(settings, problem, rng));
    let chains = chains.collect::<Result<Vec<_>>>()?;

    // delta_k = k gamma times the mean, over eligible nodes, of their edges' mean rate.
    let total_weight: f64 = eligible.iter().map(|&node| mean(graph.network.values(node))).sum();
    let mean_rate = settings.rate * (total_weight / eligible.len() as f64);
    Ok(Posterior::new(problem, &chains, graph.k as f64 * mean_rate))
}
