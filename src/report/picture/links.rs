//! The edges among the nodes that a picture shows.

use foldhash::HashMap;
use indexmap::IndexSet;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::network::Network;

/// Strengths on the figure's scale from 0 to 1.
const FAINT: f64 = 0.1;
const USUAL: f64 = 0.3;
const OF_CHOSEN_NODE: f64 = 0.6;

/// Between two nodes, by their positions among those shown.
#[derive(Clone, Copy)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub weight: f64,
}

/// An undirected tie is listed once.
pub fn edges_among(network: &Network, shown: &IndexSet<usize>) -> Vec<Edge> {
    let mut edges = Vec::new();
    for (from, &node) in shown.iter().enumerate() {
        for (followee, weight) in network.row(node) {
            let to = shown.get_index_of(&followee).filter(|&to| network.is_directed() || from < to);
            edges.extend(to.map(|to| Edge { from, to, weight }));
        }
    }
    edges
}

/// Whether some edge is not returned.
pub fn any_one_way(edges: &[Edge]) -> bool {
    let ends: IndexSet<(usize, usize)> = edges.iter().map(|edge| (edge.from, edge.to)).collect();
    ends.iter().any(|&(from, to)| !ends.contains(&(to, from)))
}

/// At most `most` of the edges: those of chosen nodes first, and otherwise a random sample.
pub fn sample(mut edges: Vec<Edge>, is_chosen: &[bool], most: usize) -> Vec<Edge> {
    if edges.len() > most {
        edges.shuffle(&mut ChaCha8Rng::seed_from_u64(1));
        edges.sort_by_key(|edge| !(is_chosen[edge.from] || is_chosen[edge.to]));
        edges.truncate(most);
    }
    edges
}

/// The edges as links between a figure's rows. `rows` gives each row's panel and the position of
/// its node. The edges of chosen nodes stand out or, if none are chosen, the heavier ones.
pub fn between_rows(
    edges: &[Edge],
    rows: &[(usize, usize)],
    is_chosen_row: &[bool],
) -> Vec<(usize, usize, f64)> {
    let row_of: HashMap<(usize, usize), usize> = rows.iter().copied().zip(0..).collect();
    let panels = rows.iter().map(|(panel, _)| panel + 1).max().unwrap_or(0);
    let has_chosen = is_chosen_row.contains(&true);
    let heaviest = edges.iter().map(|edge| edge.weight.abs()).fold(0.0, f64::max);
    let is_weighted = edges.iter().any(|edge| edge.weight.abs() < heaviest);

    let link = |panel: usize, edge: &Edge| {
        let from = *row_of.get(&(panel, edge.from))?;
        let to = *row_of.get(&(panel, edge.to))?;
        let strength = match (has_chosen, is_weighted) {
            (true, _) if is_chosen_row[from] || is_chosen_row[to] => OF_CHOSEN_NODE,
            (true, _) => FAINT,
            (false, true) => (edge.weight.abs() / heaviest).sqrt(),
            (false, false) => USUAL,
        };
        Some((from, to, strength))
    };
    (0..panels).flat_map(|panel| edges.iter().filter_map(move |edge| link(panel, edge))).collect()
}
