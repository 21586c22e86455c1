//! The search for an assignment that gives the linear model's gamma the least variance.

use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::error::{Result, require, require_positive};
use crate::models::peer_effects::graph::{Graph, check_rate};
use crate::numeric::random::Stream;

#[derive(Debug, Clone, Deserialize, JsonSchema)]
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
        require(
            (self.gamma / self.noise_sd).abs() <= 1e6,
            "gamma",
            "must be at most a million times `noise_sd`",
        )?;
        require(self.swaps.is_none_or(|swaps| swaps <= 100_000_000), "swaps", "must be at most 100 million")?;
        check_rate(self.rate)
    }

    pub fn swaps(&self, graph: &Graph) -> usize {
        self.swaps.unwrap_or((30 * graph.nodes()).min(1_000_000))
    }

    /// From a random start, keeps each random swap that adds information.
    pub fn draw(&self, graph: &Graph, rng: &mut Stream) -> Vec<bool> {
        let mut state = self.information(graph, super::complete(graph.nodes(), self.treated, rng));
        let (mut inside, mut outside): (Vec<usize>, Vec<usize>) =
            (0..graph.nodes()).partition(|&node| state.treated[node]);
        let mut best = state.precision();
        for _ in 0..self.swaps(graph) {
            let [a, b] = [inside.len(), outside.len()].map(|size| rng.random_range(0..size as u32) as usize);
            let (pair, before) = ([inside[a], outside[b]], state.sums);
            pair.into_iter().for_each(|node| state.flip::<true>(node));
            if state.precision() > best {
                best = state.precision();
                std::mem::swap(&mut inside[a], &mut outside[b]);
            } else {
                pair.into_iter().for_each(|node| state.flip::<false>(node));
                state.sums = before;
            }
        }
        state.treated
    }

    pub(super) fn information<'a>(&self, graph: &'a Graph, treated: Vec<bool>) -> Information<'a> {
        let indicator: Vec<f64> = treated.iter().map(|&treated| self.rate * f64::from(treated)).collect();
        let mut state = Information {
            graph,
            rate: self.rate,
            signal: (self.gamma / self.noise_sd).powi(2),
            kappa: graph.network.multiply(&indicator),
            treated,
            sums: [[0.0; 3]; 3],
        };
        (0..graph.nodes()).for_each(|node| state.count(node, 1.0));
        state
    }
}

/// Fisher's information on gamma, in units of sigma, taking S as normal with variance kappa.
///
/// With phi = 1 + gamma^2 kappa, the other parameters profile out to leave three weighted sums of
/// squares of kappa about its mean: in the untreated and in the treated with weights 1 / phi, from the
/// outcome's mean, and in all nodes with weights 2 gamma^2 / phi^2, from its variance.
pub(super) struct Information<'a> {
    graph: &'a Graph,
    rate: f64,
    /// (gamma / sigma)^2.
    signal: f64,
    treated: Vec<bool>,
    kappa: Vec<f64>,
    /// For each of the three, the sums of w, w kappa and w kappa^2.
    sums: [[f64; 3]; 3],
}

impl Information<'_> {
    /// sigma^2 over the gamma entry of the inverse information.
    pub fn precision(&self) -> f64 {
        let squares = self.sums.map(|[weight, first, second]| second - first * first / weight);
        squares[0] + squares[1] + 2.0 * self.signal * squares[2]
    }

    fn count(&mut self, node: usize, sign: f64) {
        let kappa = self.kappa[node];
        let weight = 1.0 / (1.0 + self.signal * kappa);
        for (group, weight) in [(usize::from(self.treated[node]), sign * weight), (2, sign * weight * weight)]
        {
            let sums = &mut self.sums[group];
            *sums = [sums[0] + weight, sums[1] + weight * kappa, sums[2] + weight * kappa * kappa];
        }
    }

    /// Changes a node's treatment. Without `COUNT`, the caller restores the sums.
    fn flip<const COUNT: bool>(&mut self, node: usize) {
        let change = if self.treated[node] { -self.rate } else { self.rate };
        self.alter::<COUNT>(node, |state| state.treated[node] ^= true);
        for (neighbour, weight) in self.graph.network.row(node) {
            self.alter::<COUNT>(neighbour, |state| state.kappa[neighbour] += change * weight);
        }
    }

    fn alter<const COUNT: bool>(&mut self, node: usize, change: impl FnOnce(&mut Self)) {
        if COUNT {
            self.count(node, -1.0);
        }
        change(self);
        if COUNT {
            self.count(node, 1.0);
        }
    }
}
