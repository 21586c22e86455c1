//! Regular grids.

use schemars::JsonSchema;
use serde::Deserialize;

use super::shared::{Drawn, Generate, check_size};
use crate::error::{Result, require};
use crate::network::Network;
use crate::numeric::random::Stream;

/// Each node is tied to those around it on a grid.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Lattice {
    rows: usize,
    columns: usize,
    #[serde(default)]
    neighbours: Contiguity,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "LatticeNeighbours")]
enum Contiguity {
    /// The four above, below and beside.
    #[default]
    Rook,
    /// Those, and the four at the corners.
    Queen,
}

impl Generate for Lattice {
    fn check(&self) -> Result<()> {
        let nodes = self.rows.saturating_mul(self.columns);
        require(
            (2..u32::MAX as usize).contains(&nodes),
            "rows",
            "times `columns` must lie between 2 and 4 billion",
        )?;
        let degree = if self.neighbours == Contiguity::Queen { 8.0 } else { 4.0 };
        check_size(nodes, degree * nodes as f64)
    }

    fn is_random(&self) -> bool {
        false
    }

    fn generate(&self, _: &mut Stream) -> Drawn {
        let nodes = (self.rows * self.columns) as u32;
        let width = self.columns as u32;

        let mut edges = Vec::new();
        for node in 0..nodes {
            let has_left = node % width > 0;
            let has_right = node % width + 1 < width;
            edges.extend(has_left.then(|| (node - 1, node)));

            let Some(above) = node.checked_sub(width) else { continue };
            edges.push((above, node));
            if self.neighbours == Contiguity::Queen {
                edges.extend(has_left.then(|| (above - 1, node)));
                edges.extend(has_right.then(|| (above + 1, node)));
            }
        }

        Drawn {
            network: Network::from_edges(nodes as usize, edges, false),
            columns: vec![
                ("row", (0..nodes).map(|node| f64::from(node / width + 1)).collect()),
                ("column", (0..nodes).map(|node| f64::from(node % width + 1)).collect()),
            ],
        }
    }
}
