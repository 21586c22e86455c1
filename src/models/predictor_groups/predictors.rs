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
use crate::text::{count, quoted_examples};

pub struct Predictors {
    pub response: Vec<f64>,
    pub weight: Weight,
    /// A node each: whole factors under `Weight::Interaction`, and otherwise single columns.
    nodes: Vec<Node>,
    design: Design,
}

struct Node {
    name: String,
    /// Of the design matrix.
    columns: Range<usize>,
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

    /// With a predictor for each column of the design matrix, even if every term is a factor.
    pub fn numeric(data: &Dataset, formula: &Formula) -> Result<Arc<Self>> {
        Self::of(data, formula, Some(Weight::F2))
    }

    fn read(data: &Dataset, formula: &Formula, weight: Option<Weight>) -> Result<Self> {
        let response = formula.response(data)?;
        let design = formula.design(data)?.without_intercept();
        require_moderate(formula.response_name(), &response)?;
        for (j, name) in design.names.iter().enumerate() {
            require_moderate(name, design.matrix.col_as_slice(j))?;
        }

        let weight = choose_weight(weight, &design)?;
        let nodes = if weight == Weight::Interaction {
            design.terms.iter().cloned().map(|(name, columns)| Node { name, columns }).collect()
        } else {
            design.names.iter().cloned().zip(0..).map(|(name, j)| Node { name, columns: j..j + 1 }).collect()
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
        &self.nodes[predictor].name
    }

    /// Such as "`a`, `b` and 3 more".
    pub fn quote(&self, predictors: impl IntoIterator<Item = usize>) -> String {
        quoted_examples(predictors.into_iter().map(|predictor| self.name(predictor)), 8)
    }

    /// Whether a factor's levels stand as predictors of their own.
    pub fn has_split_factors(&self) -> bool {
        self.weight != Weight::Interaction
            && self.design.terms.iter().any(|term| is_factor(&self.design, term))
    }

    pub fn span(&self, predictor: usize) -> Range<usize> {
        self.nodes[predictor].columns.clone()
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
            let column = z.col_as_slice_mut(j);
            for (value, &row) in column.iter_mut().zip(rows) {
                *value = source[row];
            }
            centre(column);
        }
        z
    }

    /// Every column and then the response, centred on all rows.
    pub fn all_centred(&self) -> Mat<f64> {
        self.centred(&Vec::from_iter(0..self.design.names.len()), &Vec::from_iter(0..self.rows()))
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

/// The stated weight if it suits the terms. By default `interaction` if every term is a factor.
fn choose_weight(stated: Option<Weight>, design: &Design) -> Result<Weight> {
    let numeric_term = design.terms.iter().find(|term| !is_factor(design, term));
    match (stated, numeric_term) {
        (Some(Weight::Interaction), Some((name, _))) => {
            Err(Error::setting("weight", format!("`interaction` needs factors, and `{name}` is not one"))
                .hint("write it as `factor(...)`, or leave it out of the formula"))
        }
        (Some(weight), _) => Ok(weight),
        (None, Some(_)) => Ok(Weight::F2),
        (None, None) => Ok(Weight::Interaction),
    }
}

/// A factor's columns are named by the term and then the level.
fn is_factor(design: &Design, (name, columns): &(String, Range<usize>)) -> bool {
    let indicates = |j: usize| design.matrix.col_as_slice(j).iter().all(|&x| x == 0.0 || x == 1.0);
    design.names[columns.start] != *name && columns.clone().all(indicates)
}
