//! Networks whose pairs are independent: Erdős–Rényi, stochastic block and dyad models.

use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::shared::{Drawn, Generate, check_size, finish, successes};
use crate::error::{Result, require, require_probability};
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

    fn generate(&self, rng: &mut Stream) -> Drawn {
        let mut edges = Vec::new();
        successes(rng, 0..self.nodes, 0..self.nodes, self.probability, |from, to| {
            if from < to || (self.directed && from > to) {
                edges.push((from as u32, to as u32));
            }
        });
        finish(rng, self.nodes, edges, self.directed, self.followees_if_none).into()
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

    fn generate(&self, rng: &mut Stream) -> Drawn {
        let block_of = |node: usize| match self.sizes {
            Sizes::Random => rng.random_range(0..self.blocks as u32),
            Sizes::Equal => (node * self.blocks / self.nodes) as u32,
        };
        let blocks: Vec<u32> = (0..self.nodes).map(block_of).collect();

        let mut edges = self.edges(&blocks, rng);
        if self.mirrored {
            let upward = edges.into_iter().filter(|(from, to)| from < to);
            edges = upward.flat_map(|(from, to)| [(from, to), (to, from)]).collect();
        }

        Drawn {
            network: finish(rng, self.nodes, edges, self.directed, self.followees_if_none),
            columns: vec![("block", blocks.into_iter().map(|block| f64::from(block + 1)).collect())],
        }
    }
}

impl Block {
    /// With the nodes sorted by block, each block's edges lie in three rectangles of the matrix.
    fn edges(&self, blocks: &[u32], rng: &mut Stream) -> Vec<(u32, u32)> {
        let mut sorted: Vec<u32> = (0..self.nodes as u32).collect();
        sorted.sort_by_key(|&node| blocks[node as usize]);

        let mut edges = Vec::new();
        let mut start = 0;
        for members in sorted.chunk_by(|&a, &b| blocks[a as usize] == blocks[b as usize]) {
            let end = start + members.len();
            let mut needs_edge = vec![self.mirrored; members.len()];

            let rectangles =
                [(0..start, self.between), (start..end, self.within), (end..self.nodes, self.between)];
            for (targets, probability) in rectangles {
                successes(rng, start..end, targets, probability, |from, to| {
                    needs_edge[from - start] &= !(start..end).contains(&to);
                    if from < to || (self.directed && from > to) {
                        edges.push((sorted[from], sorted[to]));
                    }
                });
            }

            for (&member, _) in members.iter().zip(needs_edge).filter(|&(_, needs_edge)| needs_edge) {
                edges.push((member, members[rng.random_range(0..members.len() as u32) as usize]));
            }
            start = end;
        }
        edges
    }
}

/// Each pair of nodes is, independently, tied both ways, tied one way or not tied.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Dyad {
    nodes: usize,
    /// The probability that i and j follow each other.
    mutual: f64,
    /// The probability that i follows j and is not followed back. The reverse is as likely.
    one_way: f64,
    /// A node that follows nobody is given this many random followees.
    #[serde(default)]
    followees_if_none: usize,
}

impl Dyad {
    fn probability_of_a_tie(&self) -> f64 {
        self.mutual + 2.0 * self.one_way
    }
}

impl Generate for Dyad {
    fn check(&self) -> Result<()> {
        require_probability("mutual", self.mutual)?;
        require_probability("one_way", self.one_way)?;
        require(self.probability_of_a_tie() <= 1.0, "mutual", "plus twice `one_way` must be at most 1")?;

        let n = self.nodes as f64;
        check_size(self.nodes, n * (n * self.probability_of_a_tie() + self.followees_if_none as f64))
    }

    fn generate(&self, rng: &mut Stream) -> Drawn {
        let mut tied = Vec::new();
        successes(rng, 0..self.nodes, 0..self.nodes, self.probability_of_a_tie(), |low, high| {
            if low < high {
                tied.push((low as u32, high as u32));
            }
        });

        // Upward ties come first in the range of the draw, then mutual ones, then downward ones.
        let mut edges = Vec::with_capacity(2 * tied.len());
        for (low, high) in tied {
            let draw = rng.random::<f64>() * self.probability_of_a_tie();
            if draw < self.one_way + self.mutual {
                edges.push((low, high));
            }
            if draw >= self.one_way {
                edges.push((high, low));
            }
        }
        finish(rng, self.nodes, edges, true, self.followees_if_none).into()
    }
}
