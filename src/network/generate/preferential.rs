//! Preferential attachment (Barabási and Albert, 1999).

use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::shared::{Drawn, Generate, check_size};
use crate::error::{Result, require};
use crate::network::Network;
use crate::numeric::random::Stream;

/// The first `edges_per_node + 1` nodes are all tied. Each later one ties to earlier nodes, chosen in
/// proportion to their numbers of ties.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PreferentialAttachment {
    nodes: usize,
    /// The ties that each new node makes.
    edges_per_node: usize,
    /// Makes the later node of each tie follow the earlier, and not the reverse.
    #[serde(default)]
    directed: bool,
}

impl Generate for PreferentialAttachment {
    fn check(&self) -> Result<()> {
        require(
            (1..self.nodes).contains(&self.edges_per_node),
            "edges_per_node",
            "must be at least 1 and less than `nodes`",
        )?;
        check_size(self.nodes, 2.0 * self.nodes as f64 * self.edges_per_node as f64)
    }

    fn generate(&self, rng: &mut Stream) -> Drawn {
        let founders = self.edges_per_node as u32 + 1;
        let mut ties: Vec<(u32, u32)> =
            (1..founders).flat_map(|node| (0..node).map(move |earlier| (node, earlier))).collect();
        let mut last_chosen_by = vec![0; self.nodes];

        for node in founders..self.nodes as u32 {
            let earlier_ties = ties.len();
            while ties.len() < earlier_ties + self.edges_per_node {
                // An end of a uniformly chosen tie is a node chosen in proportion to its degree.
                let tie = ties[rng.random_range(0..earlier_ties as u64) as usize];
                let chosen = if rng.random() { tie.0 } else { tie.1 };
                if last_chosen_by[chosen as usize] != node {
                    last_chosen_by[chosen as usize] = node;
                    ties.push((node, chosen));
                }
            }
        }
        Network::from_edges(self.nodes, ties, self.directed).into()
    }
}
