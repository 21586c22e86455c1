//! Regular grids.

use schemars::JsonSchema;
use serde::Deserialize;

use super::{Generate, check_size};
use crate::error::{Result, require};
use crate::network::Network;
use crate::numeric::random::Stream;

/// Each node is tied to those above, below and beside it.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Lattice {
    rows: usize,
    columns: usize,
}

impl Generate for Lattice {
    fn check(&self) -> Result<()> {
        let nodes = self.rows.saturating_mul(self.columns);
        require(
            (2..u32::MAX as usize).contains(&nodes),
            "rows",
            "times `columns` must lie between 2 and 4 billion",
        )?;
        check_size(nodes, 4.0 * nodes as f64)
    }

    fn draw(&self, _: &mut Stream) -> Network {
        let (nodes, width) = ((self.rows * self.columns) as u32, self.columns as u32);
        let across = (1..nodes).filter(|node| node % width != 0).map(|node| (node - 1, node));
        let down = (width..nodes).map(|node| (node - width, node));
        Network::from_edges(nodes as usize, across.chain(down).collect(), false)
    }
}
