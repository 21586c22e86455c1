//! Comparing a fit with the true effects of a simulated experiment.

use std::sync::Arc;

use super::graph::Graph;
use super::output::add_estimands;
use super::response::{Estimands, Outcomes};
use crate::data::Dataset;
use crate::models::{Fit, Truth};

/// The nodes of a simulated experiment, and how they would respond to any assignment.
pub struct Population {
    pub graph: Graph,
    pub outcomes: Outcomes,
    pub estimands: Estimands,
}

impl Population {
    /// A model may ask about another k than the design aimed at.
    fn estimands_at(&self, k: usize) -> Option<Estimands> {
        if k == self.graph.k {
            return Some(self.estimands);
        }
        Estimands::new(&Graph::new(&self.graph.network, k), &self.outcomes).ok()
    }
}

impl Truth for Arc<Population> {
    fn score(&self, _: &Dataset, fit: &mut Fit) {
        let k = fit.stats.get("k").map_or(self.graph.k, |&k| (k as usize).max(1));
        let Some(estimands) = self.estimands_at(k) else { return };

        let mut truths = vec![("primary", estimands.primary)];
        truths.extend(estimands.peer.map(|peer| ("peer", peer)));
        truths.extend(self.outcomes.linear_parameters());
        fit.set_truths(&truths);

        // A plan has estimands of its own, from the response that it assumes.
        if !fit.stats.contains_key("true_peer") {
            add_estimands(fit, &estimands);
        }
    }
}
