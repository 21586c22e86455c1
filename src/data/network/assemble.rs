//! The rules that make a network of listed edges, each stated in a note when it applies.

use super::Edges;
use super::settings::NetworkSource;
use crate::data::Dataset;
use crate::data::file::{File, quoted};
use crate::data::join::{LEFT_OUT, some_ids};
use crate::error::{Error, Result};
use crate::network::Network;
use crate::numeric::sparse::Sparse;
use crate::text::count;

/// The edges that a file lists and the network does not have.
#[derive(Default)]
struct Losses {
    loops: usize,
    zeros: usize,
    with_dropped: usize,
    /// The nodes that followed a dropped one.
    bereft: Vec<bool>,
}

impl Edges {
    /// `nodes` gives the position in `data` of each of the file's ids.
    pub fn into_network(
        mut self,
        file: &File,
        source: &NetworkSource,
        nodes: &[u32],
        data: &Dataset,
        notes: &mut Vec<String>,
    ) -> Result<Network> {
        let directed = source.directed.unwrap_or(!self.undirected);
        let both_ways = self.undirected || !directed;
        let losses = self.renumber(nodes, data.nodes(), source.reverse, both_ways);
        let listed = self.pairs.len();
        let weighted = source.weight.is_some() || source.distance.is_some();
        let mut matrix = matrix(
            data.nodes(),
            std::mem::take(&mut self.pairs),
            weighted.then(|| std::mem::take(&mut self.weights)),
        );
        let mut repeats = listed - matrix.entry_count();
        if both_ways && !matrix.is_symmetric() {
            let distinct = matrix.entry_count();
            matrix = with_mirror_image(&matrix, weighted);
            repeats += distinct - matrix.entry_count() / 2;
        }
        if matrix.parts().2.iter().any(|weight| weight.is_infinite()) {
            return Err(file.error("the weights of a repeated edge add up to more than a number can hold"));
        }
        let network = Network::from_adjacency(matrix, directed);

        let mut ends = match &self.columns {
            Some(columns) => columns.each_ref().map(|name| format!("the node in {}", quoted(name))),
            None => ["the first node of an edge", "the second node of an edge"].map(String::from),
        };
        if source.reverse {
            ends.reverse();
        }
        let origin = format!(" from {}", file.name);
        notes.push(summary(&network, &origin, &ends) + &self.weights_note(source));
        let repeat_rule = if weighted { "Merged, by adding their weights" } else { "Counted once" };
        let tallies = [
            (repeat_rule, repeats, "repeated edge", ""),
            ("Dropped", losses.loops, "self-loop", ""),
            ("Dropped", losses.zeros, "edge", " of weight zero"),
            ("Dropped", self.incomplete, "edge", " with a missing value"),
            ("Dropped", losses.with_dropped, "edge", " of dropped nodes"),
        ];
        for (rule, number, noun, which) in tallies.into_iter().filter(|tally| tally.1 > 0) {
            notes.push(format!("{rule}: {}{which}.", count(number, noun)));
        }
        let isolated =
            (0..data.nodes()).filter(|&node| losses.bereft[node] && network.followees(node).is_empty());
        if let number @ 1.. = isolated.clone().count() {
            let names = some_ids(isolated.map(|node| data.id(node)));
            notes.push(format!("Dropping nodes isolated {}: {names}.", count(number, "other")));
        }
        notes.push(isolates(&network, data));
        Ok(network)
    }

    /// Turns the file's positions into the dataset's, and removes what is not an edge between two nodes.
    fn renumber(&mut self, nodes: &[u32], size: usize, reverse: bool, both_ways: bool) -> Losses {
        let mut losses = Losses { bereft: vec![false; size], ..Losses::default() };
        let mut kept = 0;
        for at in 0..self.pairs.len() {
            let (a, b) = self.pairs[at];
            let [from, to] = (if reverse { [b, a] } else { [a, b] }).map(|end| nodes[end as usize]);
            if a == b {
                losses.loops += 1;
            } else if self.weights.get(at) == Some(&0.0) {
                losses.zeros += 1;
            } else if from == LEFT_OUT || to == LEFT_OUT {
                losses.with_dropped += 1;
                let follower = if both_ways { from.min(to) } else { from };
                losses.bereft.get_mut(follower as usize).into_iter().for_each(|bereft| *bereft = true);
            } else {
                self.pairs[kept] = (from, to);
                if !self.weights.is_empty() {
                    self.weights[kept] = self.weights[at];
                }
                kept += 1;
            }
        }
        self.pairs.truncate(kept);
        losses
    }

    fn weights_note(&self, source: &NetworkSource) -> String {
        match (&source.weight, &source.distance, &self.unused) {
            (Some(name), ..) => format!(" The weights are {}.", quoted(name)),
            (_, Some(name), _) => format!(" The weights are the inverses of {}.", quoted(name)),
            (.., Some((what, name))) => {
                format!(" It is unweighted: {what} went unused, as the study does not say `weight: {name}`.")
            }
            _ => " It is unweighted.".to_owned(),
        }
    }
}

pub fn from_coordinates(source: &NetworkSource, data: &Dataset, notes: &mut Vec<String>) -> Result<Network> {
    let (Some([x, y]), Some(neighbours)) = (&source.coordinates, &source.neighbours) else {
        return Err(Error::setting("network", "needs `coordinates` and `neighbours`"));
    };
    let column = |name| data.table.numbers(name).map_err(|error| error.about("coordinates"));
    let mut network = neighbours.build(column(x)?, column(y)?).map_err(|error| error.about("neighbours"))?;
    if source.directed == Some(false) && network.is_directed() {
        network = Network::from_edges(network.nodes(), network.edges(), false);
    }
    let origin = format!(" from {} and {}, by {neighbours}", quoted(x), quoted(y));
    notes.push(summary(&network, &origin, &["a node", "its neighbours"].map(String::from)));
    notes.push(isolates(&network, data));
    Ok(network)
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

/// The size and direction of a network, with its `origin` after the count of edges.
fn summary(network: &Network, origin: &str, [follower, followee]: &[String; 2]) -> String {
    let nodes = count(network.nodes(), "node");
    if network.is_directed() {
        let edges = count(network.entry_count(), "directed edge");
        format!(
            "The network has {nodes} and {edges}{origin}: {follower} follows, and is influenced by, {followee}."
        )
    } else {
        let edges = count(network.entry_count() / 2, "undirected edge");
        format!("The network has {nodes} and {edges}{origin}: influence runs both ways.")
    }
}

fn isolates(network: &Network, data: &Dataset) -> String {
    let lone = (0..network.nodes()).filter(|&node| network.followees(node).is_empty());
    match lone.clone().count() {
        0 => "There are no isolates: every node follows another.".to_owned(),
        number => {
            let names = some_ids(lone.map(|node| data.id(node)));
            format!("Kept with a zero row: {}, following nobody ({names}).", count(number, "isolate"))
        }
    }
}
