//! Networks with given expected degrees (Chung and Lu, 2002).

use rand::RngExt;
use rand_distr::Exp1;
use schemars::JsonSchema;
use serde::Deserialize;

use super::shared::{Drawn, Generate, check_size};
use crate::error::{Result, require};
use crate::network::Network;
use crate::numeric::random::Stream;

/// Nodes i and j are tied with probability min(1, w_i w_j / sum of w), undirected, where w_i is
/// proportional to i^(-1 / (exponent - 1)).
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ChungLu {
    nodes: usize,
    /// The mean of w. The mean degree is a little lower, as no probability passes 1.
    degree: f64,
    /// Of the power law that the degrees follow.
    exponent: f64,
}

impl Generate for ChungLu {
    fn check(&self) -> Result<()> {
        require(self.exponent > 1.0, "exponent", "must be above 1")?;
        let n = self.nodes as f64;
        require(self.degree > 0.0 && self.degree < n, "degree", "must lie between 0 and `nodes`")?;
        check_size(self.nodes, n * self.degree)
    }

    /// Along a row the probabilities fall, so the last one bounds the rest: skip a geometric gap at
    /// that bound, then thin (Miller and Hagberg, 2011).
    fn generate(&self, rng: &mut Stream) -> Drawn {
        let n = self.nodes;
        let shape: Vec<f64> = (1..=n).map(|i| libm::pow(i as f64, -1.0 / (self.exponent - 1.0))).collect();
        let scale = self.degree * n as f64 / shape.iter().sum::<f64>().powi(2);

        let mut edges = Vec::new();
        for from in 0..n - 1 {
            let probability = |to: usize| (scale * shape[from] * shape[to]).min(1.0);
            let mut to = from + 1;
            let mut bound = probability(to);

            while bound > 0.0 {
                to = to.saturating_add((rng.sample::<f64, _>(Exp1) / -libm::log1p(-bound)) as usize);
                if to >= n {
                    break;
                }
                if rng.random::<f64>() * bound < probability(to) {
                    edges.push((from as u32, to as u32));
                }
                bound = probability(to);
                to += 1;
            }
        }
        Network::from_edges(n, edges, false).into()
    }
}
