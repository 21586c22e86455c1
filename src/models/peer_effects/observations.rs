//! An experiment's treatments and outcomes, read from the table.

use super::exposure::Effect;
use super::graph::Graph;
use super::settings::PeerEffects;
use crate::data::{Column, Dataset};
use crate::error::{Error, Result};
use crate::formula::{Predictors, Rows, refuse_spoilt_summaries};
use crate::models::checks::require_response;

/// Whether each node was treated, by a column or a comparison.
pub fn read_treatment(data: &Dataset, written: &str) -> Result<Vec<bool>> {
    let column = data.table.column_or_expression(written).map_err(|error| error.about("treatment"))?;

    let refusal = |node: usize| {
        let value = column.label(node);
        Error::input(format!("the treatment `{written}` is `{value}` at node {}", data.id(node)))
            .hint(how_to_name_the_arm(written, &column))
            .about("treatment")
    };
    (0..data.nodes()).map(|node| is_treated(&column, node).ok_or_else(|| refusal(node))).collect()
}

/// `None` for a value that names neither arm.
fn is_treated(column: &Column, node: usize) -> Option<bool> {
    match column {
        Column::Numbers(values) => match values[node] {
            1.0 => Some(true),
            0.0 => Some(false),
            _ => None,
        },
        Column::Text(values) => match values[node].to_lowercase().as_str() {
            "1" | "true" | "yes" | "treated" | "treatment" => Some(true),
            "0" | "false" | "no" | "control" => Some(false),
            _ => None,
        },
    }
}

/// Only the user knows which arm was treated, so a comparison is shown for each of the first few.
fn how_to_name_the_arm(written: &str, column: &Column) -> String {
    const MOST_SHOWN: usize = 4;

    let is_plain = written.starts_with(char::is_alphabetic)
        && written.chars().all(|c| c.is_alphanumeric() || "_.".contains(c));
    let name = if is_plain { written.to_owned() } else { format!("`{written}`") };
    let comparison = |level: &String| match column {
        Column::Numbers(_) => format!("\"{name} == {level}\""),
        Column::Text(_) => format!("\"{name} == '{level}'\""),
    };

    let levels = column.factor().levels;
    let comparisons: Vec<String> = levels.iter().take(MOST_SHOWN).map(comparison).collect();
    format!(
        "say which arm was treated, by setting `treatment` to a comparison such as {}",
        comparisons.join(" or ")
    )
}

/// The outcomes, and whose enter the estimates. Every node counts in its neighbours' exposure.
pub struct Observations<'a> {
    /// For every node, and NaN where it is missing.
    pub outcome: &'a [f64],
    pub is_analysed: Vec<bool>,
    /// How many nodes `subset` leaves out.
    pub outside_subset: usize,
    /// The other nodes that are left out, for lack of an outcome or a covariate.
    pub incomplete: Vec<usize>,
}

impl<'a> Observations<'a> {
    pub fn read(settings: &PeerEffects, data: &'a Dataset, name: &str) -> Result<Self> {
        let outcome = data.table.numbers(name).map_err(|error| error.about("outcome"))?;

        let mut rows = Rows::nodes(data);
        if let Some(subset) = &settings.subset {
            refuse_spoilt_summaries(subset.expr(), &subset.needs(), &rows)
                .map_err(|error| error.about("subset"))?;
            rows = subset.subset(&rows).map_err(|error| error.about("subset"))?;
            if rows.count() == 0 {
                return Err(Error::unfit(format!("`{subset}` holds at no node")).about("subset"));
            }
        }

        let needs = settings.covariates.as_ref().map(Predictors::needs).unwrap_or_default();
        let required = needs.columns.iter().filter(|name| needs.requires(name));
        let covariates: Vec<&Column> = required.filter_map(|name| data.table.get(name)).collect();
        let is_complete =
            |node: usize| !outcome[node].is_nan() && covariates.iter().all(|column| has_value(column, node));

        let mut is_analysed = vec![false; data.nodes()];
        let mut incomplete = Vec::new();
        let mut values = Vec::with_capacity(rows.count());
        for node in (0..rows.count()).map(|row| rows.node(row)) {
            if is_complete(node) {
                is_analysed[node] = true;
                values.push(outcome[node]);
            } else {
                incomplete.push(node);
            }
        }

        if values.is_empty() {
            return Err(
                Error::unfit("every node to be analysed lacks its outcome or a covariate").about("outcome")
            );
        }
        require_response(name, &values).map_err(|error| Error::unfit(error.cause()).about("outcome"))?;
        Ok(Self { outcome, is_analysed, outside_subset: data.nodes() - rows.count(), incomplete })
    }

    pub fn left_out(&self) -> usize {
        self.outside_subset + self.incomplete.len()
    }

    /// The analysed nodes that an effect is a mean over.
    pub fn population(&self, effect: Effect, graph: &Graph) -> Vec<usize> {
        let mut nodes = effect.population(graph);
        nodes.retain(|&node| self.is_analysed[node]);
        nodes
    }
}

fn has_value(column: &Column, node: usize) -> bool {
    match column {
        Column::Numbers(values) => !values[node].is_nan(),
        Column::Text(values) => !values[node].is_empty(),
    }
}
