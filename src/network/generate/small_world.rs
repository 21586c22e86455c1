//! Small worlds (Watts and Strogatz, 1998).

use foldhash::HashSet;
use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::shared::{Drawn, Generate, check_size};
use crate::error::{Result, require, require_probability};
use crate::network::Network;
use crate::numeric::random::Stream;

/// An undirected ring in which each node is tied to its nearest, with some ties then moved at random.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SmallWorld {
    nodes: usize,
    /// Each node's number of neighbours on the ring: an even number.
    degree: usize,
    /// The probability that a tie's far end moves to a random node.
    rewiring: f64,
}

impl Generate for SmallWorld {
    fn check(&self) -> Result<()> {
        require_probability("rewiring", self.rewiring)?;
        require(
            self.degree.is_multiple_of(2) && self.degree < self.nodes,
            "degree",
            "must be even and less than `nodes`",
        )?;
        check_size(self.nodes, self.nodes as f64 * self.degree as f64)
    }

    fn generate(&self, rng: &mut Stream) -> Drawn {
        let n = self.nodes;
        let ring = |step| (0..n).map(move |node| (node as u32, ((node + step) % n) as u32));
        let mut edges: Vec<(u32, u32)> = (1..=self.degree / 2).flat_map(ring).collect();
        let tie = |a: u32, b: u32| (a.min(b), a.max(b));
        let mut ties: HashSet<(u32, u32)> = edges.iter().map(|&(a, b)| tie(a, b)).collect();
        let mut degrees = vec![self.degree; n];

        for (near, far) in &mut edges {
            if !rng.random_bool(self.rewiring) || degrees[*near as usize] == n - 1 {
                continue;
            }
            let stranger = loop {
                let node = rng.random_range(0..n as u32);
                if node != *near && ties.insert(tie(*near, node)) {
                    break node;
                }
            };

            ties.remove(&tie(*near, *far));
            degrees[*far as usize] -= 1;
            degrees[stranger as usize] += 1;
            *far = stranger;
        }
        Network::from_edges(n, edges, false).into()
    }
}
