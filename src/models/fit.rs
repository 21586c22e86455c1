//! What every model answers with: terms, stats and values per node.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::data::Table;
use crate::models::plot::Figure;
use crate::numeric::distributions::{t_quantile, two_sided_p};

/// An estimated quantity. What a method does not provide is NaN.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Term {
    pub name: String,
    pub estimate: f64,
    pub std_error: f64,
    pub statistic: f64,
    pub p_value: f64,
    /// The ends of a 95% interval.
    pub conf_low: f64,
    pub conf_high: f64,
    /// Filled in by the process that simulated the data.
    pub truth: f64,
}

impl Term {
    pub fn point(name: impl Into<String>, estimate: f64) -> Self {
        Self { estimate, ..Self::from_numbers(name.into(), [f64::NAN; 7]) }
    }

    /// The names of `numbers`. All but the last are the columns of `terms.csv`.
    pub const COLUMNS: [&str; 7] =
        ["estimate", "std_error", "statistic", "p_value", "conf_low", "conf_high", "truth"];

    pub fn numbers(&self) -> [f64; 7] {
        [
            self.estimate,
            self.std_error,
            self.statistic,
            self.p_value,
            self.conf_low,
            self.conf_high,
            self.truth,
        ]
    }

    pub fn from_numbers(name: String, numbers: [f64; 7]) -> Self {
        let [estimate, std_error, statistic, p_value, conf_low, conf_high, truth] = numbers;
        Self { name, estimate, std_error, statistic, p_value, conf_low, conf_high, truth }
    }

    /// With a two-sided test of zero and an interval, from Student's t.
    pub fn student(name: impl Into<String>, estimate: f64, std_error: f64, degrees: f64) -> Self {
        let (statistic, reach) = (estimate / std_error, t_quantile(0.975, degrees) * std_error);
        Self {
            std_error,
            statistic,
            p_value: two_sided_p(statistic, degrees),
            conf_low: estimate - reach,
            conf_high: estimate + reach,
            ..Self::point(name, estimate)
        }
    }

    /// With a two-sided test of zero and an interval, from the normal.
    pub fn normal(name: impl Into<String>, estimate: f64, std_error: f64) -> Self {
        Self::student(name, estimate, std_error, f64::INFINITY)
    }

    /// For a quantity that cannot be zero.
    pub fn untested(self) -> Self {
        Self { statistic: f64::NAN, p_value: f64::NAN, ..self }
    }
}

/// A reason to doubt a fit.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Warning {
    /// A few fixed words, by which a simulation counts its warnings.
    pub topic: String,
    /// What was seen and what to try.
    pub text: String,
}

/// A further tidy table, such as a selection path.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Detail {
    pub caption: String,
    pub table: Table,
}

/// All text here is plain, never Markdown: the report escapes it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Fit {
    pub terms: Vec<Term>,
    pub stats: IndexMap<String, f64>,
    /// One row per node of the dataset, or no columns. Simulations do not store it.
    pub per_node: Table,
    /// Sentences on how the fit was made, such as the standardisation of the weights.
    pub notes: Vec<String>,
    pub warnings: Vec<Warning>,
    /// Why the numbers are not estimates, with what to try. The report prints this in place of the
    /// terms, and a simulation counts the replicate as failed.
    pub failure: Option<String>,
    pub details: IndexMap<String, Detail>,
    pub figures: IndexMap<String, Figure>,
}

impl Fit {
    pub fn set_stat(&mut self, name: impl Into<String>, value: f64) {
        self.stats.insert(name.into(), value);
    }

    pub fn warn(&mut self, topic: &str, text: impl Into<String>) {
        self.warnings.push(Warning { topic: topic.to_owned(), text: text.into() });
    }

    pub fn add_detail(&mut self, name: &str, caption: impl Into<String>, table: Table) {
        self.details.insert(name.to_owned(), Detail { caption: caption.into(), table });
    }

    pub fn add_figure(&mut self, name: &str, figure: Figure) {
        self.figures.insert(name.to_owned(), figure);
    }

    /// Gives each term its true value, if one of `truths` has its name.
    pub fn set_truths<S: AsRef<str>>(&mut self, truths: &[(S, f64)]) {
        for term in &mut self.terms {
            let known = truths.iter().find(|(name, _)| name.as_ref() == term.name);
            term.truth = known.map_or(f64::NAN, |(_, truth)| *truth);
        }
    }

    pub fn term(&self, name: &str) -> Option<&Term> {
        self.terms.iter().find(|term| term.name == name)
    }

    pub fn term_table(&self) -> Table {
        let names =
            Table::default().with("term", Vec::from_iter(self.terms.iter().map(|term| term.name.clone())));
        let columns = Term::COLUMNS.into_iter().enumerate().filter(|(_, name)| *name != "truth");
        columns.fold(names, |table, (at, name)| {
            table.with(name, Vec::from_iter(self.terms.iter().map(|term| term.numbers()[at])))
        })
    }

    pub fn stat_table(&self) -> Table {
        let (names, values): (Vec<String>, Vec<f64>) = self.stats.clone().into_iter().unzip();
        Table::default().with("stat", names).with("value", values)
    }
}
