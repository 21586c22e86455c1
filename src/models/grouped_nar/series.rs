//! The response over the chosen periods, with the weights that average it over followees.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::lags::Lags;
use crate::data::{Dataset, Panel, Periods, Table};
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
    /// For each period, false if it lies between two of the ranges asked for. Its values are then gaps.
    pub kept: Vec<bool>,
    /// Standardised by row. Empty for a model without network lags.
    pub weights: Arc<Sparse>,
    pub lags: Lags,
    /// The response as it is written in the formula.
    pub name: &'a str,
}

impl<'a> Series<'a> {
    pub fn new(data: &'a Dataset, formula: &'a Formula, periods: &Periods, lags: Lags) -> Result<Self> {
        let panel = data.panel()?;
        let nodes = data.nodes();
        let selection = periods.select(panel)?;
        let span = selection.span;

        Ok(Self {
            values: response(data, formula, span.start * nodes..span.end * nodes, &selection.kept)?,
            offset: span.start,
            kept: selection.kept,
            labels: &panel.periods[span],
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

    /// Whether no node has a value in a period, as between two ranges.
    pub fn is_blank(&self, period: usize) -> bool {
        self.at(period).iter().all(|value| value.is_nan())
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

/// The left-hand side over some cells of the panel, with gaps in those of their periods that are not `kept`.
fn response<'a>(
    data: &'a Dataset,
    formula: &Formula,
    cells: Range<usize>,
    kept: &[bool],
) -> Result<Cow<'a, [f64]>> {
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

    let nodes = data.nodes();
    if let Some(column) = panel.values.get(formula.response_name()) {
        let mut values = Cow::from(&column[cells]);
        for period in (0..kept.len()).filter(|&period| !kept[period]) {
            values.to_mut()[period * nodes..][..nodes].fill(f64::NAN);
        }
        return Ok(values);
    }

    let mut columns = Vec::new();
    for name in formula.needs().columns.difference(&covariates) {
        let column = panel_column(panel, name).map_err(|error| error.about("formula"))?;
        columns.push((name.clone(), &column[cells.clone()]));
    }

    // An expression of columns is evaluated on a table of the cells that have no gap.
    let is_observed =
        |cell: &usize| kept[cell / nodes] && columns.iter().all(|(_, column)| !column[*cell].is_nan());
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
