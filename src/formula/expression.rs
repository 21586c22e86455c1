//! One expression over a dataset, such as a model's `subset`, weights or clusters.

use super::needs::periods_back;
use super::rows::Rows;
use super::variable::{complete_factor, require_finite};
use crate::data::{Factor, Needs};
use crate::error::Result;
use crate::expression::Expr;

#[derive(Debug, Clone)]
pub struct Expression {
    source: String,
    expr: Expr,
}

impl Expression {
    pub fn parse(source: &str) -> Result<Self> {
        Ok(Self { source: source.trim().to_owned(), expr: Expr::parse(source.trim())? })
    }

    pub fn expr(&self) -> &Expr {
        &self.expr
    }

    pub fn needs(&self) -> Needs {
        Needs::default().with_columns_of(&self.expr)
    }

    /// The number of first periods in which `previous` leaves it without a value.
    pub fn periods_back(&self) -> usize {
        periods_back(&self.expr)
    }

    /// A finite number for each row.
    pub fn numbers(&self, rows: &Rows<'_>) -> Result<Vec<f64>> {
        let values = rows.numbers(&self.expr)?;
        require_finite(&values, &self.source)?;
        Ok(values)
    }

    /// Its distinct values, whether numbers or text. None may be missing.
    pub fn factor(&self, rows: &Rows<'_>) -> Result<Factor> {
        complete_factor(&rows.evaluate(&self.expr)?, &self.source)
    }

    /// The rows in which it holds. As in R's `subset`, a row where it is missing is left out.
    pub fn subset<'a>(&self, rows: &Rows<'a>) -> Result<Rows<'a>> {
        let holds = rows.numbers(&self.expr)?;
        Ok(rows.filtered(|row| holds[row] != 0.0 && !holds[row].is_nan()))
    }
}

impl std::fmt::Display for Expression {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.source)
    }
}
