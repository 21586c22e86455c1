//! The response over the chosen periods, with the weights that average it over followees.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::lags::Lags;
use crate::data::{Dataset, Panel, PeriodRange, Table};
use crate::error::{Error, Result};
use crate::formula::Formula;
use crate::numeric::sparse::Sparse;

pub struct Series<'a> {
    /// Node i in period t is at `t * nodes + i`. NaN marks a gap.
    values: Cow<'a, [f64]>,
    pub labels: &'a [String],
    pub nodes: usize,
    /// Where the first period is in the panel.
    pub offset: usize,
    /// Standardised by row. Empty for a model without network lags.
    pub weights: Arc<Sparse>,
    pub lags: Lags,
    /// The response as it is written in the formula.
    pub name: &'a str,
}

impl<'a> Series<'a> {
    pub fn new(data: &'a Dataset, formula: &'a Formula, periods: &PeriodRange, lags: Lags) -> Result<Self> {
        let panel = data.panel()?;
        let nodes = data.nodes();
        let range = periods.within(panel)?;

        Ok(Self {
            values: response(data, formula, range.start * nodes..range.end * nodes)?,
            offset: range.start,
            labels: &panel.periods[range],
            nodes,
            weights: weights(data, lags)?,
            lags,
            name: formula.response_name(),
        })
    }

    pub fn periods(&self) -> usize {
        self.labels.len()
    }

    pub fn during(&self, periods: Range<usize>) -> &[f64] {
        &self.values[periods.start * self.nodes..periods.end * self.nodes]
    }

    pub fn at(&self, period: usize) -> &[f64] {
        self.during(period..period + 1)
    }

    /// The mean of a node's followees in a period.
    pub fn followed(&self, node: usize, period: usize) -> f64 {
        let values = self.at(period);
        self.weights.row(node).map(|(followee, weight)| weight * values[followee]).sum()
    }

    /// The periods that predict `period`.
    pub fn before(&self, period: usize) -> &[f64] {
        self.during(period - self.lags.order()..period)
    }
}

pub fn weights(data: &Dataset, lags: Lags) -> Result<Arc<Sparse>> {
    if lags.network == 0 {
        return Ok(Arc::new(Sparse::from_pairs(data.nodes(), &[])));
    }
    data.shared.get("row standardised", || Ok(data.network()?.row_standardised()))
}

pub fn panel_column<'a>(panel: &'a Panel, name: &str) -> Result<&'a [f64]> {
    let missing =
        || Error::input(format!("the panel has no column `{name}`")).suggest(name, panel.values.keys());
    panel.values.get(name).map(Vec::as_slice).ok_or_else(missing)
}

/// The left-hand side over some cells of the panel. A plain column is not copied.
fn response<'a>(data: &'a Dataset, formula: &Formula, cells: Range<usize>) -> Result<Cow<'a, [f64]>> {
    let panel = data.panel()?;
    let covariates = formula.predictors().needs().columns;
    let varies = |name: &&String| panel.values.contains_key(*name) && data.table.get(name).is_none();
    if let Some(name) = covariates.iter().find(varies) {
        return Err(Error::setting(
            "formula",
            format_args!("has `{name}`, a column of the panel, as a covariate"),
        )
        .hint("covariates come from the node table, and do not change over time"));
    }

    if let Some(column) = panel.values.get(formula.response_name()) {
        return Ok(column[cells].into());
    }

    let mut columns = Vec::new();
    for name in formula.needs().columns.difference(&covariates) {
        let column = panel_column(panel, name).map_err(|error| error.about("formula"))?;
        columns.push((name.clone(), &column[cells.clone()]));
    }

    // An expression of columns is evaluated on a table of the cells that have no gap.
    let is_observed = |cell: &usize| columns.iter().all(|(_, column)| !column[*cell].is_nan());
    let observed: Vec<usize> = (0..cells.len()).filter(is_observed).collect();
    let mut table = Table::blank(observed.len());
    for (name, column) in columns {
        table.set(name, observed.iter().map(|&cell| column[cell]).collect::<Vec<f64>>());
    }
    let evaluated = formula.response(&Dataset::from_table(table))?;

    let mut values = vec![f64::NAN; cells.len()];
    for (&cell, value) in observed.iter().zip(evaluated) {
        values[cell] = value;
    }
    Ok(values.into())
}
