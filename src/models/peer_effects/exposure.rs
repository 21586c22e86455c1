//! What an assignment does to each node.

use super::graph::Graph;
use crate::data::Table;
use crate::models::Fit;

/// The conditions that the two effects compare.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    /// Untreated, with no treated neighbour.
    NonExposed,
    /// Untreated, with exactly k treated neighbours.
    Exposed,
    /// Treated, with no treated neighbour.
    TreatedAlone,
}

/// Each compares one condition with being non-exposed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Primary,
    Peer,
}

impl Effect {
    pub const BOTH: [Self; 2] = [Self::Primary, Self::Peer];

    pub fn name(self) -> &'static str {
        match self {
            Self::Primary => "primary",
            Self::Peer => "peer",
        }
    }

    pub fn arms(self) -> [Condition; 2] {
        match self {
            Self::Primary => [Condition::TreatedAlone, Condition::NonExposed],
            Self::Peer => [Condition::Exposed, Condition::NonExposed],
        }
    }

    /// The nodes that the effect is a mean over.
    pub fn population(self, graph: &Graph) -> Vec<usize> {
        match self {
            Self::Primary => (0..graph.nodes()).collect(),
            Self::Peer => graph.eligible.clone(),
        }
    }
}

pub struct Exposure<'a> {
    pub graph: &'a Graph,
    pub treated: &'a [bool],
    treated_neighbours: Vec<u32>,
    conditions: Vec<Option<Condition>>,
}

impl<'a> Exposure<'a> {
    pub fn new(graph: &'a Graph, treated: &'a [bool]) -> Self {
        let mut treated_neighbours = vec![0; graph.nodes()];
        for node in (0..graph.nodes()).filter(|&node| treated[node]) {
            graph.neighbours(node).for_each(|neighbour| treated_neighbours[neighbour] += 1);
        }
        let condition = |(&treated, &count): (&bool, &u32)| match (treated, count as usize) {
            (false, 0) => Some(Condition::NonExposed),
            (true, 0) => Some(Condition::TreatedAlone),
            (false, count) if count == graph.k => Some(Condition::Exposed),
            _ => None,
        };
        let conditions = treated.iter().zip(&treated_neighbours).map(condition).collect();
        Self { graph, treated, treated_neighbours, conditions }
    }

    pub fn condition(&self, node: usize) -> Option<Condition> {
        self.conditions[node]
    }

    pub fn those_in(&self, condition: Condition, nodes: &[usize]) -> Vec<usize> {
        nodes.iter().copied().filter(|&node| self.condition(node) == Some(condition)).collect()
    }

    /// The numbers of eligible nodes that are exposed and non-exposed.
    pub fn arm_sizes(&self) -> [usize; 2] {
        let size =
            |arm| self.graph.eligible.iter().filter(|&&node| self.condition(node) == Some(arm)).count();
        Effect::Peer.arms().map(size)
    }

    /// Whether the peer effect has a node in each arm.
    pub fn is_valid(&self) -> bool {
        !self.arm_sizes().contains(&0)
    }

    pub fn treated_count(&self) -> usize {
        self.treated.iter().filter(|&&treated| treated).count()
    }

    pub fn role(&self, node: usize) -> &'static str {
        match self.condition(node) {
            _ if self.treated[node] => "treated",
            Some(Condition::Exposed) => "exposed",
            Some(Condition::NonExposed) if self.graph.is_eligible(node) => "non_exposed",
            _ => "other",
        }
    }

    /// The sizes of the groups and, for a reader, each node's role.
    pub fn describe(&self, fit: &mut Fit, detailed: bool) {
        let [exposed, non_exposed] = self.arm_sizes();
        fit.set_stat("treated", self.treated_count() as f64);
        fit.set_stat("exposed", exposed as f64);
        fit.set_stat("non_exposed", non_exposed as f64);
        if !detailed {
            return;
        }
        let nodes = 0..self.graph.nodes();
        let column = |value: &dyn Fn(usize) -> f64| nodes.clone().map(value).collect::<Vec<f64>>();
        fit.per_node = Table::default()
            .with("treatment", column(&|node| f64::from(self.treated[node])))
            .with("role", nodes.clone().map(|node| self.role(node).to_owned()).collect::<Vec<_>>())
            .with("neighbours", self.graph.network.out_degrees())
            .with("treated_neighbours", column(&|node| f64::from(self.treated_neighbours[node])))
            .with("shared", column(&|node| f64::from(self.graph.shared[node])));
    }
}
