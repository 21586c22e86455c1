//! The part of a fit that a simulation keeps.

use super::{Fit, Term};

#[derive(Debug, Clone, Default)]
pub struct Record {
    /// Counted from 1.
    pub replicate: usize,
    pub terms: Vec<Term>,
    pub stats: Vec<(String, f64)>,
    /// The topic of each warning.
    pub warnings: Vec<String>,
    pub failure: Option<String>,
}

impl From<&Fit> for Record {
    fn from(fit: &Fit) -> Self {
        let mut warnings: Vec<String> = fit.warnings.iter().map(|warning| warning.topic.clone()).collect();
        warnings.sort();
        warnings.dedup();
        let stats = fit.stats.iter().map(|(name, value)| (name.clone(), *value)).collect();
        Self { replicate: 1, terms: fit.terms.clone(), stats, warnings, failure: fit.failure.clone() }
    }
}

impl Record {
    pub fn failed(replicate: usize, cause: &str) -> Self {
        Self { replicate, failure: Some(cause.to_owned()), ..Self::default() }
    }

    pub fn term(&self, name: &str) -> Option<&Term> {
        self.terms.iter().find(|term| term.name == name)
    }

    pub fn stat(&self, name: &str) -> Option<f64> {
        self.stats.iter().find(|(known, _)| known == name).map(|(_, value)| *value)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        let stats = self.stats.iter().map(|(name, _)| name.as_str());
        stats.chain(self.terms.iter().map(|term| term.name.as_str()))
    }
}
