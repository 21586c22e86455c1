//! R's term algebra: `a * b - 1` becomes the terms `a`, `b` and `a:b`, without an intercept.

use indexmap::{IndexMap, IndexSet};

use super::Predictors;
use crate::data::Table;
use crate::error::{Error, Result};
use crate::expression::{Expr, Form, Operator};

const MAX_TERMS: usize = 200_000;

/// The variables that a term multiplies, as sorted positions in `Terms::variables`.
pub type Term = Vec<usize>;

pub struct Terms {
    /// Each variable's name as first written, and its expression.
    pub variables: Vec<(String, Expr)>,
    /// Main effects first, then interactions by their order.
    pub terms: IndexSet<Term>,
    pub intercept: bool,
}

pub fn expand(predictors: &Predictors, table: &Table) -> Result<Terms> {
    let mut algebra = Algebra { predictors, table, variables: IndexMap::new(), intercept: true };
    let mut terms = algebra.terms(&predictors.expr, true)?;
    terms.sort_by(|a, b| a.len().cmp(&b.len()));
    Ok(Terms { variables: algebra.variables.into_values().collect(), terms, intercept: algebra.intercept })
}

struct Algebra<'a> {
    predictors: &'a Predictors,
    table: &'a Table,
    /// Keyed so that spaces and backticks do not make a variable new.
    variables: IndexMap<String, (String, Expr)>,
    intercept: bool,
}

impl Algebra<'_> {
    /// `adding` is false under a minus sign, where `1` removes the intercept.
    fn terms(&mut self, expr: &Expr, adding: bool) -> Result<IndexSet<Term>> {
        let written = &self.predictors.source[expr.span.clone()];
        match &expr.form {
            Form::Number(number) if *number == 0.0 || *number == 1.0 => {
                self.intercept = (*number == 1.0) == adding;
                Ok(IndexSet::new())
            }
            Form::Name(name) if name == "." => {
                let (table, response) = (self.table, &self.predictors.response_columns);
                let others = table
                    .names()
                    .filter(|name| !table.is_hidden(name) && !response.iter().any(|used| used == name));
                let column = |name: &str| Expr { form: Form::Name(name.to_owned()), span: 0..0 };
                Ok(others.map(|name| self.variable(name, column(name))).collect())
            }
            Form::Name(_) | Form::Call(..) => Ok(IndexSet::from([self.variable(written, expr.clone())])),
            Form::Negate(inner) => self.terms(inner, !adding).map(|_| IndexSet::new()),
            Form::Binary(operator, left, right) => {
                let left = self.terms(left, adding)?;
                self.combine(*operator, left, right, adding)?.ok_or_else(|| not_a_term(written))
            }
            Form::Number(_) => Err(not_a_term(written)),
        }
    }

    fn combine(
        &mut self,
        operator: Operator,
        mut terms: IndexSet<Term>,
        right: &Expr,
        adding: bool,
    ) -> Result<Option<IndexSet<Term>>> {
        match (operator, &right.form) {
            (Operator::Add, _) => terms.extend(self.terms(right, adding)?),
            (Operator::Subtract, _) => {
                // A misspelt name would remove nothing. The id is never a predictor anyway.
                for name in right.names().into_iter().filter(|name| !matches!(*name, "." | "id")) {
                    self.table.column(name)?;
                }
                let removed = self.terms(right, !adding)?;
                terms.retain(|term| !removed.contains(term));
            }
            (Operator::Multiply | Operator::Interact, Form::Number(_)) => return Ok(None),
            (Operator::Interact, _) => terms = products(&terms, &self.terms(right, adding)?)?,
            (Operator::Multiply, _) => {
                let others = self.terms(right, adding)?;
                let both = products(&terms, &others)?;
                terms.extend(others.into_iter().chain(both));
            }
            // R reads `x^2` as `x`, which is never what was meant.
            (Operator::Power, &Form::Number(order))
                if terms.len() > 1 && order.fract() == 0.0 && order >= 1.0 =>
            {
                let base = terms.clone();
                for _ in 1..(order as usize).min(base.len()) {
                    terms.extend(products(&terms, &base)?);
                }
            }
            _ => return Ok(None),
        }
        Ok(Some(terms))
    }

    fn variable(&mut self, written: &str, expr: Expr) -> Term {
        let key = match &expr.form {
            Form::Name(name) => format!("`{name}`"),
            _ => written.split_whitespace().collect(),
        };
        let entry = self.variables.entry(key);
        let position = entry.index();
        entry.or_insert_with(|| (written.to_owned(), expr));
        vec![position]
    }
}

fn not_a_term(written: &str) -> Error {
    Error::input(format!("`{written}` is not a term of a formula"))
        .hint(format!("for arithmetic on columns, write `I({written})`"))
}

fn products(left: &IndexSet<Term>, right: &IndexSet<Term>) -> Result<IndexSet<Term>> {
    if left.len() * right.len() > MAX_TERMS {
        return Err(Error::input(format!("a formula may expand to {MAX_TERMS} terms at most")));
    }
    let product = |a: &Term, b: &Term| {
        let mut term = [a.as_slice(), b].concat();
        term.sort_unstable();
        term.dedup();
        term
    };
    Ok(left.iter().flat_map(|a| right.iter().map(move |b| product(a, b))).collect())
}
