//! The true values of terms: those that the study states, and those that its process knows.

use indexmap::IndexMap;

use super::scope::{Nodes, Time};
use crate::data::{Dataset, Table};
use crate::error::{Error, Result};
use crate::expression::Expr;
use crate::formula::{Expression, Rows};
use crate::models::{Fit, Truth};

pub struct Truths {
    pub of_process: Option<Box<dyn Truth>>,
    /// By term. They come before the process's.
    pub stated: Vec<(String, f64)>,
    /// The true data, if models see others.
    pub unobserved: Option<Dataset>,
}

impl Truth for Truths {
    fn score(&self, seen: &Dataset, fit: &mut Fit) {
        if let Some(truth) = &self.of_process {
            let data = self.unobserved.as_ref().unwrap_or(seen);
            if data.nodes() != seen.nodes() {
                // The process would pair these rows with the wrong nodes.
                fit.per_node = Table::default();
            }
            truth.score(data, fit);
        }

        for term in &mut fit.terms {
            let exact = self.stated.iter().find(|(name, _)| *name == term.name);
            let stated =
                exact.or_else(|| self.stated.iter().find(|(name, _)| differs_in_spaces(name, &term.name)));
            if let Some((_, value)) = stated {
                term.truth = *value;
            }
        }
    }
}

fn differs_in_spaces(a: &str, b: &str) -> bool {
    a.bytes().filter(|&byte| byte != b' ').eq(b.bytes().filter(|&byte| byte != b' '))
}

pub fn evaluate(truth: &IndexMap<String, Expression>, data: &Dataset) -> Result<Vec<(String, f64)>> {
    let entry = |(term, expression): (&String, &Expression)| {
        let value = single_value(expression, data).map_err(|error| error.about(term).about("truth"))?;
        Ok((term.clone(), value))
    };
    truth.iter().map(entry).collect()
}

fn single_value(expression: &Expression, data: &Dataset) -> Result<f64> {
    let expr = expression.expr();
    let is_series = |name: &str| data.panel.as_ref().is_some_and(|panel| panel.values.contains_key(name));

    let values = if expr.parts_outside(&["last"]).into_iter().filter_map(Expr::as_name).any(is_series) {
        Rows::node_periods(data)?.numbers(expr)?
    } else {
        expr.operand(&Nodes { data, time: Time::Timeless, rng: None })?.into_owned()
    };

    match values.first() {
        Some(first) if values.iter().any(|value| value.total_cmp(first).is_ne() && value != first) => {
            Err(Error::input(format!("a true value is one number, and `{expression}` differs between rows"))
                .hint(format!("summarise it, as in `mean({expression})`")))
        }
        Some(&first) if first.is_finite() => Ok(first),
        _ => Err(Error::unfit(format!("the true value `{expression}` is not a finite number"))),
    }
}
