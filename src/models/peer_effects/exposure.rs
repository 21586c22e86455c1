//! The exposure mapping: the condition in which an assignment leaves each node.

use super::graph::Graph;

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

/// Each node's condition, or `None` for a node in no arm of either effect.
pub type Conditions = Vec<Option<Condition>>;

/// Each compares one condition with being non-exposed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Primary,
    Peer,
}

impl Effect {
    pub const BOTH: [Self; 2] = [Self::Primary, Self::Peer];

    /// The name of its term.
    pub fn name(self) -> &'static str {
        match self {
            Self::Primary => "primary",
            Self::Peer => "peer",
        }
    }

    /// The active arm, and then the control arm.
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

/// An assignment, with what it does to each node.
pub struct Exposure<'a> {
    pub graph: &'a Graph,
    pub treated: Vec<bool>,
    pub treated_neighbours: Vec<u32>,
    pub conditions: Conditions,
}

/// The numbers of eligible nodes in the arms of the peer effect.
#[derive(Debug, Clone, Copy)]
pub struct ArmSizes {
    pub exposed: usize,
    pub non_exposed: usize,
}

impl ArmSizes {
    /// Whether each arm has a node.
    pub fn is_valid(self) -> bool {
        self.exposed > 0 && self.non_exposed > 0
    }
}

impl<'a> Exposure<'a> {
    pub fn new(graph: &'a Graph, treated: Vec<bool>) -> Self {
        let mut treated_neighbours = vec![0; graph.nodes()];
        for node in (0..graph.nodes()).filter(|&node| treated[node]) {
            for neighbour in graph.neighbours(node) {
                treated_neighbours[neighbour] += 1;
            }
        }

        let condition = |(&treated, &neighbours): (&bool, &u32)| match (treated, neighbours as usize) {
            (false, 0) => Some(Condition::NonExposed),
            (true, 0) => Some(Condition::TreatedAlone),
            (false, neighbours) if neighbours == graph.k => Some(Condition::Exposed),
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

    pub fn arm_sizes(&self) -> ArmSizes {
        let eligible = &self.graph.eligible;
        let size = |arm| eligible.iter().filter(|&&node| self.condition(node) == Some(arm)).count();
        ArmSizes { exposed: size(Condition::Exposed), non_exposed: size(Condition::NonExposed) }
    }

    /// Whether the peer effect has a node in each arm.
    pub fn is_valid(&self) -> bool {
        self.arm_sizes().is_valid()
    }

    pub fn treated_count(&self) -> usize {
        self.treated.iter().filter(|&&treated| treated).count()
    }
}
