//! From a dataset and the settings to the numbers that are fitted.

mod gaps;
mod groups;
mod instruments;
mod rows;

pub use rows::LeftOut;

use super::problem::{Columns, Dependence, Problem};
use super::settings::{Linear, StandardErrors};
use crate::data::Dataset;
use crate::error::Result;
use crate::formula::Rows;
use crate::models::checks::require_moderate;
use groups::groups_of;
use instruments::instrumented;
use rows::{Chosen, choose_rows};

pub struct Prepared<'a> {
    pub problem: Problem<'a>,
    pub rows: Rows<'a>,
    /// Whether the rows are nodes in periods.
    pub is_panel: bool,
    pub left_out: LeftOut,
    /// The terms of the formula that are not instrumented, as written.
    pub exogenous_terms: Vec<String>,
    pub endogenous_terms: Vec<String>,
}

pub fn prepare<'a>(settings: &Linear, data: &'a Dataset) -> Result<Prepared<'a>> {
    let Chosen { rows, is_panel, effects, left_out } = choose_rows(settings, data)?;

    let response = settings.formula.response_on(&rows)?;
    require_moderate(settings.formula.response_name(), &response)?;

    let mut design = settings.formula.design_on(&rows)?;
    if !effects.is_empty() {
        design = design.without_intercept();
    }
    for (position, name) in design.names.iter().enumerate() {
        require_moderate(name, design.matrix.col_as_slice(position))?;
    }

    let instrumented = instrumented(settings, &design, &rows)?;
    let terms = design.terms.iter().map(|(term, _)| term.clone());
    let (endogenous_terms, exogenous_terms) = terms.partition(|term| instrumented.terms.contains(term));

    let problem = Problem {
        response,
        has_intercept: design.intercept,
        regressors: Columns { names: design.names, matrix: design.matrix },
        endogenous: instrumented.columns,
        instruments: instrumented.instruments,
        weights: settings.weights.as_ref().map(|weights| weights.numbers(&rows)).transpose()?,
        effects,
        dependence: dependence(settings, data, &rows).map_err(|error| error.about("std_errors"))?,
    };

    Ok(Prepared { problem, rows, is_panel, left_out, exogenous_terms, endogenous_terms })
}

fn dependence<'a>(settings: &Linear, data: &'a Dataset, rows: &Rows<'_>) -> Result<Dependence<'a>> {
    Ok(match &settings.std_errors {
        StandardErrors::Classical => Dependence::Classical,
        StandardErrors::Robust => Dependence::Heteroscedastic,
        StandardErrors::Cluster(columns) => Dependence::Clustered(groups_of(columns, data, rows)?),
        StandardErrors::Network(steps) => Dependence::Network {
            network: data.network()?,
            steps: *steps,
            nodes: (0..rows.count()).map(|row| rows.node(row)).collect(),
        },
    })
}
