//! What happened in the replicates of one model in one cell, apart from the measures.

use indexmap::{IndexMap, IndexSet};

use super::measure::quoted;
use crate::models::Record;

/// Causes of failure can all differ, and terms can be as many as nodes.
const MAX_CAUSES: usize = 3;
const MAX_NAMES: usize = 10_000;
const MAX_DEFAULT_TERMS: usize = 60;
/// A term is given up once the replicates without it lead those with it by this many.
const LEEWAY: usize = 20;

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
    /// The terms that had a true value in some replicate.
    pub with_truth: IndexSet<String>,
    /// How many replicates had each of the first terms met; `None` once too few have.
    terms: IndexMap<String, Option<usize>>,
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
        for term in &record.terms {
            if !term.truth.is_nan() {
                note(&mut self.with_truth, &term.name);
            }
            if let Some(times) = self.terms.get_mut(&term.name) {
                *times = times.map(|times| times + 1);
            } else if self.terms.len() < MAX_DEFAULT_TERMS {
                self.terms.insert(term.name.clone(), Some(1));
            }
        }
        let successes = self.attempted - self.failed;
        self.terms
            .values_mut()
            .for_each(|times| *times = times.filter(|times| 2 * times + LEEWAY > successes));
    }

    /// The terms that most replicates have, of those with a true value or of those without.
    pub fn usual_terms(&self, with_truth: bool) -> impl Iterator<Item = &String> {
        self.terms_seen(with_truth, (self.attempted - self.failed) / 2)
    }

    fn terms_seen(&self, with_truth: bool, more_than: usize) -> impl Iterator<Item = &String> {
        let seen = self.terms.iter().filter(move |(_, times)| times.is_some_and(|times| times > more_than));
        seen.map(|(name, _)| name).filter(move |name| self.with_truth.contains(*name) == with_truth)
    }

    /// What `summary.csv` holds unasked: each stat's mean, and each usual term's performance.
    pub fn default_measures(&self) -> impl Iterator<Item = String> {
        self.measures(self.usual_terms(true))
    }

    /// All that can be among the `default_measures` once more replicates are in.
    pub fn possible_measures(&self) -> impl Iterator<Item = String> {
        self.measures(self.terms_seen(true, 0))
    }

    fn measures<'a>(&self, terms: impl Iterator<Item = &'a String>) -> impl Iterator<Item = String> {
        let of_term = |term: &String| TERM_MEASURES.map(|measure| format!("{measure}({})", quoted(term)));
        let means = self.stats.iter().map(|stat| format!("mean({})", quoted(stat)));
        means.chain(terms.flat_map(of_term))
    }
}
