//! The potential outcomes of a response on one network: their moments, and draws of them.

use rand::RngExt;
use rand_distr::{Poisson, StandardNormal};
use statrs::function::gamma::gamma_lr;

use super::settings::{PerNode, Response, Threshold};
use crate::data::Table;
use crate::error::{Error, Result};
use crate::expression::{Expr, Form};
use crate::models::peer_effects::graph::Graph;
use crate::numeric::random::Stream;
use crate::numeric::sparse::Sparse;
use crate::yaml::NumberOr;

/// A response, worked out for each node of one network.
pub struct Outcomes {
    pub response: Response,
    mu: Vec<f64>,
    pub tau: Vec<f64>,
    gamma: Vec<f64>,
    /// The mean influence on a row's node of treating a column's.
    pub influence: Sparse,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Moments {
    pub mean: f64,
    pub variance: f64,
}

impl Outcomes {
    pub fn new(response: &Response, graph: &Graph, table: &Table) -> Result<Self> {
        if let Some(rate) = response.rate {
            graph.check_rates(rate * response.shared_influence.max(1.0))?;
        }

        let rate = response.rate.unwrap_or(1.0);
        let strength = |source: usize| if graph.shared[source] { response.shared_influence } else { 1.0 };
        Ok(Self {
            mu: evaluate("mu", &response.mu, graph, table)?,
            tau: evaluate("tau", &response.tau, graph, table)?,
            gamma: evaluate("gamma", &response.gamma, graph, table)?,
            influence: graph.network.map(|_, source, weight| rate * weight * strength(source)),
            response: response.clone(),
        })
    }

    /// The true values of the linear model's terms, where the response is that model's.
    pub fn linear_parameters(&self) -> Vec<(&'static str, f64)> {
        let response = &self.response;
        let is_linear = response.quadratic == 0.0 && !response.has_jump() && response.shared_influence == 1.0;
        match (&response.mu, &response.gamma) {
            (NumberOr::Number(mu), NumberOr::Number(gamma)) if is_linear => {
                vec![("mu", *mu), ("gamma", *gamma), ("sigma2", response.noise_sd.powi(2))]
            }
            _ => Vec::new(),
        }
    }

    /// The mean of a node's influence S.
    fn kappa(&self, node: usize, treated: &[bool]) -> f64 {
        self.influence.row(node).filter(|&(source, _)| treated[source]).map(|(_, mean)| mean).sum()
    }

    /// The outcome without influence or noise.
    fn own_part(&self, node: usize, treated: &[bool]) -> f64 {
        self.mu[node] + self.tau[node] * f64::from(treated[node])
    }

    /// E[gamma S + quadratic S^2], from the first two moments of kappa.
    pub fn smooth_effect(&self, node: usize, mean: f64, mean_square: f64) -> f64 {
        let poisson_variance = if self.response.rate.is_some() { mean } else { 0.0 };
        self.gamma[node] * mean + self.response.quadratic * (mean_square + poisson_variance)
    }

    /// The expected jump at a given kappa.
    pub fn jump_effect(&self, kappa: f64) -> f64 {
        let Some(threshold) = self.response.threshold else { return 0.0 };
        match self.response.rate {
            Some(_) => threshold.jump * poisson_tail(kappa, threshold.at),
            None => threshold.jump_at(kappa),
        }
    }

    /// Of a node's outcome, over the noise and the edges' weights.
    pub fn moments(&self, node: usize, treated: &[bool]) -> Moments {
        let kappa = self.kappa(node, treated);
        let effect = self.smooth_effect(node, kappa, kappa * kappa) + self.jump_effect(kappa);
        let effect_variance = match self.response.rate {
            Some(_) => self.poisson_variance(node, kappa),
            None => 0.0,
        };
        Moments {
            mean: self.own_part(node, treated) + effect,
            variance: self.response.noise_sd.powi(2) + effect_variance,
        }
    }

    /// Writes the effect as a S + q S(S - 1) + jump 1{S >= c}, and uses E[S g(S)] = kappa E[g(S + 1)].
    fn poisson_variance(&self, node: usize, kappa: f64) -> f64 {
        let q = self.response.quadratic;
        let a = self.gamma[node] + q;
        let smooth = kappa * (a + 2.0 * q * kappa).powi(2) + 2.0 * (q * kappa).powi(2);
        let Some(Threshold { at, jump }) = self.response.threshold else { return smooth };

        let reached = poisson_tail(kappa, at);
        let one_short = poisson_tail(kappa, at - 1.0) - reached;
        let up_to_two_short = poisson_tail(kappa, at - 2.0) - reached;
        let covariance = a * kappa * one_short + q * kappa * kappa * up_to_two_short;

        smooth + 2.0 * jump * covariance + jump * jump * reached * (1.0 - reached)
    }

    pub fn draw(&self, treated: &[bool], rng: &mut Stream) -> Vec<f64> {
        let response = &self.response;
        let influences = match response.rate {
            Some(_) => self.draw_influences(treated, rng),
            None => (0..treated.len()).map(|node| self.kappa(node, treated)).collect(),
        };

        let outcome = |(node, influence): (usize, f64)| {
            let smooth = (self.gamma[node] + response.quadratic * influence) * influence;
            let jump = response.threshold.map_or(0.0, |threshold| threshold.jump_at(influence));
            let noise = response.noise_sd * rng.sample::<f64, _>(StandardNormal);
            self.own_part(node, treated) + smooth + jump + noise
        };
        influences.into_iter().enumerate().map(outcome).collect()
    }

    /// Two treated neighbours feel the same count, as far as their rates agree. What else a node
    /// feels is a sum of independent counts, and so one count.
    fn draw_influences(&self, treated: &[bool], rng: &mut Stream) -> Vec<f64> {
        let mut influences = vec![0.0; treated.len()];
        for node in 0..treated.len() {
            let mut own_rate = 0.0;
            for (source, rate) in self.influence.row(node).filter(|&(source, _)| treated[source]) {
                let common = if treated[node] { rate.min(self.influence.get(source, node)) } else { 0.0 };
                own_rate += rate - common;

                if source < node {
                    let count = poisson(common, rng);
                    influences[node] += count;
                    influences[source] += count;
                }
            }
            influences[node] += poisson(own_rate, rng);
        }
        influences
    }
}

fn evaluate(key: &str, value: &PerNode, graph: &Graph, table: &Table) -> Result<Vec<f64>> {
    let source = match value {
        NumberOr::Number(number) => return Ok(vec![*number; graph.nodes()]),
        NumberOr::Other(source) => source,
    };

    let column = |part: &Expr| {
        let Form::Name(name) = &part.form else { return Ok(None) };
        let values = match (name.as_str(), table.get(name)) {
            ("degree", None) => graph.network.out_degrees(),
            ("node", None) => (1..=graph.nodes()).map(|node| node as f64).collect(),
            _ => table.numbers(name)?.to_vec(),
        };
        Ok(Some(values))
    };
    let values = Expr::parse(source)?.evaluate(graph.nodes(), &column).map_err(|error| error.about(key))?;

    if values.iter().all(|value| value.is_finite()) {
        return Ok(values);
    }
    Err(Error::setting(key, "is not a finite number at every node").hint("look for the log of zero"))
}

/// A rate of zero gives zero, and draws nothing.
pub fn poisson(rate: f64, rng: &mut Stream) -> f64 {
    Poisson::new(rate).map_or(0.0, |counts| rng.sample(counts))
}

/// P(S >= at).
fn poisson_tail(rate: f64, at: f64) -> f64 {
    if at <= 0.0 {
        return 1.0;
    }
    if rate > 0.0 { gamma_lr(at.ceil(), rate) } else { 0.0 }
}
