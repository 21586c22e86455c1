//! The search for an assignment that gives the linear model's gamma the least variance.

use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::uniform;
use crate::error::{Result, require, require_positive};
use crate::models::peer_effects::graph::{Graph, check_rate};
use crate::numeric::random::Stream;

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Search {
    /// The number of nodes to treat.
    pub treated: usize,
    /// The Poisson rate of an edge of weight 1.
    pub rate: f64,
    /// A guess at gamma.
    gamma: f64,
    /// A guess at the noise's standard deviation.
    noise_sd: f64,
    /// How many swaps of a treated for an untreated node to try. By default 30 per node, up to a million.
    swaps: Option<usize>,
}

impl Default for Search {
    fn default() -> Self {
        Self { treated: 0, rate: 1.0, gamma: 0.5, noise_sd: 1.0, swaps: None }
    }
}

impl Search {
    pub fn check(&self) -> Result<()> {
        require(self.treated > 0, "treated", "must be given, and be at least 1")?;
        require_positive("noise_sd", self.noise_sd)?;

        let signal = (self.gamma / self.noise_sd).abs();
        require(signal <= 1e6, "gamma", "must be at most a million times `noise_sd`")?;
        require(self.swaps.is_none_or(|swaps| swaps <= 100_000_000), "swaps", "must be at most 100 million")?;
        check_rate(self.rate)
    }

    pub fn swaps(&self, graph: &Graph) -> usize {
        self.swaps.unwrap_or((30 * graph.nodes()).min(1_000_000))
    }

    /// From a random start, keeps each random swap that adds information.
    pub fn draw(&self, graph: &Graph, rng: &mut Stream) -> Vec<bool> {
        let start = uniform::complete(graph.nodes(), self.treated, rng);
        let (mut treated, mut untreated): (Vec<usize>, Vec<usize>) =
            (0..graph.nodes()).partition(|&node| start[node]);

        let mut information = Information::new(self, graph, start);
        let mut best = information.precision();
        for _ in 0..self.swaps(graph) {
            let leaving = rng.random_range(0..treated.len() as u32) as usize;
            let joining = rng.random_range(0..untreated.len() as u32) as usize;

            let before = information.sums;
            information.flip(treated[leaving]);
            information.flip(untreated[joining]);

            let precision = information.precision();
            if precision > best {
                best = precision;
                std::mem::swap(&mut treated[leaving], &mut untreated[joining]);
            } else {
                information.flip_without_sums(treated[leaving]);
                information.flip_without_sums(untreated[joining]);
                information.sums = before;
            }
        }
        information.treated
    }
}

/// Fisher's information on gamma, in units of sigma, taking S as normal with variance kappa.
///
/// With phi = 1 + gamma^2 kappa, the other parameters profile out to leave three weighted sums of
/// squares of kappa about its mean.
pub struct Information<'a> {
    graph: &'a Graph,
    rate: f64,
    /// (gamma / sigma)^2.
    signal: f64,
    treated: Vec<bool>,
    kappa: Vec<f64>,
    sums: Sums,
}

#[derive(Clone, Copy, Default)]
struct Sums {
    /// From the outcome's mean: in the untreated and in the treated, with weights 1 / phi.
    by_treatment: [WeightedSquares; 2],
    /// From the outcome's variance: in all nodes, with weights 1 / phi^2.
    of_variance: WeightedSquares,
}

/// The sums of w, w x and w x^2.
#[derive(Clone, Copy, Default)]
struct WeightedSquares {
    weight: f64,
    values: f64,
    squares: f64,
}

impl WeightedSquares {
    fn add(&mut self, weight: f64, value: f64) {
        self.weight += weight;
        self.values += weight * value;
        self.squares += weight * value * value;
    }

    fn about_mean(self) -> f64 {
        self.squares - self.values * self.values / self.weight
    }
}

impl<'a> Information<'a> {
    pub fn new(search: &Search, graph: &'a Graph, treated: Vec<bool>) -> Self {
        let mut information = Self {
            graph,
            rate: search.rate,
            signal: (search.gamma / search.noise_sd).powi(2),
            kappa: graph.expected_influence(&treated, search.rate),
            treated,
            sums: Sums::default(),
        };
        for node in 0..graph.nodes() {
            information.count(node, 1.0);
        }
        information
    }

    /// sigma^2 over the gamma entry of the inverse information.
    pub fn precision(&self) -> f64 {
        let [untreated, treated] = self.sums.by_treatment;
        let from_mean = untreated.about_mean() + treated.about_mean();
        from_mean + 2.0 * self.signal * self.sums.of_variance.about_mean()
    }

    /// Adds a node to the sums, or with `sign` -1 takes it out.
    fn count(&mut self, node: usize, sign: f64) {
        let kappa = self.kappa[node];
        let weight = 1.0 / (1.0 + self.signal * kappa);

        self.sums.by_treatment[usize::from(self.treated[node])].add(sign * weight, kappa);
        self.sums.of_variance.add(sign * weight * weight, kappa);
    }

    /// What changing a node's treatment adds to the kappa of a neighbour, for an edge of weight 1.
    fn change_in_rate(&self, node: usize) -> f64 {
        if self.treated[node] { -self.rate } else { self.rate }
    }

    /// Changes a node's treatment.
    fn flip(&mut self, node: usize) {
        let change = self.change_in_rate(node);

        self.count(node, -1.0);
        self.treated[node] = !self.treated[node];
        self.count(node, 1.0);

        for (neighbour, weight) in self.graph.network.row(node) {
            self.count(neighbour, -1.0);
            self.kappa[neighbour] += change * weight;
            self.count(neighbour, 1.0);
        }
    }

    /// For undoing a flip, when the caller has the sums from before it.
    fn flip_without_sums(&mut self, node: usize) {
        let change = self.change_in_rate(node);
        self.treated[node] = !self.treated[node];

        for (neighbour, weight) in self.graph.network.row(node) {
            self.kappa[neighbour] += change * weight;
        }
    }
}
