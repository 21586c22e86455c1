//! Ways to choose who is treated.

mod enumerate;
mod optimal;
mod sequential;
#[cfg(test)]
mod tests;

use rand::RngExt;
use rand::seq::index;
use schemars::JsonSchema;
use serde::Deserialize;
use statrs::distribution::{Binomial, Discrete, DiscreteCDF};

use super::exposure::Exposure;
use super::graph::Graph;
use crate::error::{Result, require, require_fraction, require_probability};
use crate::numeric::random::Stream;
use crate::text::count;
use sequential::{Order, Sequential};

/// How the treated nodes are chosen.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[schemars(tag = "kind")]
pub enum Design {
    /// Sequential randomisation: one eligible node after another is made exposed or non-exposed.
    Ssr {
        #[serde(default)]
        order: Order,
    },
    /// Insulated neighbours: sequential randomisation, with some shared nodes kept untreated.
    Inr {
        /// The share of shared nodes that are kept untreated.
        fraction: f64,
        #[serde(default)]
        order: Order,
    },
    /// A fixed number of nodes, chosen uniformly.
    Complete { treated: usize },
    /// Each node is treated independently.
    Bernoulli { probability: f64 },
    /// A search for the assignment that estimates the linear model's gamma best.
    Optimal(optimal::Search),
}

impl Default for Design {
    fn default() -> Self {
        Self::Ssr { order: Order::default() }
    }
}

/// How a design's distribution is explored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Draws {
    Sampled(usize),
    Exact,
}

impl Design {
    pub fn check(&self) -> Result<()> {
        match self {
            Self::Ssr { .. } => Ok(()),
            Self::Inr { fraction, .. } => require_probability("fraction", *fraction),
            Self::Complete { treated } => require(*treated > 0, "treated", "must be at least 1"),
            Self::Bernoulli { probability } => require_fraction("probability", *probability),
            Self::Optimal(search) => search.check(),
        }
    }

    /// Refuses a design that this network cannot take.
    pub fn check_on(&self, graph: &Graph) -> Result<()> {
        let nodes = count(graph.nodes(), "node");
        let fits = self.treated().is_none_or(|treated| treated < graph.nodes());
        require(fits, "treated", format_args!("must be fewer than the network's {nodes}"))?;
        if let Self::Optimal(search) = self { graph.check_rates(search.rate) } else { Ok(()) }
    }

    /// Refuses a number treated that this design cannot have given.
    pub fn check_count(&self, nodes: usize, seen: usize) -> Result<()> {
        // Simulations never meet so rare a count.
        const IMPOSSIBLE: f64 = 1e-12;
        if let Self::Bernoulli { probability } = *self
            && let Ok(counts) = Binomial::new(probability, nodes as u64)
        {
            let at_most = counts.cdf(seen as u64);
            let at_least = counts.sf(seen as u64) + counts.pmf(seen as u64);
            let problem = format_args!("is {probability}, but the data have {seen} of {nodes} treated");
            return require(at_most.min(at_least) > IMPOSSIBLE, "probability", problem);
        }
        let stated = self.treated().unwrap_or(seen);
        require(stated == seen, "treated", format_args!("is {stated}, but the data have {seen} treated"))
    }

    /// The number treated, where the design fixes it.
    fn treated(&self) -> Option<usize> {
        match self {
            Self::Complete { treated } => Some(*treated),
            Self::Optimal(search) => Some(search.treated),
            _ => None,
        }
    }

    /// Sequential designs aim at the two arms, so an experimenter draws again until both have a node.
    pub fn redraws(&self) -> bool {
        self.sequential().is_some()
    }

    fn sequential(&self) -> Option<Sequential> {
        match *self {
            Self::Ssr { order } => Some(Sequential { fraction: 0.0, order }),
            Self::Inr { fraction, order } => Some(Sequential { fraction, order }),
            _ => None,
        }
    }

    pub fn name(&self) -> String {
        match self {
            Self::Ssr { .. } => "sequential randomisation (SSR)".to_owned(),
            Self::Inr { fraction, .. } => format!("insulated neighbours (INR({fraction}))"),
            Self::Complete { treated } => format!("complete randomisation of {}", count(*treated, "node")),
            Self::Bernoulli { probability } => {
                format!("independent treatment with probability {probability}")
            }
            Self::Optimal(search) => {
                format!("a minimum-variance search for {}", count(search.treated, "node"))
            }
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
        match *self {
            Self::Ssr { order } => Sequential { fraction: 0.0, order }.draw(graph, rng),
            Self::Inr { fraction, order } => Sequential { fraction, order }.draw(graph, rng),
            Self::Complete { treated } => complete(graph.nodes(), treated, rng),
            Self::Bernoulli { probability } => {
                (0..graph.nodes()).map(|_| rng.random_bool(probability)).collect()
            }
            Self::Optimal(ref search) => search.draw(graph, rng),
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
        let mut visit = |treated: &[bool], weight| visit(&Exposure::new(graph, treated), weight);
        match draws {
            Draws::Sampled(draws) => {
                (0..draws).for_each(|_| visit(&self.draw(graph, rng), 1.0 / draws as f64))
            }
            Draws::Exact => enumerate::law(self, graph)?.iter().for_each(|(treated, p)| visit(treated, *p)),
        }
        Ok(())
    }
}

fn complete(nodes: usize, count: usize, rng: &mut Stream) -> Vec<bool> {
    let mut treated = vec![false; nodes];
    index::sample(rng, nodes, count).into_iter().for_each(|node| treated[node] = true);
    treated
}
