//! Random geometric graphs.

use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::shared::{Drawn, Generate, check_size};
use crate::error::{Result, require_positive};
use crate::network::Network;
use crate::numeric::random::Stream;

/// Nodes lie uniformly in the unit square, and those within `radius` of each other are tied.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Geometric {
    nodes: usize,
    radius: f64,
}

impl Generate for Geometric {
    fn check(&self) -> Result<()> {
        require_positive("radius", self.radius)?;

        let n = self.nodes as f64;
        let share_within = (std::f64::consts::PI * self.radius * self.radius).min(1.0);
        check_size(self.nodes, n * n * share_within)
    }

    fn generate(&self, rng: &mut Stream) -> Drawn {
        let x: Vec<f64> = (0..self.nodes).map(|_| rng.random()).collect();
        let y: Vec<f64> = (0..self.nodes).map(|_| rng.random()).collect();

        Drawn {
            network: Network::from_edges(self.nodes, self.close_pairs(&x, &y), false),
            columns: vec![("position_x", x), ("position_y", y)],
        }
    }
}

impl Geometric {
    /// The square is cut into cells at least `radius` wide, so a node's ties lie in the nine around it.
    fn close_pairs(&self, x: &[f64], y: &[f64]) -> Vec<(u32, u32)> {
        let side = ((1.0 / self.radius) as usize).clamp(1, self.nodes.isqrt());
        let cell = |coordinate: f64| ((coordinate * side as f64) as usize).min(side - 1);
        let around = |coordinate: f64| cell(coordinate).saturating_sub(1)..(cell(coordinate) + 2).min(side);

        let mut earlier: Vec<Vec<u32>> = vec![Vec::new(); side * side];
        let mut pairs = Vec::new();
        for node in 0..self.nodes {
            let is_close = |other: &&u32| {
                let across = x[node] - x[**other as usize];
                let up = y[node] - y[**other as usize];
                across * across + up * up <= self.radius * self.radius
            };
            for row in around(y[node]) {
                let candidates = around(x[node]).flat_map(|column| &earlier[row * side + column]);
                pairs.extend(candidates.filter(is_close).map(|&other| (other, node as u32)));
            }
            earlier[cell(y[node]) * side + cell(x[node])].push(node as u32);
        }
        pairs
    }
}
