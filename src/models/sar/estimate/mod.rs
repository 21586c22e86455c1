//! The numbers of a fit: parameters, impacts, goodness of fit and tests.

mod bracket;
mod diagnostics;
mod goodness;
mod impacts;
mod likelihood;
mod search;
mod solution;

use std::sync::Arc;

pub use self::diagnostics::{Diagnostics, Test};
pub use self::goodness::Goodness;
use self::impacts::EstimatedImpact;
use super::problem::Problem;
use super::weights::ValidRange;
use crate::error::Result;
use crate::models::checks::require_noise;
use crate::numeric::describe::dot;
use crate::numeric::distributions::normal_quantile;
use crate::numeric::log_det::{Accuracy, LogDet};

/// An estimate within this share of a bound is flagged, however small its standard error.
const NEAR_BOUND: f64 = 0.05;
/// The most multiplications in a factorisation that is repeated only to report rho's range.
const RANGE_WORK: f64 = 2e7;

pub struct Estimate {
    pub rho: Parameter,
    pub coefficients: Vec<Parameter>,
    pub variance: Parameter,
    pub impacts: Vec<EstimatedImpact>,
    pub residuals: Vec<f64>,
    pub range: ValidRange,
    pub near_bound: bool,
    pub goodness: Goodness,
    pub diagnostics: Diagnostics,
    /// The engine that proved accurate enough, or the best there was.
    pub engine: Arc<LogDet>,
    pub accuracy: Accuracy,
}

#[derive(Clone, Copy)]
pub struct Parameter {
    pub value: f64,
    /// Absent when rho is on a bound, or the information is singular.
    pub std_error: Option<f64>,
}

impl Parameter {
    /// Whether it is near an end of the range, or its 95% interval passes one.
    fn reaches(self, range: ValidRange) -> bool {
        let interval_passes = self.std_error.is_some_and(|std_error| {
            let half_width = normal_quantile(0.975) * std_error;
            self.value - half_width < range.low || self.value + half_width > range.high
        });
        interval_passes || range.is_near_end(self.value, NEAR_BOUND)
    }
}

/// With `whole_range`, the ends of rho's range are found even if the estimate is far from them.
pub fn estimate(problem: &Problem, whole_range: bool) -> Result<Estimate> {
    estimate_from(problem, problem.weights.engine.clone(), whole_range)
}

/// Starts from the given way to compute the log-determinant.
pub fn estimate_from(problem: &Problem, mut engine: Arc<LogDet>, whole_range: bool) -> Result<Estimate> {
    let solution = LogDet::until_accurate(&mut engine, |engine| {
        let solution = likelihood::solve(problem, engine);
        let accuracy = solution.accuracy;
        (solution, accuracy)
    })?;
    require_noise(problem.regressions.squares.at(solution.rho), &problem.response)?;

    let parameter = |position: usize, value: f64| {
        let variance =
            solution.inference.as_ref().map(|inference| inference.covariance[(position, position)]);
        Parameter { value, std_error: variance.map(f64::sqrt) }
    };
    let coefficients = &solution.regression.coefficients;
    let residuals = &solution.regression.residuals;
    let rho = parameter(coefficients.len(), solution.rho);
    let variance = parameter(coefficients.len() + 1, dot(residuals, residuals) / problem.nodes() as f64);

    let mut range = solution.range;
    if whole_range || rho.reaches(range) {
        range = range.union(problem.weights.valid_range(&engine, RANGE_WORK));
    }

    Ok(Estimate {
        rho,
        coefficients: coefficients.iter().enumerate().map(|(k, &value)| parameter(k, value)).collect(),
        variance,
        impacts: impacts::impacts(&problem.covariates, &solution),
        range,
        near_bound: rho.reaches(range),
        goodness: Goodness::new(problem, &solution),
        diagnostics: Diagnostics::new(problem),
        engine,
        accuracy: solution.accuracy,
        residuals: solution.regression.residuals,
    })
}
