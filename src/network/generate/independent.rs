//! Networks whose edges are independent: Erdős–Rényi and stochastic block models.

use std::ops::Range;

use rand::RngExt;
use rand_distr::Exp1;
use schemars::JsonSchema;
use serde::Deserialize;

use super::{Generate, check_size, finish};
use crate::error::{Result, require, require_probability};
use crate::network::Network;
use crate::numeric::random::Stream;
use crate::yaml::defaults::yes;

/// Every edge has the same probability.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ErdosRenyi {
    nodes: usize,
    probability: f64,
    #[serde(default = "yes")]
    directed: bool,
    /// A node that follows nobody is given this many random followees.
    #[serde(default)]
    followees_if_none: usize,
}

/// Edges have one probability within blocks and another between them.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Block {
    nodes: usize,
    blocks: usize,
    within: f64,
    between: f64,
    #[serde(default)]
    sizes: Sizes,
    #[serde(default = "yes")]
    directed: bool,
    /// A node that follows nobody is given this many random followees.
    #[serde(default)]
    followees_if_none: usize,
    /// The variant of Zhu and Pan (2020). A node with no edge in its block gets one; edges from lower to
    /// higher nodes are then made mutual and the rest dropped. Only `followees_if_none` adds one-way edges.
    #[serde(default)]
    mirrored: bool,
}

#[derive(Debug, Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Sizes {
    /// Each node joins a block uniformly at random.
    #[default]
    Random,
    /// Consecutive runs of nodes, as equal as can be.
    Equal,
}

impl Generate for ErdosRenyi {
    fn check(&self) -> Result<()> {
        require_probability("probability", self.probability)?;
        let n = self.nodes as f64;
        check_size(self.nodes, n * (n * self.probability + self.followees_if_none as f64))
    }

    fn draw(&self, rng: &mut Stream) -> Network {
        let mut edges = Vec::new();
        successes(rng, 0..self.nodes, 0..self.nodes, self.probability, |from, to| {
            if from < to || (self.directed && from > to) {
                edges.push((from as u32, to as u32));
            }
        });
        finish(rng, self.nodes, edges, self.directed, self.followees_if_none)
    }
}

impl Generate for Block {
    fn check(&self) -> Result<()> {
        require_probability("within", self.within)?;
        require_probability("between", self.between)?;
        require((1..=self.nodes).contains(&self.blocks), "blocks", "must lie between 1 and `nodes`")?;
        require(self.directed || !self.mirrored, "mirrored", "needs a directed network")?;
        let n = self.nodes as f64;
        let degree = n * (self.within / self.blocks as f64 + self.between);
        check_size(self.nodes, n * (degree + self.followees_if_none as f64))
    }

    fn draw(&self, rng: &mut Stream) -> Network {
        let n = self.nodes;
        let block_of = |node: usize| match self.sizes {
            Sizes::Random => rng.random_range(0..self.blocks as u32),
            Sizes::Equal => (node * self.blocks / n) as u32,
        };
        let mut members: Vec<(u32, u32)> = (0..n).map(block_of).zip(0..).collect();
        members.sort_unstable();
        let (mut edges, mut start) = (Vec::new(), 0);
        for block in members.chunk_by(|a, b| a.0 == b.0) {
            let end = start + block.len();
            let mut alone = vec![self.mirrored; block.len()];
            for (targets, probability) in
                [(0..start, self.between), (start..end, self.within), (end..n, self.between)]
            {
                successes(rng, start..end, targets, probability, |from, to| {
                    alone[from - start] &= !(start..end).contains(&to);
                    if from < to || (self.directed && from > to) {
                        edges.push((members[from].1, members[to].1));
                    }
                });
            }
            for (member, _) in block.iter().zip(alone).filter(|&(_, alone)| alone) {
                edges.push((member.1, block[rng.random_range(0..block.len() as u32) as usize].1));
            }
            start = end;
        }
        if self.mirrored {
            edges = edges
                .into_iter()
                .filter(|(from, to)| from < to)
                .flat_map(|(a, b)| [(a, b), (b, a)])
                .collect();
        }
        finish(rng, n, edges, self.directed, self.followees_if_none)
    }
}

/// Visits each cell of a rectangle with the given probability, skipping geometric gaps between
/// visits (Batagelj and Brandes, 2005).
fn successes(
    rng: &mut Stream,
    rows: Range<usize>,
    columns: Range<usize>,
    probability: f64,
    mut visit: impl FnMut(usize, usize),
) {
    if probability <= 0.0 {
        return;
    }
    let (cells, mean_gap) = (rows.len() * columns.len(), -1.0 / libm::log1p(-probability));
    let mut cell: usize = 0;
    loop {
        cell = cell.saturating_add((rng.sample::<f64, _>(Exp1) * mean_gap) as usize);
        if cell >= cells {
            return;
        }
        visit(rows.start + cell / columns.len(), columns.start + cell % columns.len());
        cell += 1;
    }
}
