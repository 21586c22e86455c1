//! Sparse graphs, their generators and centralities.

pub mod centrality;
pub mod coordinates;
pub mod generate;
pub mod outline;

use std::ops::Deref;

use crate::numeric::sparse::Sparse;

/// An adjacency matrix without self-loops. Row i holds the nodes that i follows, and so is
/// influenced by. An undirected tie is stored in both directions.
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    adjacency: Sparse,
    directed: bool,
}

impl Network {
    /// From (follower, followee) pairs, each of weight 1. Repeats count once; self-loops are dropped.
    pub fn from_edges(nodes: usize, mut edges: Vec<(u32, u32)>, directed: bool) -> Self {
        edges.retain(|(from, to)| from != to);
        if !directed {
            let listed = edges.len();
            edges.extend_from_within(..);
            edges[listed..].iter_mut().for_each(|edge| *edge = (edge.1, edge.0));
        }
        Self { adjacency: Sparse::from_pairs(nodes, &edges), directed }
    }

    /// The caller has dropped self-loops and, for an undirected network, made the matrix symmetric.
    pub fn from_adjacency(adjacency: Sparse, directed: bool) -> Self {
        Self { adjacency, directed }
    }

    pub fn nodes(&self) -> usize {
        self.adjacency.size()
    }

    pub fn is_directed(&self) -> bool {
        self.directed
    }

    pub fn is_weighted(&self) -> bool {
        self.parts().2.iter().any(|&weight| weight != 1.0)
    }

    pub fn followees(&self, node: usize) -> &[u32] {
        self.columns(node)
    }

    /// Every (follower, followee) pair: both directions of an undirected tie.
    pub fn edges(&self) -> Vec<(u32, u32)> {
        let mut edges = Vec::with_capacity(self.entry_count());
        self.entries().for_each(|(from, to, _)| edges.push((from as u32, to as u32)));
        edges
    }

    /// Each node's number of followers.
    pub fn in_degrees(&self) -> Vec<f64> {
        let mut degrees = vec![0u32; self.nodes()];
        self.parts().1.iter().for_each(|&followee| degrees[followee as usize] += 1);
        degrees.into_iter().map(f64::from).collect()
    }

    pub fn out_degrees(&self) -> Vec<f64> {
        (0..self.nodes()).map(|node| self.followees(node).len() as f64).collect()
    }

    /// The share of ordered pairs that are edges.
    pub fn density(&self) -> f64 {
        self.entry_count() as f64 / (self.nodes() as f64 * (self.nodes() as f64 - 1.0))
    }
}

impl Deref for Network {
    type Target = Sparse;

    fn deref(&self) -> &Sparse {
        &self.adjacency
    }
}
