//! A normal regression that each group has of its own: its M-step and its densities.

use std::f64::consts::TAU;

use super::regressors::Regressors;
use crate::error::{Error, Result};

/// The likelihood has no bound as a variance falls to zero, so none may go below this share of the
/// one-group variance.
const VARIANCE_FLOOR: f64 = 1e-8;
/// With fewer weighted transitions than this, a group keeps its coefficients.
pub const EMPTY: f64 = 1e-8;

/// One group's parameters in an equation.
#[derive(Debug, Clone)]
pub struct Regression {
    pub coefficients: Vec<f64>,
    /// By maximum likelihood.
    pub variance: f64,
}

pub struct Equation<'a> {
    pub regressors: Regressors<'a>,
    /// All the nodes as one group.
    pub pooled: Regression,
}

impl<'a> Equation<'a> {
    pub fn new(regressors: Regressors<'a>) -> Result<Self> {
        let everyone = regressors.pool(&vec![1.0; regressors.nodes()]);
        regressors.require_identified(&everyone)?;

        let solution = regressors.solve(&everyone);
        let response = regressors.size();
        if solution.squares <= 1e-13 * everyone.gram[(response, response)] {
            return Err(Error::unfit("one group fits the panel exactly, so there is no noise to estimate"));
        }

        let variance = solution.squares / everyone.transitions;
        Ok(Self { regressors, pooled: Regression { coefficients: solution.coefficients, variance } })
    }

    fn least_variance(&self) -> f64 {
        VARIANCE_FLOOR * self.pooled.variance
    }

    pub fn has_collapsed(&self, regression: &Regression) -> bool {
        regression.variance <= self.least_variance()
    }

    /// Weighted least squares: equations 3.12 and 3.13.
    pub fn m_step(&self, regression: &mut Regression, weights: &[f64]) {
        let pool = self.regressors.pool(weights);
        if pool.transitions > EMPTY {
            let solution = self.regressors.solve(&pool);
            regression.coefficients = solution.coefficients;
            regression.variance = (solution.squares / pool.transitions).max(self.least_variance());
        }
    }

    /// The regression of a group with these weights.
    pub fn fitted(&self, weights: &[f64]) -> Regression {
        let mut regression = self.pooled.clone();
        self.m_step(&mut regression, weights);
        regression
    }

    /// Fills `logs` with `log_prior` plus the log density of each node's values.
    pub fn log_densities(&self, regression: &Regression, log_prior: f64, logs: &mut [f64]) {
        self.regressors.residual_squares(&regression.coefficients, logs);

        let per_value = -0.5 * (TAU * regression.variance).ln();
        let per_square = -0.5 / regression.variance;
        for (value, count) in logs.iter_mut().zip(&self.regressors.moments.counts) {
            *value = log_prior + per_value * count + per_square * *value;
        }
    }
}
