//! Comparing a fit with the true effects of a simulated experiment.

use std::sync::Arc;

use super::graph::Graph;
use super::output::add_estimands;
use super::response::{Estimands, Outcomes};
use crate::data::{Column, Dataset};
use crate::models::{Fit, Truth};

/// The nodes of a simulated experiment, and how they would respond to any assignment.
pub struct Population {
    pub graph: Arc<Graph>,
    /// The columns that the response read, where the table had them.
    pub inputs: Vec<Option<Column>>,
    pub outcomes: Outcomes,
    pub estimands: Estimands,
    /// `None` where the study gives errors of its own.
    pub noise_variance: Option<f64>,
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

        let mut truths = self.outcomes.linear_coefficients();
        if !truths.is_empty() {
            truths.extend(self.noise_variance.map(|variance| ("sigma2", variance)));
        }

        // The mean effect over a subset is not that over all nodes.
        let is_of_subset = fit.stats.get("outside_subset").is_some_and(|&left_out| left_out > 0.0);
        if !is_of_subset || estimands.are_uniform {
            truths.push(("primary", estimands.primary));
            truths.extend(estimands.peer.map(|peer| ("peer", peer)));
        }
        fit.set_truths(&truths);

        // A plan has estimands of its own, from the response that it assumes.
        if !fit.stats.contains_key("true_peer") {
            add_estimands(fit, &estimands);
        }
    }
}
