//! What every generator is, and the draws that several share.

use std::ops::Range;

use rand::RngExt;
use rand::seq::index;
use rand_distr::Exp1;

use crate::error::{Result, require};
use crate::network::Network;
use crate::numeric::random::Stream;
use crate::system::limits::require_memory;

pub trait Generate {
    /// Refuses impossible settings, and sizes that memory cannot hold.
    fn check(&self) -> Result<()>;

    fn generate(&self, rng: &mut Stream) -> Drawn;

    /// False if the network is always the same, and the stream is left untouched.
    fn is_random(&self) -> bool {
        true
    }

    #[cfg(test)]
    fn draw(&self, rng: &mut Stream) -> Network {
        self.generate(rng).network
    }
}

/// A network, with what decided its ties.
pub struct Drawn {
    pub network: Network,
    /// A value for each node, such as its block.
    pub columns: Vec<(&'static str, Vec<f64>)>,
}

impl From<Network> for Drawn {
    fn from(network: Network) -> Self {
        Self { network, columns: Vec::new() }
    }
}

pub fn check_size(nodes: usize, expected_edges: f64) -> Result<()> {
    require((2..u32::MAX as usize).contains(&nodes), "nodes", "must lie between 2 and 4 billion")?;
    require_memory(64.0 * nodes as f64 + 32.0 * expected_edges, "this network")
}

/// Visits `count` distinct nodes other than `node`, or all of them if there are fewer.
pub fn others(rng: &mut Stream, nodes: usize, node: usize, count: usize, mut visit: impl FnMut(u32)) {
    const FEW: usize = 11;

    let choices = nodes - 1;
    let count = count.min(choices);
    let mut visit = |other: u32| visit(other + u32::from(other >= node as u32));
    if count > FEW {
        return index::sample(rng, choices, count).into_iter().for_each(|other| visit(other as u32));
    }

    // Floyd's method (Bentley and Floyd, 1987), on the stack: most nodes have few neighbours.
    let mut drawn = [0; FEW];
    for (at, last) in ((choices - count) as u32..choices as u32).enumerate() {
        drawn[at] = rng.random_range(0..=last);
        if let Some(repeat) = drawn[..at].iter().position(|&earlier| earlier == drawn[at]) {
            drawn[repeat] = last;
        }
    }
    drawn[..count].iter().for_each(|&other| visit(other));
}

/// Builds the network, first giving `followees` random ones to each node that follows nobody.
pub fn finish(
    rng: &mut Stream,
    nodes: usize,
    mut edges: Vec<(u32, u32)>,
    directed: bool,
    followees: usize,
) -> Network {
    if followees > 0 {
        let mut follows = vec![false; nodes];
        for &(from, to) in &edges {
            follows[from as usize] = true;
            follows[to as usize] |= !directed;
        }
        for node in (0..nodes).filter(|&node| !follows[node]) {
            others(rng, nodes, node, followees, |to| edges.push((node as u32, to)));
        }
    }
    Network::from_edges(nodes, edges, directed)
}

/// Visits each cell of a rectangle with the given probability, skipping geometric gaps between
/// visits (Batagelj and Brandes, 2005).
pub fn successes(
    rng: &mut Stream,
    rows: Range<usize>,
    columns: Range<usize>,
    probability: f64,
    mut visit: impl FnMut(usize, usize),
) {
    if probability <= 0.0 {
        return;
    }

    let cells = rows.len() * columns.len();
    let mean_gap = -1.0 / libm::log1p(-probability);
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
