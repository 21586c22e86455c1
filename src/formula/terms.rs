//! R's term algebra: `a * b - 1` becomes the terms `a`, `b` and `a:b`, without an intercept.

use indexmap::{IndexMap, IndexSet};

use super::rows::Rows;
use crate::error::{Error, Result};
use crate::expression::{Expr, Form, Operator, is_constant_name};

const MAX_TERMS: usize = 200_000;

/// The variables that a term multiplies, as sorted positions in `Terms::variables`.
pub type Term = Vec<usize>;

pub struct Terms {
    /// Keyed by their one spelling, so that spaces and backticks do not make a variable new.
    pub variables: IndexMap<String, WrittenVariable>,
    /// Main effects first, then interactions by their order.
    pub terms: IndexSet<Term>,
    pub intercept: bool,
}

pub struct WrittenVariable {
    /// As first written.
    pub name: String,
    pub expr: Expr,
}

impl Terms {
    pub fn label(&self, term: &Term) -> String {
        let names: Vec<&str> = term.iter().map(|&position| self.variables[position].name.as_str()).collect();
        names.join(":")
    }

    /// How the formula writes this variable, if it has it.
    pub fn spelling_of(&self, expr: &Expr) -> Option<&str> {
        self.variables.get(&expr.to_string()).map(|variable| variable.name.as_str())
    }
}

/// `expr` is a right-hand side within `source`. Its `.` leaves out `response_columns`.
pub fn expand(expr: &Expr, source: &str, response_columns: &[String], rows: &Rows<'_>) -> Result<Terms> {
    let mut algebra = Algebra { source, response_columns, rows, variables: IndexMap::new(), intercept: true };
    let mut terms = algebra.terms(expr, true)?;
    terms.sort_by(|a, b| a.len().cmp(&b.len()));
    Ok(Terms { variables: algebra.variables, terms, intercept: algebra.intercept })
}

struct Algebra<'a> {
    source: &'a str,
    response_columns: &'a [String],
    rows: &'a Rows<'a>,
    variables: IndexMap<String, WrittenVariable>,
    intercept: bool,
}

impl Algebra<'_> {
    /// `adding` is false under a minus sign, where `1` removes the intercept.
    fn terms(&mut self, expr: &Expr, adding: bool) -> Result<IndexSet<Term>> {
        let written = &self.source[expr.span.clone()];
        match &expr.form {
            Form::Number(number) if *number == 0.0 || *number == 1.0 => {
                self.intercept = (*number == 1.0) == adding;
                Ok(IndexSet::new())
            }
            Form::Name(name) if name == "." => Ok(self.other_columns()),
            Form::Name(_) | Form::Call(..) => Ok(IndexSet::from([self.variable(written, expr.clone())])),
            Form::Negate(inner) => self.terms(inner, !adding).map(|_| IndexSet::new()),
            Form::Binary(Operator::Or, _, groups) => Err(not_a_term(written).hint(format!(
                "for a fixed effect of each group, give `linear` the key `absorb: {}`; there are no random effects. \
                 For a logical or, write `I(a | b)`",
                &self.source[groups.span.clone()]
            ))),
            Form::Binary(operator, left, right) => {
                let left = self.terms(left, adding)?;
                self.combine(*operator, left, right, adding)?.ok_or_else(|| not_a_term(written))
            }
            Form::Text(text) => Err(Error::input(format!("{written} is text, and not a term of a formula"))
                .hint(format!("a column with an odd name goes in backticks: `{text}`"))),
            Form::Number(_) | Form::Not(_) | Form::Named(..) => Err(not_a_term(written)),
        }
    }

    fn other_columns(&mut self) -> IndexSet<Term> {
        let mut terms = IndexSet::new();
        for name in self.rows.visible_names() {
            if !self.response_columns.iter().any(|used| used == name) {
                let column = Expr::from_name(name);
                terms.insert(self.variable(name, column));
            }
        }
        terms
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
                // A misspelt name would remove nothing.
                for name in right.names().into_iter().filter(|name| *name != "." && !is_constant_name(name)) {
                    self.rows.require_column(name)?;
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
        let entry = self.variables.entry(expr.to_string());
        let position = entry.index();
        entry.or_insert_with(|| WrittenVariable { name: written.to_owned(), expr });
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
