//! What happened in the replicates of one model in one cell, apart from the measures.

use indexmap::{IndexMap, IndexSet};

use super::measure::quoted;
use crate::models::Record;

/// Causes of failure can all differ, and terms can be as many as nodes.
const MAX_CAUSES: usize = 3;
const MAX_NAMES: usize = 10_000;
const MAX_DEFAULT_TERMS: usize = 60;

pub const TERM_MEASURES: [&str; 5] = ["bias", "empirical_se", "model_se", "rmse", "coverage"];

#[derive(Debug, Default)]
pub struct Tally {
    pub attempted: usize,
    pub failed: usize,
    /// The first few causes of failure, each with the first replicate that it struck.
    pub causes: IndexMap<String, usize>,
    /// How many replicates had each topic of warning.
    pub warnings: IndexMap<String, usize>,
    pub names: IndexSet<String>,
    pub stats: IndexSet<String>,
    /// The terms with a true value in every replicate that did not fail.
    pub steady_terms: Vec<String>,
}

impl Tally {
    pub fn add(&mut self, record: &Record) {
        self.attempted += 1;
        record.warnings.iter().for_each(|topic| *self.warnings.entry(topic.clone()).or_default() += 1);
        if let Some(cause) = &record.failure {
            self.failed += 1;
            if self.causes.len() < MAX_CAUSES {
                self.causes.entry(cause.clone()).or_insert(record.replicate);
            }
            return;
        }
        let note = |seen: &mut IndexSet<String>, name: &str| {
            if seen.len() < MAX_NAMES && !seen.contains(name) {
                seen.insert(name.to_owned());
            }
        };
        record.names().for_each(|name| note(&mut self.names, name));
        record.stats.iter().for_each(|(name, _)| note(&mut self.stats, name));
        let with_truth = || record.terms.iter().filter(|term| !term.truth.is_nan()).map(|term| &term.name);
        if self.attempted - self.failed == 1 {
            self.steady_terms = with_truth().take(MAX_DEFAULT_TERMS).cloned().collect();
        }
        self.steady_terms.retain(|name| with_truth().any(|present| present == name));
    }

    /// What `summary.csv` holds unasked: each stat's mean, and each steady term's performance.
    pub fn default_measures(&self) -> impl Iterator<Item = String> {
        let of_term = |term: &String| TERM_MEASURES.map(|measure| format!("{measure}({})", quoted(term)));
        let means = self.stats.iter().map(|stat| format!("mean({})", quoted(stat)));
        means.chain(self.steady_terms.iter().flat_map(of_term))
    }
}
