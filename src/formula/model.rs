//! A model's formula, and its right-hand side.

use super::design::{self, Design};
use super::rows::Rows;
use super::terms::{self, Terms};
use super::variable::require_finite;
use super::{needs, network};
use crate::data::{Dataset, Needs};
use crate::error::{Error, Result};
use crate::expression::{Expr, Form, Operator};

/// `response ~ predictors`, read as in R.
#[derive(Debug, Clone)]
pub struct Formula {
    response: Expr,
    predictors: Predictors,
}

/// The right-hand side of a formula, such as `a + log(b)`.
#[derive(Debug, Clone)]
pub struct Predictors {
    source: String,
    expr: Expr,
    /// The columns that `.` leaves out.
    response_columns: Vec<String>,
}

impl Formula {
    pub fn parse(source: &str) -> Result<Self> {
        let Form::Binary(Operator::Tilde, response, expr) = Expr::parse(source)?.form else {
            return Err(Error::input(format!("the formula `{source}` has no `~`"))
                .hint("write it as `response ~ a + b`"));
        };

        let response_columns = response.names().into_iter().map(str::to_owned).collect();
        let predictors = Predictors { source: source.to_owned(), expr: *expr, response_columns };
        Ok(Self { response: *response, predictors })
    }

    /// A formula written in our own source, as a model's default.
    pub fn built_in(source: &'static str) -> Self {
        Self::parse(source).expect("a built-in formula is well formed")
    }

    pub fn response_name(&self) -> &str {
        &self.predictors.source[self.response.span.clone()]
    }

    pub fn response_expr(&self) -> &Expr {
        &self.response
    }

    pub fn response(&self, data: &Dataset) -> Result<Vec<f64>> {
        self.response_on(&Rows::nodes(data))
    }

    pub fn response_on(&self, rows: &Rows<'_>) -> Result<Vec<f64>> {
        let values = rows.numbers(&self.response).map_err(|error| error.about("formula"))?;
        require_finite(&values, self.response_name()).map_err(|error| error.about("formula"))?;
        Ok(values)
    }

    pub fn design(&self, data: &Dataset) -> Result<Design> {
        self.design_on(&Rows::nodes(data))
    }

    pub fn design_on(&self, rows: &Rows<'_>) -> Result<Design> {
        self.predictors.design_on(rows).map_err(|error| error.about("formula"))
    }

    /// The design of another right-hand side of the same model, whose `.` leaves out this response.
    pub fn design_of(&self, other: &Predictors, data: &Dataset) -> Result<Design> {
        self.design_of_on(other, &Rows::nodes(data))
    }

    pub fn design_of_on(&self, other: &Predictors, rows: &Rows<'_>) -> Result<Design> {
        design::build(&self.terms_of(other, rows)?, rows)
    }

    /// The terms of this or another right-hand side of the same model, before they become columns.
    pub fn terms_of(&self, side: &Predictors, rows: &Rows<'_>) -> Result<Terms> {
        terms::expand(&side.expr, &side.source, &self.predictors.response_columns, rows)
    }

    /// The columns that the response is computed from.
    pub fn response_columns(&self) -> &[String] {
        &self.predictors.response_columns
    }

    pub fn predictors(&self) -> &Predictors {
        &self.predictors
    }

    /// The columns that both sides read.
    pub fn needs(&self) -> Needs {
        self.predictors.needs().with_columns_of(&self.response)
    }

    /// The number of first periods in which `previous` leaves either side without a value.
    pub fn periods_back(&self) -> usize {
        needs::periods_back(&self.response).max(self.predictors.periods_back())
    }

    /// The first call on the right that reads other nodes' responses in the same period, such as `lag(y)`.
    pub fn lagged_response(&self) -> Option<&str> {
        let Predictors { source, expr, response_columns } = &self.predictors;
        let reads_response = |call: &&Expr| {
            same_period_names(call).any(|name| response_columns.iter().any(|used| used == name))
        };
        same_period_network_calls(expr).find(reads_response).map(|call| &source[call.span.clone()])
    }
}

impl Predictors {
    pub fn parse(source: &str) -> Result<Self> {
        Ok(Self { source: source.to_owned(), expr: Expr::parse(source)?, response_columns: Vec::new() })
    }

    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    pub fn design_on(&self, rows: &Rows<'_>) -> Result<Design> {
        design::build(&self.terms(rows)?, rows)
    }

    fn terms(&self, rows: &Rows<'_>) -> Result<Terms> {
        terms::expand(&self.expr, &self.source, &self.response_columns, rows)
    }

    pub fn needs(&self) -> Needs {
        needs::of_predictors(&self.expr)
    }

    pub fn periods_back(&self) -> usize {
        needs::periods_back(&self.expr)
    }
}

fn same_period_network_calls(expr: &Expr) -> impl Iterator<Item = &Expr> {
    expr.parts_outside(&["previous"]).into_iter().filter(|part| part.calls(&network::FUNCTIONS))
}

fn same_period_names(expr: &Expr) -> impl Iterator<Item = &str> {
    expr.parts_outside(&["previous"]).into_iter().filter_map(Expr::as_name)
}

impl std::fmt::Display for Formula {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.predictors.source)
    }
}
