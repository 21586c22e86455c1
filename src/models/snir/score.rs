//! Scoring a selection against the truth.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::settings::default_candidates;
use crate::data::Dataset;
use crate::models::{Fit, Term, Truth};

pub struct TrueInfluence {
    /// By term name. The first `chosen` were not kept from a real fit.
    pub rho: IndexMap<String, f64>,
    pub chosen: usize,
    /// The true values of the other terms.
    pub terms: IndexMap<String, f64>,
    pub signal_to_noise: f64,
}

/// A fit's influences beside the true ones.
struct Comparison {
    /// For each influential node.
    is_found: Vec<bool>,
    false_nodes: usize,
    squared_error: f64,
}

impl Truth for TrueInfluence {
    fn score(&self, data: &Dataset, fit: &mut Fit) {
        let Comparison { is_found, false_nodes, squared_error } = self.compare(&mut fit.terms);
        let influential = is_found.len() as f64;
        let true_nodes = count(&is_found);
        let false_nodes = false_nodes as f64;
        let candidates = match fit.stats.get("candidates") {
            Some(&candidates) => candidates,
            None => default_candidates(data.nodes()) as f64,
        };

        fit.set_stat("tpr", true_nodes / influential);
        fit.set_stat("candidate_fpr", false_nodes / (candidates - influential).max(1.0));
        fit.set_stat("fdp", false_nodes / (true_nodes + false_nodes).max(1.0));
        fit.set_stat("exact", f64::from(true_nodes == influential && false_nodes == 0.0));
        fit.set_stat("error", squared_error.sqrt());
        fit.set_stat("snr", self.signal_to_noise);
        if self.chosen < is_found.len() {
            fit.set_stat("detected", count(&is_found[..self.chosen]) / self.chosen as f64);
        }
    }
}

impl TrueInfluence {
    /// Also gives each term its true value.
    fn compare(&self, terms: &mut [Term]) -> Comparison {
        let mut is_found = vec![false; self.rho.len()];
        let mut false_nodes = HashSet::new();
        let mut squared_error = 0.0;

        for term in terms {
            let name = without_period(&term.name);
            if !name.starts_with("rho[") {
                term.truth = self.terms.get(name).copied().unwrap_or(f64::NAN);
                continue;
            }

            if let Some((place, _, &rho)) = self.rho.get_full(name) {
                is_found[place] = true;
                term.truth = rho;
            } else {
                false_nodes.insert(name.to_owned());
                term.truth = 0.0;
            }
            let estimate = if term.estimate.is_nan() { 0.0 } else { term.estimate };
            squared_error += (estimate - term.truth).powi(2);
        }

        let missed = self.rho.values().zip(&is_found).filter(|(_, is_found)| !**is_found);
        squared_error += missed.map(|(rho, _)| rho * rho).sum::<f64>();

        Comparison { is_found, false_nodes: false_nodes.len(), squared_error }
    }
}

/// With two periods, every term ends in its own. In a bare `rho[1]`, the 1 is a node.
fn without_period(term: &str) -> &str {
    match term.strip_suffix("[1]").or_else(|| term.strip_suffix("[2]")) {
        Some(name) if name != "rho" => name,
        _ => term,
    }
}

fn count(marks: &[bool]) -> f64 {
    marks.iter().filter(|&&is_marked| is_marked).count() as f64
}
