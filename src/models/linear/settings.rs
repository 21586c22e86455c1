//! The keys of `kind: linear`.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::data::Needs;
use crate::error::{Error, Result, require, require_between};
use crate::expression::Expr;
use crate::formula::{Expression, Formula, Predictors, network};

/// Each further grouping doubles the sums of a clustered covariance.
const MAX_CLUSTERINGS: usize = 4;
const MAX_STEPS: usize = 1_000;

/// Least squares, or with `instruments` two-stage least squares.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Linear {
    /// The response and its terms, which may use `lag(x)` and, on a panel, `previous(y)`.
    pub formula: Formula,
    /// The terms of the formula that are instrumented.
    pub endogenous: Option<Predictors>,
    /// The instruments that are not terms of the formula.
    pub instruments: Option<Predictors>,
    /// A weight for each row. Rows of weight 0 are left out.
    pub weights: Option<Expression>,
    /// Columns whose levels get fixed effects, which are not reported. A panel also has `id` and `period`.
    #[serde(default)]
    pub absorb: Vec<Expression>,
    #[serde(default)]
    pub std_errors: StandardErrors,
    /// The rows to fit. `lag(x)` still sees every node.
    pub subset: Option<Expression>,
}

/// What the standard errors allow for.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "LinearStandardErrors")]
pub enum StandardErrors {
    /// Unequal variances (HC2).
    #[default]
    Robust,
    /// Neither unequal variances nor correlation.
    Classical,
    /// Any correlation within the levels of a column, or of each of several.
    Cluster(Vec<Expression>),
    /// Any correlation between nodes that are at most this many edges apart.
    Network(usize),
}

impl Linear {
    pub fn check_keys(&self) -> Result<()> {
        match (&self.endogenous, &self.instruments) {
            (Some(_), None) => return Err(Error::setting("endogenous", "needs `instruments`")),
            (None, Some(_)) => {
                let error = Error::setting("instruments", "needs `endogenous`");
                return Err(error.hint("name the terms of the formula that are instrumented"));
            }
            _ => {}
        }

        match &self.std_errors {
            StandardErrors::Cluster(columns) => {
                let problem = format_args!("must name 1 to {MAX_CLUSTERINGS} columns");
                require((1..=MAX_CLUSTERINGS).contains(&columns.len()), "cluster", problem)
            }
            StandardErrors::Network(steps) => require_between("network", *steps, 1, MAX_STEPS),
            _ => Ok(()),
        }
    }

    pub fn clusters(&self) -> &[Expression] {
        match &self.std_errors {
            StandardErrors::Cluster(columns) => columns,
            _ => &[],
        }
    }

    /// Every expression outside the formula and the instruments.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.weights.iter().chain(&self.absorb).chain(self.clusters()).chain(&self.subset)
    }

    /// The formula, the instruments and every other expression but `subset`.
    pub fn fitted_expressions(&self) -> impl Iterator<Item = &Expr> {
        let sides = [self.formula.response_expr(), self.formula.predictors().expr()];
        let others = self.weights.iter().chain(&self.absorb).chain(self.clusters()).map(Expression::expr);

        sides.into_iter().chain(self.instruments.iter().map(Predictors::expr)).chain(others)
    }

    /// A node that lacks a value is left out of the fit, and still counts in its neighbours' lags. Only
    /// a column that is read along edges must be complete.
    pub fn needs_of_data(&self) -> Needs {
        let written = self.fitted_expressions().chain(self.subset.iter().map(Expression::expr));
        let lags = written.flat_map(Expr::parts).filter(|part| part.calls(&network::FUNCTIONS));
        let along_edges = lags.fold(Needs::default(), Needs::with_columns_of);

        let mut needs = self.columns_read();
        let is_optional = |name: &&String| !along_edges.requires(name);
        needs.optional = needs.columns.iter().filter(is_optional).cloned().collect();
        needs.is_dot_optional = needs.all_columns;
        needs
    }

    pub fn columns_read(&self) -> Needs {
        let of_instruments = self.instruments.iter().map(Predictors::needs);
        let of_expressions = self.expressions().map(Expression::needs);

        of_instruments.chain(of_expressions).fold(self.formula.needs(), Needs::and)
    }

    /// The first periods of a panel, in which `previous` has no value.
    pub fn periods_back(&self) -> usize {
        let of_instruments = self.instruments.iter().map(Predictors::periods_back);
        let of_expressions = self.expressions().map(Expression::periods_back);

        of_instruments.chain(of_expressions).fold(self.formula.periods_back(), usize::max)
    }
}
