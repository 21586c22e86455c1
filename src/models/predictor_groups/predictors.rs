//! The response and the candidate predictors of a formula.

use std::ops::Range;
use std::sync::Arc;

use faer::Mat;

use super::network::Weight;
use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::formula::{Design, Formula};
use crate::models::checks::{is_constant, require_moderate};
use crate::numeric::dense::{centre, gram};
use crate::numeric::least_squares::LeastSquares;
use crate::text::{count, examples};

pub struct Predictors {
    pub response: Vec<f64>,
    pub weight: Weight,
    /// A node each: whole factors under `Weight::Interaction`, and otherwise single columns.
    nodes: Vec<(String, Range<usize>)>,
    design: Design,
}

/// A factor's level in each of some rows.
pub struct Levels {
    pub count: usize,
    pub codes: Vec<usize>,
}

impl Predictors {
    pub fn of(data: &Dataset, formula: &Formula, weight: Option<Weight>) -> Result<Arc<Self>> {
        data.shared.get(&format!("{weight:?} {formula}"), || Self::read(data, formula, weight))
    }

    fn read(data: &Dataset, formula: &Formula, weight: Option<Weight>) -> Result<Self> {
        let (response, design) = (formula.response(data)?, formula.design(data)?.without_intercept());
        require_moderate(formula.response_name(), &response)?;
        for (j, name) in design.names.iter().enumerate() {
            require_moderate(name, design.matrix.col_as_slice(j))?;
        }
        let numeric = || design.terms.iter().filter(|term| !is_factor(&design, term)).map(|(name, _)| name);
        let weight =
            weight.unwrap_or(if numeric().next().is_none() { Weight::Interaction } else { Weight::F2 });
        let nodes = if weight == Weight::Interaction {
            if let Some(name) = numeric().next() {
                return Err(Error::setting(
                    "weight",
                    format!("`interaction` needs factors, and `{name}` is not one"),
                )
                .hint("write it as `factor(...)`, or leave it out of the formula"));
            }
            design.terms.clone()
        } else {
            design.names.iter().enumerate().map(|(j, name)| (name.clone(), j..j + 1)).collect()
        };
        Ok(Self { response, weight, nodes, design })
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn rows(&self) -> usize {
        self.response.len()
    }

    pub fn name(&self, predictor: usize) -> &str {
        &self.nodes[predictor].0
    }

    /// Such as "`a`, `b` and 3 more".
    pub fn quote(&self, predictors: impl IntoIterator<Item = usize>) -> String {
        examples(predictors.into_iter().map(|predictor| format!("`{}`", self.name(predictor))), 8)
    }

    /// Whether a factor's levels stand as predictors of their own.
    pub fn has_split_factors(&self) -> bool {
        self.weight != Weight::Interaction
            && self.design.terms.iter().any(|term| is_factor(&self.design, term))
    }

    pub fn span(&self, predictor: usize) -> Range<usize> {
        self.nodes[predictor].1.clone()
    }

    pub fn columns_of(&self, predictors: &[usize]) -> Vec<usize> {
        predictors.iter().flat_map(|&predictor| self.span(predictor)).collect()
    }

    pub fn column(&self, column: usize) -> &[f64] {
        self.design.matrix.col_as_slice(column)
    }

    /// These columns and then the response, centred on these rows.
    pub fn centred(&self, columns: &[usize], rows: &[usize]) -> Mat<f64> {
        let mut z = Mat::zeros(rows.len(), columns.len() + 1);
        let sources = columns.iter().map(|&column| self.column(column)).chain([self.response.as_slice()]);
        for (j, source) in sources.enumerate() {
            z.col_as_slice_mut(j).iter_mut().zip(rows).for_each(|(value, &row)| *value = source[row]);
            centre(z.col_as_slice_mut(j));
        }
        z
    }

    /// The level without a column of its own, if there is one, comes last.
    pub fn levels(&self, predictor: usize, rows: &[usize]) -> Levels {
        let span = self.span(predictor);
        let code = |&row: &usize| span.clone().position(|j| self.column(j)[row] != 0.0).unwrap_or(span.len());
        Levels { count: span.len() + 1, codes: rows.iter().map(code).collect() }
    }

    pub fn constants(&self) -> impl Iterator<Item = usize> {
        (0..self.count()).filter(|&predictor| self.span(predictor).all(|j| is_constant(self.column(j))))
    }

    pub fn require_at_least(&self, fewest: usize) -> Result<()> {
        if self.count() >= fewest {
            return Ok(());
        }
        let given = count(self.count(), "predictor");
        Err(Error::setting("formula", format!("has {given}, and at least {fewest} are needed")))
    }

    pub fn require_varying(&self) -> Result<()> {
        if self.constants().next().is_none() {
            return Ok(());
        }
        Err(Error::unfit(format!("a constant cannot be grouped: {}", self.quote(self.constants())))
            .hint("leave it out of the formula")
            .about("formula"))
    }

    /// Names the first varying column that the others and a constant determine.
    pub fn require_independent(&self) -> Result<()> {
        let columns = Vec::from_iter((0..self.design.names.len()).filter(|&j| !is_constant(self.column(j))));
        let sums = gram(1.0, &self.centred(&columns, &Vec::from_iter(0..self.rows())));
        let names = Vec::from_iter(columns.iter().map(|&j| &self.design.names[j]));
        let factor = LeastSquares::from_gram(sums.as_ref().submatrix(0, 0, columns.len(), columns.len()));
        factor.map(drop).map_err(|fault| fault.explain(&names))
    }
}

/// A factor's columns are named by the term and then the level.
fn is_factor(design: &Design, (name, columns): &(String, Range<usize>)) -> bool {
    let indicates = |j: usize| design.matrix.col_as_slice(j).iter().all(|&x| x == 0.0 || x == 1.0);
    design.names[columns.start] != *name && columns.clone().all(indicates)
}
