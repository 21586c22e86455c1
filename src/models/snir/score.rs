//! Scoring a selection against the truth.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::select::default_candidates;
use crate::data::Dataset;
use crate::models::{Fit, Truth};

pub struct TrueInfluence {
    /// By term name. The first `chosen` were not kept from a real fit.
    pub rho: IndexMap<String, f64>,
    pub chosen: usize,
    pub terms: IndexMap<String, f64>,
    pub signal_to_noise: f64,
}

impl Truth for TrueInfluence {
    fn score(&self, data: &Dataset, fit: &mut Fit) {
        let mut found = vec![false; self.rho.len()];
        let (mut false_nodes, mut squared_error) = (HashSet::new(), 0.0);
        for term in &mut fit.terms {
            // With two periods, everything has a term in each.
            let without_period = ["[1]", "[2]"].iter().find_map(|period| term.name.strip_suffix(period));
            let name = without_period.filter(|&name| name != "rho").unwrap_or(&term.name);
            if !name.starts_with("rho[") {
                term.truth = self.terms.get(name).copied().unwrap_or(f64::NAN);
                continue;
            }
            match self.rho.get_full(name) {
                Some((at, _, &rho)) => (found[at], term.truth) = (true, rho),
                None => {
                    false_nodes.insert(name.to_owned());
                    term.truth = 0.0;
                }
            }
            squared_error += (if term.estimate.is_nan() { 0.0 } else { term.estimate } - term.truth).powi(2);
        }
        squared_error += self
            .rho
            .values()
            .zip(&found)
            .filter(|(_, found)| !**found)
            .map(|(rho, _)| rho * rho)
            .sum::<f64>();
        let count = |found: &[bool]| found.iter().filter(|&&found| found).count() as f64;
        let (true_nodes, false_nodes, size) = (count(&found), false_nodes.len() as f64, found.len() as f64);
        let candidates =
            fit.stats.get("candidates").copied().unwrap_or(default_candidates(data.nodes()) as f64);
        fit.set_stat("tpr", true_nodes / size);
        fit.set_stat("candidate_fpr", false_nodes / (candidates - size).max(1.0));
        fit.set_stat("fdp", false_nodes / (true_nodes + false_nodes).max(1.0));
        fit.set_stat("exact", f64::from(true_nodes == size && false_nodes == 0.0));
        fit.set_stat("error", squared_error.sqrt());
        fit.set_stat("snr", self.signal_to_noise);
        if self.chosen < found.len() {
            fit.set_stat("detected", count(&found[..self.chosen]) / self.chosen as f64);
        }
    }
}
