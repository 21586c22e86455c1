//! One group's regression with the nodes' weights taken as known, and its sampling variances.

use super::equation::{EMPTY, Equation, Regression};
use super::regressors::{Pool, Regressors};
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::minimum_norm::Solutions;

pub struct WeightedFit<'a> {
    pub regressors: &'a Regressors<'a>,
    pub regression: &'a Regression,
    pub pool: Pool,
    pub solutions: Solutions,
    /// By the inverse of the information: of each coefficient, and then of the noise variance. NaN for
    /// a coefficient that the data do not determine.
    pub variances: Vec<f64>,
}

impl<'a> WeightedFit<'a> {
    /// `None` for a group that is empty or has no noise.
    pub fn new(equation: &'a Equation<'a>, regression: &'a Regression, weights: &[f64]) -> Option<Self> {
        let regressors = &equation.regressors;
        let pool = regressors.pool(weights);
        if pool.transitions <= EMPTY || equation.has_collapsed(regression) {
            return None;
        }
        let solutions = Solutions::new(pool.gram.as_ref());

        let mut variances = Vec::with_capacity(regressors.size() + 1);
        for (at, is_confounded) in confounded(regressors, &pool, &solutions).into_iter().enumerate() {
            let form = inverse_form(&solutions.factor, &solutions.kept, &regressors.combination(at));
            variances.push(if is_confounded { f64::NAN } else { regression.variance * form });
        }
        variances.push(2.0 * regression.variance.powi(2) / pool.transitions);

        Some(Self { regressors, regression, pool, solutions, variances })
    }

    pub fn residual_degrees(&self) -> f64 {
        self.pool.transitions - self.solutions.kept.len() as f64
    }

    /// How far the coefficients move with a score: the sums of each centred predictor times the residual.
    pub fn influence(&self, score: &[f64]) -> Vec<f64> {
        let Solutions { kept, factor, .. } = &self.solutions;
        let kept_score: Vec<f64> = kept.iter().map(|&at| score[at]).collect();

        let mut changes = vec![0.0; self.regressors.size()];
        for (&at, change) in kept.iter().zip(factor.solve(&kept_score)) {
            changes[at] = change;
        }
        self.regressors.uncentre(&mut changes);
        changes
    }
}

/// c' M^-1 c, where `factor` is of M's rows and columns at `kept`.
pub fn inverse_form(factor: &LeastSquares, kept: &[usize], combination: &[f64]) -> f64 {
    factor.inverse_form(kept.iter().map(|&at| combination[at]).collect())
}

/// The coefficients that can change without changing the fit.
fn confounded(regressors: &Regressors<'_>, pool: &Pool, solutions: &Solutions) -> Vec<bool> {
    let size = regressors.size();
    let column_length =
        |at: usize| (pool.gram[(at, at)] + pool.transitions * regressors.centres[at].powi(2)).sqrt();

    let mut confounded: Vec<bool> = (0..size).map(|at| !solutions.kept.contains(&at)).collect();
    for direction in &solutions.free {
        let mut direction = direction.clone();
        regressors.uncentre(&mut direction);

        let parts: Vec<f64> = (0..size).map(|at| direction[at].abs() * column_length(at)).collect();
        let largest = parts.iter().copied().fold(0.0, f64::max);
        for (is_confounded, part) in confounded.iter_mut().zip(parts) {
            *is_confounded |= part > 1e-6 * largest;
        }
    }
    confounded
}
