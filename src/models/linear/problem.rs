//! The numbers that a linear model is fitted to: one row for each observation used.

use faer::Mat;

use crate::expression::Groups;
use crate::network::Network;
use crate::numeric::dense::take_columns;

pub struct Problem<'a> {
    pub response: Vec<f64>,
    /// Without the intercept if effects are absorbed.
    pub regressors: Columns,
    pub has_intercept: bool,
    /// The names of the regressors that are instrumented.
    pub endogenous: Vec<String>,
    /// The instruments that are not regressors.
    pub instruments: Columns,
    /// All above zero.
    pub weights: Option<Vec<f64>>,
    pub effects: Vec<Groups>,
    pub dependence: Dependence<'a>,
}

/// What the standard errors allow of the errors.
pub enum Dependence<'a> {
    /// Independent, with one variance.
    Classical,
    /// Independent, with any variances.
    Heteroscedastic,
    /// Correlated among rows that share a cluster of any of these groupings.
    Clustered(Vec<Groups>),
    /// Correlated among rows whose nodes are at most `steps` edges apart, in either direction.
    Network { network: &'a Network, steps: usize, nodes: Vec<usize> },
}

#[derive(Clone)]
pub struct Columns {
    pub names: Vec<String>,
    pub matrix: Mat<f64>,
}

impl Columns {
    pub fn none(rows: usize) -> Self {
        Self { names: Vec::new(), matrix: Mat::zeros(rows, 0) }
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    pub fn column(&self, position: usize) -> &[f64] {
        self.matrix.col_as_slice(position)
    }

    pub fn take(&self, positions: &[usize]) -> Self {
        Self {
            names: positions.iter().map(|&position| self.names[position].clone()).collect(),
            matrix: take_columns(&self.matrix, positions),
        }
    }

    pub fn followed_by(&self, others: &Self) -> Self {
        let mut matrix = Mat::zeros(self.matrix.nrows(), self.count() + others.count());
        matrix.subcols_mut(0, self.count()).copy_from(&self.matrix);
        matrix.subcols_mut(self.count(), others.count()).copy_from(&others.matrix);

        Self { names: [&self.names[..], &others.names[..]].concat(), matrix }
    }
}
