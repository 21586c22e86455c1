//! What models see of a dataset: its network with errors, or a sample of its nodes.

use std::sync::Arc;

use blake3::Hash;
use foldhash::HashSet;
use rand::RngExt;
use rand::seq::index;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::data::{Dataset, Panel};
use crate::error::{Error, Result, require, require_probability};
use crate::network::Network;
use crate::numeric::random::{Stream, stream};
use crate::numeric::sparse::Sparse;
use crate::system::limits::require_memory;

/// The outcomes and true values come from the true data. An undirected tie counts as one edge.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Observe {
    /// The probability that each edge goes unseen.
    #[serde(default)]
    drop_edges: f64,
    /// False edges between random nodes, as a share of the number of true ones.
    #[serde(default)]
    add_edges: f64,
    /// The share of the nodes that is seen, with the edges among them. Default: 1.
    sample_nodes: Option<f64>,
}

/// A follower, a followee and a weight.
type Edge = (u32, u32, f64);

impl Observe {
    pub fn check(&self) -> Result<()> {
        require_probability("drop_edges", self.drop_edges)?;
        require(self.add_edges >= 0.0, "add_edges", "must not be negative")?;
        require(
            self.sample_nodes.is_none_or(|share| share > 0.0 && share <= 1.0),
            "sample_nodes",
            "is a share of the nodes, and must be above 0 and at most 1",
        )
    }

    pub fn apply(&self, data: &Dataset, key: &Hash) -> Result<Dataset> {
        let own_stream = |name: &str| stream(&[key.as_bytes(), b"observe", name.as_bytes()]);
        let mut seen = data.clone();

        if self.drop_edges > 0.0 || self.add_edges > 0.0 {
            let network = data.network()?;
            let mut edges = edges_of(network);
            let false_count = (self.add_edges * edges.len() as f64).round() as usize;
            let false_edges = false_edges(network, edges.len(), false_count, &mut own_stream("add_edges"))?;

            let mut rng = own_stream("drop_edges");
            edges.retain(|_| rng.random::<f64>() >= self.drop_edges);
            edges.extend(false_edges);
            seen.network = Some(from_edges(data.nodes(), edges, network.is_directed()));
        }

        let count = (self.sample_nodes.unwrap_or(1.0) * data.nodes() as f64).round() as usize;
        if count == data.nodes() {
            return Ok(seen);
        }
        require(count > 0, "sample_nodes", "is so small that no node is seen")?;

        let mut nodes = index::sample(&mut own_stream("sample_nodes"), data.nodes(), count).into_vec();
        nodes.sort_unstable();
        Ok(among(&seen, &nodes))
    }
}

fn edges_of(network: &Network) -> Vec<Edge> {
    let once = network.entries().filter(|(from, to, _)| network.is_directed() || from < to);
    once.map(|(from, to, weight)| (from as u32, to as u32, weight)).collect()
}

fn from_edges(nodes: usize, mut edges: Vec<Edge>, directed: bool) -> Arc<Network> {
    if !directed {
        let reversed: Vec<Edge> = edges.iter().map(|&(from, to, weight)| (to, from, weight)).collect();
        edges.extend(reversed);
    }
    Arc::new(Network::from_adjacency(Sparse::from_entries(nodes, &edges), directed))
}

/// `count` distinct edges of weight 1, uniformly among those that the network lacks.
fn false_edges(network: &Network, true_count: usize, count: usize, rng: &mut Stream) -> Result<Vec<Edge>> {
    let nodes = network.nodes();
    let ordered_pairs = nodes * nodes.saturating_sub(1);
    let room = if network.is_directed() { ordered_pairs } else { ordered_pairs / 2 } - true_count;
    if count > room {
        return Err(Error::setting(
            "add_edges",
            format!("asks for {count} edges, and only {room} pairs are untied"),
        ));
    }
    require_memory(96.0 * count as f64, "the false edges")?;

    let mut added = HashSet::default();
    let mut edges = Vec::with_capacity(count);
    while edges.len() < count {
        let from = rng.random_range(0..nodes as u32);
        let to = rng.random_range(0..nodes as u32);

        let is_pair = from < to || (network.is_directed() && from > to);
        if is_pair && network.followees(from as usize).binary_search(&to).is_err() && added.insert((from, to))
        {
            edges.push((from, to, 1.0));
        }
    }
    Ok(edges)
}

/// The dataset of these nodes alone, which keep their ids.
fn among(data: &Dataset, nodes: &[usize]) -> Dataset {
    let mut places = vec![None; data.nodes()];
    for (&node, place) in nodes.iter().zip(0u32..) {
        places[node] = Some(place);
    }

    let network = data.network.as_ref().map(|network| {
        let renumber =
            |(from, to, weight): Edge| Some((places[from as usize]?, places[to as usize]?, weight));
        let edges = edges_of(network).into_iter().filter_map(renumber).collect();
        from_edges(nodes.len(), edges, network.is_directed())
    });

    let panel = data.panel.as_ref().map(|panel| {
        let sample = |values: &[f64]| {
            let periods = values.chunks(data.nodes());
            periods.flat_map(|period| nodes.iter().map(|&node| period[node])).collect()
        };
        let values = panel.values.iter().map(|(name, values)| (name.clone(), sample(values))).collect();
        Panel { periods: panel.periods.clone(), values }
    });

    let ids = nodes.iter().map(|&node| data.id(node).into_owned()).collect();
    Dataset { ids: Some(Arc::new(ids)), network, panel, ..Dataset::from_table(data.table.take(nodes)) }
}
