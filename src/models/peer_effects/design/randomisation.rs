//! A design on one network: a distribution of assignments, to draw from or to enumerate.

use super::enumerate::{self, Distribution};
use super::grouped::Grouped;
use super::optimal::Search;
use super::sequential::Sequential;
use super::uniform;
use crate::error::Result;
use crate::models::peer_effects::exposure::Exposure;
use crate::models::peer_effects::graph::Graph;
use crate::numeric::random::Stream;

#[derive(Debug, Clone, PartialEq)]
pub enum Randomisation {
    Sequential(Sequential),
    Complete { treated: usize },
    Bernoulli { probability: f64 },
    Grouped(Grouped),
    Optimal(Search),
}

/// How a design's distribution is explored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Draws {
    Sampled(usize),
    Exact,
}

impl Draws {
    /// `None` when every assignment is enumerated.
    pub fn count(self) -> Option<usize> {
        match self {
            Self::Sampled(draws) => Some(draws),
            Self::Exact => None,
        }
    }

    pub fn at_most(self, most: usize) -> Self {
        match self {
            Self::Sampled(draws) => Self::Sampled(draws.min(most)),
            Self::Exact => Self::Exact,
        }
    }
}

impl Randomisation {
    /// Sequential designs aim at the two arms, so an experimenter draws again until both have a node.
    pub fn redraws_until_valid(&self) -> bool {
        matches!(self, Self::Sequential(_))
    }

    /// Whether an experimenter would keep this assignment.
    pub fn accepts(&self, exposure: &Exposure<'_>) -> bool {
        !self.redraws_until_valid() || exposure.is_valid()
    }

    /// Each node's cluster, where whole clusters are assigned.
    pub fn clusters(&self) -> Option<&[usize]> {
        match self {
            Self::Grouped(grouped) => grouped.clusters(),
            _ => None,
        }
    }

    /// About how many nodes and edges one draw visits.
    pub fn work(&self, graph: &Graph) -> f64 {
        let pass = (graph.nodes() + graph.network.entry_count()) as f64;
        match self {
            Self::Optimal(search) => pass * (1.0 + 4.0 * search.swaps(graph) as f64 / graph.nodes() as f64),
            _ => pass,
        }
    }

    /// Whether each node is treated.
    pub fn draw(&self, graph: &Graph, rng: &mut Stream) -> Vec<bool> {
        match self {
            Self::Sequential(sequential) => sequential.draw(graph, rng),
            Self::Complete { treated } => uniform::complete(graph.nodes(), *treated, rng),
            Self::Bernoulli { probability } => uniform::bernoulli(graph.nodes(), *probability, rng),
            Self::Grouped(grouped) => grouped.draw(rng),
            Self::Optimal(search) => search.draw(graph, rng),
        }
    }

    /// Every assignment, with its probability.
    pub fn enumerate(&self, graph: &Graph) -> Result<Distribution> {
        enumerate::require_small(graph)?;
        match self {
            Self::Sequential(sequential) => enumerate::sequential(*sequential, graph),
            Self::Complete { treated } => enumerate::complete(graph.nodes(), *treated),
            Self::Bernoulli { probability } => enumerate::bernoulli(graph.nodes(), *probability),
            Self::Grouped(grouped) => enumerate::grouped(grouped),
            Self::Optimal(_) => Err(enumerate::refusal("it is a search")),
        }
    }

    /// Each node's probability of each condition, where they have a closed form.
    pub fn exact_probabilities(&self, graph: &Graph) -> Option<Vec<[f64; 3]>> {
        match self {
            Self::Complete { treated } => Some(uniform::complete_probabilities(graph, *treated)),
            Self::Bernoulli { probability } => Some(uniform::bernoulli_probabilities(graph, *probability)),
            Self::Grouped(grouped) => Some(grouped.probabilities(graph)),
            Self::Sequential(_) | Self::Optimal(_) => None,
        }
    }

    /// Visits assignments with weights that sum to 1: random draws, or every one with its probability.
    pub fn explore(
        &self,
        graph: &Graph,
        draws: Draws,
        rng: &mut Stream,
        mut visit: impl FnMut(&Exposure<'_>, f64),
    ) -> Result<()> {
        match draws {
            Draws::Sampled(draws) => {
                for _ in 0..draws {
                    visit(&Exposure::new(graph, self.draw(graph, rng)), 1.0 / draws as f64);
                }
            }
            Draws::Exact => {
                for (treated, probability) in self.enumerate(graph)? {
                    visit(&Exposure::new(graph, treated), probability);
                }
            }
        }
        Ok(())
    }

    /// Like `explore`, without the assignments that an experimenter would draw again. Returns the total
    /// weight of the rest, which is never quite zero, so that it can be divided by.
    pub fn explore_accepted(
        &self,
        graph: &Graph,
        draws: Draws,
        rng: &mut Stream,
        mut visit: impl FnMut(&Exposure<'_>, f64),
    ) -> Result<f64> {
        let mut accepted = 0.0;
        self.explore(graph, draws, rng, |exposure, weight| {
            if self.accepts(exposure) {
                accepted += weight;
                visit(exposure, weight);
            }
        })?;
        Ok(accepted.max(f64::MIN_POSITIVE))
    }
}
