//! What every model answers with: terms, stats and values per node.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::data::Table;
use crate::models::plot::Figure;
use crate::numeric::distributions::{t_quantile, two_sided_p};
use crate::text::{brief, to_place};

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
        let statistic = estimate / std_error;
        let reach = t_quantile(0.975, degrees) * std_error;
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

    /// For a sentence: `0.431 (95% interval 0.200 to 0.662)`, or the estimate alone if it has none.
    pub fn in_words(&self) -> String {
        let estimate = brief(self.estimate);
        if self.conf_low.is_nan() || self.conf_high.is_nan() {
            return estimate;
        }

        // Ends that are close together get the digits that tell them apart.
        let width = self.conf_high - self.conf_low;
        if width > 0.0 && width < self.estimate.abs() / 50.0 {
            let decimals = 1 - width.log10().floor() as i32;
            let [estimate, low, high] =
                [self.estimate, self.conf_low, self.conf_high].map(|value| to_place(value, decimals));
            return format!("{estimate} (95% interval {low} to {high})");
        }
        format!("{estimate} (95% interval {} to {})", brief(self.conf_low), brief(self.conf_high))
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
    /// What was found, in a few sentences that open the report. A name in backticks is set as code,
    /// or replaced by its display name if the study has one.
    pub findings: Vec<String>,
    /// The stats that a reader should see, in order, each with its label. The rest are only in
    /// `stats.csv`. A fit that labels none has them all shown.
    pub stat_labels: IndexMap<String, String>,
    /// Labels for the terms whose names do not explain themselves.
    pub term_labels: IndexMap<String, String>,
    /// The name of the detail that says more than the terms do, and so comes before them.
    pub main_detail: Option<String>,
    /// The name of the figure that tells the story.
    pub main_figure: Option<String>,
    /// Fits of one response stand side by side in a table. Default: the left side of `formula`.
    pub response: Option<String>,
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

    pub fn add_finding(&mut self, sentence: impl Into<String>) {
        self.findings.push(sentence.into());
    }

    /// Shows a stat under this label, if the fit has it.
    pub fn label_stat(&mut self, name: &str, label: impl Into<String>) {
        self.stat_labels.insert(name.to_owned(), label.into());
    }

    pub fn label_term(&mut self, name: &str, label: impl Into<String>) {
        self.term_labels.insert(name.to_owned(), label.into());
    }

    pub fn add_main_detail(&mut self, name: &str, caption: impl Into<String>, table: Table) {
        self.add_detail(name, caption, table);
        self.main_detail = Some(name.to_owned());
    }

    pub fn add_main_figure(&mut self, name: &str, figure: Figure) {
        self.add_figure(name, figure);
        self.main_figure = Some(name.to_owned());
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
