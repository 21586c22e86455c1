//! How outcomes respond to treatment: mu + tau z + gamma S + quadratic S^2 + a jump + noise.

use rand::RngExt;
use rand_distr::{Poisson, StandardNormal};
use schemars::JsonSchema;
use serde::Deserialize;
use statrs::function::gamma::gamma_lr;

use super::graph::{Graph, check_rate};
use crate::data::{Needs, Table};
use crate::error::{Error, Result, require};
use crate::expression::{Expr, Form};
use crate::numeric::random::Stream;
use crate::numeric::sparse::Sparse;
use crate::yaml::NumberOr;

/// A number, or arithmetic on the table's columns, `degree` and `node` (its position, from 1).
type PerNode = NumberOr<String>;

/// A node's outcome, given its treatment z and its influence S: the total weight of its edges to
/// treated nodes. The defaults are the paper's.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Response {
    /// The outcome when nobody is treated. This, `tau` and `gamma` may be arithmetic on columns,
    /// `degree` and `node`.
    mu: PerNode,
    /// The effect of the node's own treatment.
    tau: PerNode,
    /// The effect of one unit of influence.
    gamma: PerNode,
    /// The coefficient of S^2.
    quadratic: f64,
    threshold: Option<Threshold>,
    /// The noise's standard deviation.
    noise_sd: f64,
    /// Makes each edge's weight a Poisson count, with this rate times the network's weight.
    rate: Option<f64>,
    /// A shared node's influence is this many times another's.
    shared_influence: f64,
}

/// A jump in the outcome once influence is large enough.
#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Threshold {
    /// The least influence that brings the jump.
    at: f64,
    jump: f64,
}

impl Default for Response {
    fn default() -> Self {
        let [mu, tau, gamma] = [3.0, 10.0, 0.5].map(NumberOr::Number);
        Self {
            mu,
            tau,
            gamma,
            quadratic: 0.0,
            threshold: None,
            noise_sd: 1.0,
            rate: None,
            shared_influence: 1.0,
        }
    }
}

impl Response {
    fn expressions(&self) -> impl Iterator<Item = Result<Expr>> {
        [("mu", &self.mu), ("tau", &self.tau), ("gamma", &self.gamma)].into_iter().filter_map(
            |(key, value)| {
                let NumberOr::Other(source) = value else { return None };
                Some(Expr::parse(source).map_err(|error| error.about(key)))
            },
        )
    }

    pub fn check(&self) -> Result<()> {
        self.expressions().try_for_each(|expr| expr.map(drop))?;
        require(self.noise_sd >= 0.0, "noise_sd", "must not be negative")?;
        require(self.shared_influence >= 0.0, "shared_influence", "must not be negative")?;
        require(self.threshold.is_none_or(|threshold| threshold.at > 0.0), "at", "must be above 0")?;
        self.rate.map_or(Ok(()), check_rate)
    }

    pub fn needs(&self) -> Needs {
        self.expressions().flatten().fold(Needs::default(), |needs, expr| needs.with_columns(expr.names()))
    }

    /// The true values of the linear model's terms, where this response has them.
    pub fn parameters(&self) -> Vec<(&'static str, f64)> {
        let straight = self.quadratic == 0.0 && self.threshold.is_none_or(|threshold| threshold.jump == 0.0);
        match (&self.mu, &self.gamma) {
            (NumberOr::Number(mu), NumberOr::Number(gamma)) if straight && self.shared_influence == 1.0 => {
                vec![("mu", *mu), ("gamma", *gamma), ("sigma2", self.noise_sd.powi(2))]
            }
            _ => Vec::new(),
        }
    }

    pub fn on(&self, graph: &Graph, table: &Table) -> Result<Outcomes> {
        if let Some(rate) = self.rate {
            graph.check_rates(rate * self.shared_influence.max(1.0))?;
        }
        let strength = |source: usize| if graph.shared[source] { self.shared_influence } else { 1.0 };
        let rate = self.rate.unwrap_or(1.0);
        Ok(Outcomes {
            mu: evaluate("mu", &self.mu, graph, table)?,
            tau: evaluate("tau", &self.tau, graph, table)?,
            gamma: evaluate("gamma", &self.gamma, graph, table)?,
            influence: graph.network.map(|_, source, weight| rate * weight * strength(source)),
            response: self.clone(),
        })
    }
}

fn evaluate(key: &str, value: &PerNode, graph: &Graph, table: &Table) -> Result<Vec<f64>> {
    let source = match value {
        NumberOr::Number(number) => return Ok(vec![*number; graph.nodes()]),
        NumberOr::Other(source) => source,
    };
    let column = |part: &Expr| match &part.form {
        Form::Name(name) => Ok(Some(match (name.as_str(), table.get(name)) {
            ("degree", None) => graph.network.out_degrees(),
            ("node", None) => (1..=graph.nodes()).map(|node| node as f64).collect(),
            _ => table.numbers(name)?.to_vec(),
        })),
        _ => Ok(None),
    };
    let values = Expr::parse(source)?.evaluate(graph.nodes(), &column).map_err(|error| error.about(key))?;
    if values.iter().all(|value| value.is_finite()) {
        return Ok(values);
    }
    Err(Error::setting(key, "is not a finite number at every node").hint("look for the log of zero"))
}

/// A response, worked out for each node of one network.
pub struct Outcomes {
    response: Response,
    mu: Vec<f64>,
    pub tau: Vec<f64>,
    gamma: Vec<f64>,
    /// The mean influence on a row's node of treating a column's.
    pub influence: Sparse,
}

impl Outcomes {
    /// The mean of a node's influence S.
    fn kappa(&self, node: usize, treated: &[bool]) -> f64 {
        self.influence.row(node).filter(|&(source, _)| treated[source]).map(|(_, mean)| mean).sum()
    }

    /// E[gamma S + quadratic S^2], from the first two moments of kappa.
    pub fn smooth_effect(&self, node: usize, mean: f64, mean_square: f64) -> f64 {
        let poisson_variance = if self.response.rate.is_some() { mean } else { 0.0 };
        self.gamma[node] * mean + self.response.quadratic * (mean_square + poisson_variance)
    }

    pub fn has_jump(&self) -> bool {
        self.response.threshold.is_some_and(|threshold| threshold.jump != 0.0)
    }

    /// The expected jump at a given kappa.
    pub fn jump_effect(&self, kappa: f64) -> f64 {
        self.response.threshold.map_or(0.0, |threshold| match self.response.rate {
            Some(_) => threshold.jump * poisson_tail(kappa, threshold.at),
            None => threshold.jump_at(kappa),
        })
    }

    /// The mean and variance of a node's outcome, over the noise and the edges' weights.
    pub fn moments(&self, node: usize, treated: &[bool]) -> (f64, f64) {
        let kappa = self.kappa(node, treated);
        let effect = self.smooth_effect(node, kappa, kappa * kappa) + self.jump_effect(kappa);
        let spread = if self.response.rate.is_some() { self.poisson_variance(node, kappa) } else { 0.0 };
        (
            self.mu[node] + self.tau[node] * f64::from(treated[node]) + effect,
            self.response.noise_sd.powi(2) + spread,
        )
    }

    /// Writes the effect as a S + q S(S - 1) + jump 1{S >= c}, and uses E[S g(S)] = kappa E[g(S + 1)].
    fn poisson_variance(&self, node: usize, kappa: f64) -> f64 {
        let (a, q) = (self.gamma[node] + self.response.quadratic, self.response.quadratic);
        let smooth = kappa * (a + 2.0 * q * kappa).powi(2) + 2.0 * (q * kappa).powi(2);
        let Some(Threshold { at, jump }) = self.response.threshold else { return smooth };
        let [p, p1, p2] = [0.0, 1.0, 2.0].map(|head_start| poisson_tail(kappa, at - head_start));
        let covariance = a * kappa * (p1 - p) + q * kappa * kappa * (p2 - p);
        smooth + 2.0 * jump * covariance + jump * jump * p * (1.0 - p)
    }

    pub fn draw(&self, treated: &[bool], rng: &mut Stream) -> Vec<f64> {
        let Response { quadratic, threshold, noise_sd, rate, .. } = self.response;
        let influences = match rate {
            Some(_) => self.draw_influences(treated, rng),
            None => (0..treated.len()).map(|node| self.kappa(node, treated)).collect(),
        };
        let outcome = |(node, s): (usize, f64)| {
            let own = self.mu[node] + self.tau[node] * f64::from(treated[node]);
            let jump = threshold.map_or(0.0, |threshold| threshold.jump_at(s));
            own + (self.gamma[node] + quadratic * s) * s
                + jump
                + noise_sd * rng.sample::<f64, _>(StandardNormal)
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

impl Threshold {
    /// Forgives the rounding in a sum of weights, which depends on their order.
    fn jump_at(self, influence: f64) -> f64 {
        if influence >= self.at * (1.0 - 1e-12) { self.jump } else { 0.0 }
    }
}

pub fn poisson(rate: f64, rng: &mut Stream) -> f64 {
    Poisson::new(rate).map_or(0.0, |counts| rng.sample(counts))
}

/// P(S >= at).
fn poisson_tail(rate: f64, at: f64) -> f64 {
    match (at > 0.0, rate > 0.0) {
        (false, _) => 1.0,
        (true, false) => 0.0,
        (true, true) => gamma_lr(at.ceil(), rate),
    }
}
