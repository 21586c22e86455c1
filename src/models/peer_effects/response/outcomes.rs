//! The potential outcomes of a response on one network: their moments, and draws of them.

use rand::RngExt;
use rand_distr::{Poisson, StandardNormal};
use statrs::function::gamma::gamma_lr;

use super::settings::{PerNode, Response, Threshold};
use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::expression::Expr;
use crate::formula::Rows;
use crate::models::peer_effects::graph::Graph;
use crate::numeric::describe::add_scaled;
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
    pub fn new(response: &Response, graph: &Graph, data: &Dataset) -> Result<Self> {
        if let Some(rate) = response.rate {
            graph.check_rates(rate * response.shared_influence.max(1.0))?;
        }

        let data = with_degree_and_node(data, graph);
        let rows = Rows::nodes(&data);

        let rate = response.rate.unwrap_or(1.0);
        let strength = |source: usize| if graph.shared[source] { response.shared_influence } else { 1.0 };
        Ok(Self {
            mu: evaluate("mu", &response.mu, &rows)?,
            tau: evaluate("tau", &response.tau, &rows)?,
            gamma: evaluate("gamma", &response.gamma, &rows)?,
            influence: graph.network.map(|_, source, weight| rate * weight * strength(source)),
            response: response.clone(),
        })
    }

    /// The true values of the linear model's coefficients, where the response is that model's.
    pub fn linear_coefficients(&self) -> Vec<(&'static str, f64)> {
        let response = &self.response;
        let is_linear = response.quadratic == 0.0 && !response.has_jump() && response.shared_influence == 1.0;
        match (&response.mu, &response.gamma) {
            (NumberOr::Number(mu), NumberOr::Number(gamma)) if is_linear => {
                vec![("mu", *mu), ("gamma", *gamma)]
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
        let signal = self.draw_signal(treated, rng);
        self.add_noise(signal, &standard_normals(treated.len(), rng))
    }

    /// The outcomes without their noise. They are random only if the edges' weights are.
    pub fn draw_signal(&self, treated: &[bool], rng: &mut Stream) -> Vec<f64> {
        let response = &self.response;
        let influences = match response.rate {
            Some(_) => self.draw_influences(treated, rng),
            None => (0..treated.len()).map(|node| self.kappa(node, treated)).collect(),
        };

        let signal = |(node, influence): (usize, f64)| {
            let smooth = (self.gamma[node] + response.quadratic * influence) * influence;
            let jump = response.threshold.map_or(0.0, |threshold| threshold.jump_at(influence));
            self.own_part(node, treated) + smooth + jump
        };
        influences.into_iter().enumerate().map(signal).collect()
    }

    pub fn add_noise(&self, mut signal: Vec<f64>, errors: &[f64]) -> Vec<f64> {
        add_scaled(&mut signal, self.response.noise_sd, errors);
        signal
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

/// A response may name `degree` and `node`, unless the table has columns of those names.
fn with_degree_and_node(data: &Dataset, graph: &Graph) -> Dataset {
    let mut data = data.clone();
    if data.table.get("degree").is_none() {
        data.table.set("degree", graph.network.out_degrees());
    }
    if data.table.get("node").is_none() {
        data.table.set("node", Vec::from_iter((1..=graph.nodes()).map(|node| node as f64)));
    }
    data
}

fn evaluate(key: &str, value: &PerNode, rows: &Rows<'_>) -> Result<Vec<f64>> {
    let values = match value {
        NumberOr::Number(number) => return Ok(vec![*number; rows.count()]),
        NumberOr::Other(source) => rows.numbers(&Expr::parse(source)?).map_err(|error| error.about(key))?,
    };

    if values.iter().all(|value| value.is_finite()) {
        return Ok(values);
    }
    Err(Error::setting(key, "is not a finite number at every node").hint("look for the log of zero"))
}

/// Drawn one at a time from the stream itself. The bulk sampler would give other values.
pub fn standard_normals(count: usize, rng: &mut Stream) -> Vec<f64> {
    (0..count).map(|_| rng.sample(StandardNormal)).collect()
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
