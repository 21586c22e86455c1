//! What one model gave on one dataset.

use super::labels::Labels;
use crate::data::{Column, Dataset, Table};
use crate::models;
use crate::study::{Cell, NamedModel};

/// One model on the real data, or on one replicate of a simulation.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Fit {
    /// The model's name in the study.
    pub model: String,
    /// The cell of the grid.
    pub cell: Labels,
    /// Counted from 1. `None` for real data.
    pub replicate: Option<usize>,
    /// The estimated quantities. A fit that failed has none.
    pub terms: Vec<Term>,
    /// Further numbers by name, such as `log_lik`, and in a simulation the scores. NaN is a missing value.
    pub stats: Vec<(String, f64)>,
    /// The values for each node. A simulation does not keep them.
    pub per_node: PerNode,
    /// Why there are no estimates.
    pub failure: Option<String>,
}

/// An estimated quantity, with whatever its method says of its uncertainty.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Term {
    /// As in `terms.csv`, such as `rho`.
    pub name: String,
    /// NaN if the method named the term and gave it no value.
    pub estimate: f64,
    /// The standard error of the estimate.
    pub std_error: Option<f64>,
    /// The statistic of a test of zero.
    pub statistic: Option<f64>,
    /// The p-value of that test.
    pub p_value: Option<f64>,
    /// The lower end of a 95% interval.
    pub conf_low: Option<f64>,
    /// The upper end of that interval.
    pub conf_high: Option<f64>,
    /// The value that a simulation used.
    pub truth: Option<f64>,
}

/// Columns with a row for each node, as in `per_node.csv`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct PerNode {
    /// The nodes' ids. There are none if there is no column.
    pub ids: Vec<String>,
    /// Each column by name, in the order of `ids`.
    pub columns: Vec<(String, NodeValues)>,
}

/// One column of [`PerNode`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum NodeValues {
    /// NaN is a missing value.
    Numbers(Vec<f64>),
    /// The empty text is a missing value.
    Text(Vec<String>),
}

impl Fit {
    /// The term of this name.
    pub fn term(&self, name: &str) -> Option<&Term> {
        self.terms.iter().find(|term| term.name == name)
    }

    /// The stat of this name, if it has a value.
    pub fn stat(&self, name: &str) -> Option<f64> {
        let (_, value) = self.stats.iter().find(|(known, _)| known == name)?;
        present(*value)
    }

    pub(crate) fn of_replicate(cell: &Cell, named: &NamedModel, record: models::Record) -> Self {
        // What a failed fit left are not estimates, so the report withholds them too.
        let terms = if record.failure.is_some() { Vec::new() } else { record.terms };

        Self {
            model: named.name.clone(),
            cell: Labels::new(&cell.levels),
            replicate: Some(record.replicate),
            terms: terms.into_iter().map(Term::new).collect(),
            stats: record.stats,
            per_node: PerNode::default(),
            failure: record.failure,
        }
    }

    pub(crate) fn of_real_data(cell: &Cell, named: &NamedModel, fit: &models::Fit, data: &Dataset) -> Self {
        let mut whole = Self::of_replicate(cell, named, models::Record::from(fit));
        whole.replicate = None;
        if fit.failure.is_none() {
            whole.per_node = PerNode::new(&fit.per_node, data);
        }
        whole
    }
}

impl Term {
    fn new(term: models::Term) -> Self {
        Self {
            name: term.name,
            estimate: term.estimate,
            std_error: present(term.std_error),
            statistic: present(term.statistic),
            p_value: present(term.p_value),
            conf_low: present(term.conf_low),
            conf_high: present(term.conf_high),
            truth: present(term.truth),
        }
    }
}

impl PerNode {
    /// The column of this name, if it holds numbers.
    pub fn numbers(&self, name: &str) -> Option<&[f64]> {
        match self.columns.iter().find(|(known, _)| known == name)? {
            (_, NodeValues::Numbers(values)) => Some(values),
            (_, NodeValues::Text(_)) => None,
        }
    }

    fn new(table: &Table, data: &Dataset) -> Self {
        let mut per_node = Self::default();
        for (name, column) in table.columns() {
            let values = match column {
                Column::Numbers(values) => NodeValues::Numbers(values.clone()),
                Column::Text(values) => NodeValues::Text(values.clone()),
            };
            per_node.columns.push((name.to_owned(), values));
        }

        if !per_node.columns.is_empty() {
            per_node.ids = (0..data.nodes()).map(|node| data.id(node).into_owned()).collect();
        }
        per_node
    }
}

/// The inner types write NaN for a number that is absent.
pub fn present(value: f64) -> Option<f64> {
    (!value.is_nan()).then_some(value)
}
