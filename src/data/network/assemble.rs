//! The rules that make a network of listed edges, each stated in a note when it applies.

use super::edges::{Direction, Edges};
use super::settings::NetworkSource;
use super::summary;
use crate::data::dataset::Dataset;
use crate::data::file::{File, quoted};
use crate::data::ids::some_ids;
use crate::data::join::LEFT_OUT;
use crate::error::Result;
use crate::network::Network;
use crate::numeric::sparse::Sparse;
use crate::text::count;

/// A file's edges, and what the study says of them.
pub struct Listing<'a> {
    pub file: File,
    pub source: &'a NetworkSource,
    pub edges: Edges,
    /// Unused values that would serve as weights: what they are, and their name.
    pub likely_weights: Option<(String, String)>,
}

/// The edges that a file lists and the network does not have.
#[derive(Default)]
struct Losses {
    repeats: usize,
    loops: usize,
    zeros: usize,
    with_dropped: usize,
    /// The nodes that followed a dropped one.
    lost_followee: Vec<bool>,
}

impl Listing<'_> {
    /// `nodes` gives the position in `data` of each of the file's ids.
    pub fn into_network(mut self, nodes: &[u32], data: &Dataset, notes: &mut Vec<String>) -> Result<Network> {
        let says_undirected = self.edges.direction == Some(Direction::Undirected);
        let is_directed = self.source.directed.unwrap_or(!says_undirected);
        let runs_both_ways = says_undirected || !is_directed;
        let is_weighted = self.source.values().is_some();

        let mut losses = self.renumber(nodes, data.nodes(), runs_both_ways);
        let pairs = std::mem::take(&mut self.edges.pairs);
        let weights = std::mem::take(&mut self.edges.weights);
        let listed = pairs.len();
        let mut matrix = matrix(data.nodes(), pairs, is_weighted.then_some(weights));
        losses.repeats = listed - matrix.entry_count();

        if runs_both_ways && !matrix.is_symmetric() {
            let distinct = matrix.entry_count();
            matrix = with_mirror_image(&matrix, is_weighted);
            losses.repeats += distinct - matrix.entry_count() / 2;
        }
        let (_, _, weights) = matrix.parts();
        if weights.iter().any(|weight| weight.is_infinite()) {
            return Err(self
                .file
                .error("the weights of a repeated edge add up to more than a number can hold"));
        }

        let network = Network::from_adjacency(matrix, is_directed);
        notes.push(self.overview(&network));
        self.note_losses(&losses, &network, data, notes);
        notes.push(summary::isolates(&network, data, "isolate"));
        Ok(network)
    }

    /// Turns the file's positions into the dataset's, and removes what is not an edge between two nodes.
    fn renumber(&mut self, nodes: &[u32], size: usize, runs_both_ways: bool) -> Losses {
        let Edges { pairs, weights, .. } = &mut self.edges;
        let mut losses = Losses { lost_followee: vec![false; size], ..Losses::default() };
        let mut kept = 0;
        for position in 0..pairs.len() {
            let (first, second) = pairs[position];
            let ends = if self.source.reverse { [second, first] } else { [first, second] };
            let [from, to] = ends.map(|end| nodes[end as usize]);

            if first == second || (from == to && from != LEFT_OUT) {
                losses.loops += 1;
            } else if weights.get(position) == Some(&0.0) {
                losses.zeros += 1;
            } else if from == LEFT_OUT || to == LEFT_OUT {
                losses.with_dropped += 1;
                // Of an undirected edge, the end that is kept.
                let follower = if runs_both_ways { from.min(to) } else { from };
                if follower != LEFT_OUT {
                    losses.lost_followee[follower as usize] = true;
                }
            } else {
                pairs[kept] = (from, to);
                if !weights.is_empty() {
                    weights[kept] = weights[position];
                }
                kept += 1;
            }
        }
        pairs.truncate(kept);
        losses
    }

    fn overview(&self, network: &Network) -> String {
        let mut ends = match &self.edges.end_names {
            Some(names) => names.each_ref().map(|name| format!("the node in {}", quoted(name))),
            None => ["the first node of an edge", "the second node of an edge"].map(String::from),
        };
        if self.source.reverse {
            ends.reverse();
        }

        let weights = match (&self.source.weight, &self.source.distance, &self.likely_weights) {
            (Some(name), ..) => format!("The weights are {}.", quoted(name)),
            (_, Some(name), _) => format!("The weights are the inverses of {}.", quoted(name)),
            (.., Some((what, name))) => {
                format!("It is unweighted: {what} went unused, as the study does not say `weight: {name}`.")
            }
            _ => "It is unweighted.".to_owned(),
        };
        format!("{} {weights}", summary::size(network, &self.file.name, [&ends[0], &ends[1]]))
    }

    fn note_losses(&self, losses: &Losses, network: &Network, data: &Dataset, notes: &mut Vec<String>) {
        let is_weighted = self.source.values().is_some();
        let repeat_rule = if is_weighted { "Merged, by adding their weights" } else { "Counted once" };
        let tallies = [
            (repeat_rule, losses.repeats, "repeated edge", ""),
            ("Dropped", losses.loops, "self-loop", ""),
            ("Dropped", losses.zeros, "edge", " of weight zero"),
            ("Dropped", self.edges.incomplete, "edge", " with a missing value"),
            ("Dropped", losses.with_dropped, "edge", " of dropped nodes"),
        ];
        for (rule, number, noun, which) in tallies {
            if number > 0 {
                notes.push(format!("{rule}: {}{which}.", count(number, noun)));
            }
        }

        let is_isolated = |&node: &usize| losses.lost_followee[node] && network.followees(node).is_empty();
        let isolated = Vec::from_iter((0..data.nodes()).filter(is_isolated));
        if !isolated.is_empty() {
            let names = some_ids(isolated.iter().map(|&node| data.id(node)));
            notes.push(format!("Dropping nodes isolated {}: {names}.", count(isolated.len(), "other")));
        }
    }
}

fn matrix(size: usize, pairs: Vec<(u32, u32)>, weights: Option<Vec<f64>>) -> Sparse {
    let Some(weights) = weights else { return Sparse::from_pairs(size, &pairs) };
    let entries =
        Vec::from_iter(pairs.into_iter().zip(weights).map(|((from, to), weight)| (from, to, weight)));
    Sparse::from_entries(size, &entries)
}

fn with_mirror_image(matrix: &Sparse, weighted: bool) -> Sparse {
    let both = matrix
        .entries()
        .flat_map(|(i, j, weight)| [(i as u32, j as u32, weight), (j as u32, i as u32, weight)]);
    if weighted {
        Sparse::from_entries(matrix.size(), &Vec::from_iter(both))
    } else {
        Sparse::from_pairs(matrix.size(), &Vec::from_iter(both.map(|(i, j, _)| (i, j))))
    }
}
