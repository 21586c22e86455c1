//! A network as an experiment sees it: who can have k treated neighbours, and whom they share.

use std::sync::Arc;

use crate::error::{Error, Result, require};
use crate::models::Fit;
use crate::network::Network;
use crate::numeric::sparse::Sparse;
use crate::text::{count, significant};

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

pub fn check_k(k: usize) -> Result<()> {
    require((1..u32::MAX as usize).contains(&k), "k", "must lie between 1 and 4 billion")
}

pub fn check_rate(rate: f64) -> Result<()> {
    require(rate > 0.0 && rate <= LARGEST_RATE, "rate", "must be above 0 and at most a million")
}

impl Graph {
    pub fn new(network: &Arc<Network>, k: usize) -> Result<Self> {
        let network = undirected(network)?;
        let is_eligible = |node: usize| network.followees(node).len() >= k;
        let is_shared =
            |node| network.followees(node).iter().filter(|&&j| is_eligible(j as usize)).nth(1).is_some();
        let eligible = (0..network.nodes()).filter(|&node| is_eligible(node)).collect();
        let shared = (0..network.nodes()).map(is_shared).collect();
        Ok(Self { network, k, eligible, shared })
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

    pub fn mean_over_eligible(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.eligible.iter().map(|&node| value(node)).sum::<f64>() / self.eligible.len() as f64
    }

    pub fn sharing_index(&self) -> f64 {
        self.mean_over_eligible(|node| self.shared_neighbours(node) as f64 / self.degree(node) as f64)
    }

    /// C(n - m, k) / C(n, k): the share of ways to expose an eligible node that treat no shared node.
    pub fn insulated_share(&self, node: usize) -> f64 {
        let (all, own) = (self.degree(node), self.degree(node) - self.shared_neighbours(node));
        (0..self.k).map(|drawn| own.saturating_sub(drawn) as f64 / (all - drawn) as f64).product()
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

    /// Says what the network offers, and fails the fit if no node is eligible.
    pub fn describe(&self, fit: &mut Fit) {
        fit.set_stat("n", self.nodes() as f64);
        fit.set_stat("k", self.k as f64);
        fit.set_stat("eligible", self.eligible.len() as f64);
        if self.eligible.is_empty() {
            let most = (0..self.nodes()).map(|node| self.degree(node)).max().unwrap_or(0);
            let wanted = count(self.k, "neighbour");
            fit.failure = Some(format!("No node has {wanted}: the most is {most}. Choose a smaller `k`."));
        }
    }

    pub fn describe_sharing(&self, fit: &mut Fit) {
        fit.set_stat("shared", self.shared_nodes().len() as f64);
        fit.set_stat("sharing_index", self.sharing_index());
        fit.set_stat("insulated_share", self.mean_over_eligible(|node| self.insulated_share(node)));
    }
}

/// An edge in either direction is a tie, with the larger weight. A weight of zero is no tie.
fn undirected(network: &Arc<Network>) -> Result<Arc<Network>> {
    let weights = network.parts().2;
    if !network.is_directed() && !weights.contains(&0.0) {
        return Ok(network.clone());
    }
    let mut ties = network.edges();
    ties.retain(|&(from, to)| network.get(from as usize, to as usize) > 0.0);
    let pattern = Network::from_edges(network.nodes(), ties, false);
    let adjacency: Sparse = pattern.map(|i, j, _| network.get(i, j).max(network.get(j, i)));
    Ok(Arc::new(Network::from_adjacency(adjacency, false)))
}
