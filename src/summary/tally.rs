//! What happened in the replicates of one model in one cell, apart from the measures.

use indexmap::{IndexMap, IndexSet};

use super::shorthands::quoted;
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
    /// The first terms met, until too few replicates have them.
    terms: IndexMap<String, Seen>,
    /// How many were taken in without a true value, and with one.
    admitted: [usize; 2],
}

/// Counts of replicates.
#[derive(Debug, Default)]
struct Seen {
    at_all: usize,
    with_truth: usize,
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

        self.count_terms(record);
        record.names().for_each(|name| note(&mut self.names, name));
        record.stats.iter().for_each(|(name, _)| note(&mut self.stats, name));
        let with_truth = record.terms.iter().filter(|term| !term.truth.is_nan());
        with_truth.for_each(|term| note(&mut self.with_truth, &term.name));
    }

    /// A term is taken in where it first appears or never, so that its measures miss no replicate,
    /// wherever the batches begin.
    fn count_terms(&mut self, record: &Record) {
        for term in &record.terms {
            let has_truth = usize::from(!term.truth.is_nan());
            let has_room = self.admitted[has_truth] < MAX_DEFAULT_TERMS && self.names.len() < MAX_NAMES;
            if has_room && !self.names.contains(&term.name) {
                self.admitted[has_truth] += 1;
                self.terms.insert(term.name.clone(), Seen::default());
            }
            if let Some(seen) = self.terms.get_mut(&term.name) {
                seen.at_all += 1;
                seen.with_truth += has_truth;
            }
        }

        let successes = self.attempted - self.failed;
        self.terms.retain(|_, seen| 2 * seen.at_all + LEEWAY > successes);
    }

    /// The terms that most replicates have: those that mostly have a true value, or the others.
    pub fn usual_terms(&self, with_truth: bool) -> impl Iterator<Item = &String> {
        let is_most = |times: usize| 2 * times > self.attempted - self.failed;
        let is_wanted = move |seen: &Seen| is_most(seen.at_all) && is_most(seen.with_truth) == with_truth;
        self.terms.iter().filter(move |(_, seen)| is_wanted(seen)).map(|(name, _)| name)
    }

    /// What `summary.csv` holds unasked: each stat's mean, and each usual term's performance.
    pub fn default_measures(&self) -> impl Iterator<Item = String> {
        self.measures(self.usual_terms(true))
    }

    /// All that can be among the `default_measures` once more replicates are in.
    pub fn possible_measures(&self) -> impl Iterator<Item = String> {
        self.measures(self.terms.keys())
    }

    fn measures<'a>(&self, terms: impl Iterator<Item = &'a String>) -> impl Iterator<Item = String> {
        let of_term = |term: &String| TERM_MEASURES.map(|measure| format!("{measure}({})", quoted(term)));
        let means = self.stats.iter().map(|stat| format!("mean({})", quoted(stat)));
        means.chain(terms.flat_map(of_term))
    }
}
