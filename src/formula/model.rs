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

/// A term that reads other nodes' values, through `lag`, `lag_sum` or `spread`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NetworkTerm {
    /// As in `Design::terms`.
    pub label: String,
    /// `x`, if the term is exactly `lag(x)` and `x` does not read the network itself. It is spelled as
    /// the formula spells that term, if it has it.
    pub lag_of: Option<String>,
    /// The columns that it reads of other nodes in the same period.
    pub columns: Vec<String>,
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
        self.predictors.needs().with_columns(needs::required_names(&self.response))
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
        network_calls(expr).find(reads_response).map(|call| &source[call.span.clone()])
    }
}

impl Predictors {
    pub fn parse(source: &str) -> Result<Self> {
        Ok(Self { source: source.to_owned(), expr: Expr::parse(source)?, response_columns: Vec::new() })
    }

    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    pub fn design(&self, data: &Dataset) -> Result<Design> {
        self.design_on(&Rows::nodes(data))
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

    /// In the order of the design.
    pub fn network_terms(&self, data: &Dataset) -> Result<Vec<NetworkTerm>> {
        let terms = self.terms(&Rows::nodes(data))?;
        let mut found = Vec::new();

        for term in &terms.terms {
            let variables: Vec<&Expr> =
                term.iter().map(|&position| &terms.variables[position].expr).collect();
            let calls: Vec<&Expr> = variables.iter().copied().flat_map(network_calls).collect();
            if calls.is_empty() {
                continue;
            }

            let lagged = match (variables.as_slice(), calls.len()) {
                ([only], 1) if only.calls(&["lag"]) => only.as_call().and_then(|call| call.unnamed().next()),
                _ => None,
            };
            found.push(NetworkTerm {
                label: terms.label(term),
                lag_of: lagged
                    .map(|x| terms.spelling_of(x).unwrap_or(&self.source[x.span.clone()]).to_owned()),
                columns: calls.into_iter().flat_map(same_period_names).map(str::to_owned).collect(),
            });
        }
        Ok(found)
    }
}

fn network_calls(expr: &Expr) -> impl Iterator<Item = &Expr> {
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
