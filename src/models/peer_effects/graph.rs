//! A network as an experiment sees it: who can have k treated neighbours, and whom they share.

use std::sync::Arc;

use crate::error::{Error, Result, require};
use crate::network::Network;
use crate::text::significant;

/// The most influence that a node may expect. The sampler's cost grows with its root.
const LARGEST_RATE: f64 = 1e6;

pub struct Graph {
    /// Undirected, with positive weights.
    pub network: Arc<Network>,
    pub k: usize,
    /// V_k: the nodes with at least k neighbours.
    pub eligible: Vec<usize>,
    /// M_k: whether a node is next to two or more eligible nodes.
    pub shared: Vec<bool>,
}

/// How far the eligible nodes have their neighbours in common.
pub struct Sharing {
    pub shared_nodes: usize,
    /// The mean share of an eligible node's neighbours that are shared.
    pub index: f64,
    /// The mean of `Graph::insulated_share`.
    pub insulated_share: f64,
}

pub fn check_k(k: usize) -> Result<()> {
    require((1..u32::MAX as usize).contains(&k), "k", "must lie between 1 and 4 billion")
}

pub fn check_rate(rate: f64) -> Result<()> {
    require(rate > 0.0 && rate <= LARGEST_RATE, "rate", "must be above 0 and at most a million")
}

impl Graph {
    pub fn new(network: &Arc<Network>, k: usize) -> Self {
        let network = undirected(network);
        let nodes = 0..network.nodes();

        let is_eligible = |node: usize| network.followees(node).len() >= k;
        let eligible = nodes.clone().filter(|&node| is_eligible(node)).collect();

        let is_shared = |node: usize| {
            let neighbours = network.followees(node).iter();
            neighbours.filter(|&&neighbour| is_eligible(neighbour as usize)).take(2).count() == 2
        };
        let shared = nodes.map(is_shared).collect();

        Self { network, k, eligible, shared }
    }

    pub fn nodes(&self) -> usize {
        self.network.nodes()
    }

    pub fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        self.network.followees(node).iter().map(|&neighbour| neighbour as usize)
    }

    pub fn degree(&self, node: usize) -> usize {
        self.network.followees(node).len()
    }

    pub fn is_eligible(&self, node: usize) -> bool {
        self.degree(node) >= self.k
    }

    pub fn shared_nodes(&self) -> Vec<usize> {
        (0..self.nodes()).filter(|&node| self.shared[node]).collect()
    }

    fn shared_neighbours(&self, node: usize) -> usize {
        self.neighbours(node).filter(|&neighbour| self.shared[neighbour]).count()
    }

    fn mean_over_eligible(&self, value: impl Fn(usize) -> f64) -> f64 {
        let total: f64 = self.eligible.iter().map(|&node| value(node)).sum();
        total / self.eligible.len() as f64
    }

    /// C(n - m, k) / C(n, k): the share of ways to expose an eligible node that treat no shared node.
    pub fn insulated_share(&self, node: usize) -> f64 {
        let all = self.degree(node);
        let unshared = all - self.shared_neighbours(node);
        (0..self.k).map(|drawn| unshared.saturating_sub(drawn) as f64 / (all - drawn) as f64).product()
    }

    pub fn sharing(&self) -> Sharing {
        let shared_share = |node| self.shared_neighbours(node) as f64 / self.degree(node) as f64;
        Sharing {
            shared_nodes: self.shared.iter().filter(|&&shared| shared).count(),
            index: self.mean_over_eligible(shared_share),
            insulated_share: self.mean_over_eligible(|node| self.insulated_share(node)),
        }
    }

    /// Kappa: the sum over each node's edges to treated nodes of `rate` times the edge's weight.
    pub fn expected_influence(&self, treated: &[bool], rate: f64) -> Vec<f64> {
        let rates: Vec<f64> = treated.iter().map(|&treated| rate * f64::from(treated)).collect();
        self.network.multiply(&rates)
    }

    /// Refuses Poisson rates, `rate` times each edge's weight, that are too large to be counts.
    pub fn check_rates(&self, rate: f64) -> Result<()> {
        let strength = |node| self.network.values(node).iter().sum::<f64>();
        let largest = rate * (0..self.nodes()).map(strength).fold(0.0, f64::max);
        if largest <= LARGEST_RATE {
            return Ok(());
        }

        let cause = format!("the rates of a node's edges sum to {}, over a million", significant(largest, 3));
        Err(Error::input(cause).hint("lower `rate`, which multiplies the network's weights").about("rate"))
    }
}

/// An edge in either direction is a tie, with the larger weight. A weight of zero is no tie.
fn undirected(network: &Arc<Network>) -> Arc<Network> {
    let (_, _, weights) = network.parts();
    if !network.is_directed() && !weights.contains(&0.0) {
        return network.clone();
    }

    let mut ties = network.edges();
    ties.retain(|&(from, to)| network.get(from as usize, to as usize) > 0.0);

    let pattern = Network::from_edges(network.nodes(), ties, false);
    let adjacency = pattern.map(|i, j, _| network.get(i, j).max(network.get(j, i)));
    Arc::new(Network::from_adjacency(adjacency, false))
}
