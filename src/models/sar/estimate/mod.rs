//! The numbers of a fit: parameters, impacts, goodness of fit, tests and checks.

mod checks;
mod diagnostics;
mod diagonal;
mod error_model;
mod goodness;
mod impacts;
mod likelihood;
mod moments;
mod search;
mod solution;

use std::sync::Arc;

pub use self::diagnostics::{Diagnostics, Reading, Test};
pub use self::goodness::Goodness;
use self::impacts::EstimatedImpact;
use self::solution::Solution;
use super::problem::Problem;
use super::settings::{Dependence, Estimator, Sar};
use super::weights::ValidRange;
use crate::error::{Error, Result};
use crate::models::checks::require_noise;
use crate::models::degree_checks::DegreeChecks;
use crate::numeric::describe::dot;
use crate::numeric::distributions::normal_quantile;
use crate::numeric::log_det::{Accuracy, LogDet};

/// An estimate within this share of a bound is flagged, however small its standard error.
const NEAR_BOUND: f64 = 0.05;
/// The most multiplications in a factorisation that is repeated only to report rho's range.
const RANGE_WORK: f64 = 2e7;

pub struct Estimate {
    /// The dependence of the response and of the errors, where the model has them.
    pub rho: Option<Strength>,
    pub lambda: Option<Strength>,
    pub coefficients: Vec<Parameter>,
    pub variance: Parameter,
    pub impacts: Vec<EstimatedImpact>,
    pub residuals: Vec<f64>,
    pub range: ValidRange,
    pub goodness: Goodness,
    pub diagnostics: Diagnostics,
    pub checks: DegreeChecks,
    /// The engine that proved accurate enough, or the best there was.
    pub engine: Arc<LogDet>,
    pub accuracy: Accuracy,
}

/// rho or lambda.
#[derive(Clone, Copy)]
pub struct Strength {
    pub parameter: Parameter,
    pub near_bound: bool,
}

impl Estimate {
    /// Whichever of rho and lambda the model has, by name.
    pub fn strengths(&self) -> impl Iterator<Item = (&'static str, Strength)> + use<> {
        let rho = self.rho.map(|rho| ("rho", rho));
        let lambda = self.lambda.map(|lambda| ("lambda", lambda));
        rho.into_iter().chain(lambda)
    }
}

#[derive(Clone, Copy)]
pub struct Parameter {
    pub value: f64,
    /// Absent when rho or lambda is on a bound, or the information is singular.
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

/// With `whole_range`, the ends of the valid range are found even if the estimates are far from them.
pub fn estimate(settings: &Sar, problem: &Problem, whole_range: bool) -> Result<Estimate> {
    estimate_from(settings, problem, problem.weights.engine.clone(), whole_range)
}

/// Starts from the given way to compute the log-determinant.
pub fn estimate_from(
    settings: &Sar,
    problem: &Problem,
    mut engine: Arc<LogDet>,
    whole_range: bool,
) -> Result<Estimate> {
    let diagnostics = Diagnostics::new(problem);
    if settings.dependence == Dependence::Both && diagnostics.robust.is_none() {
        return Err(Error::unfit(
            "rho and lambda cannot be told apart without a covariate whose lag adds something",
        )
        .hint("add a covariate that varies between neighbours, or choose `dependence: lag` or `error`")
        .about("dependence"));
    }

    let solution = solve(settings, problem, &mut engine)?;
    let coefficients = &solution.regression.coefficients;
    let residuals = &solution.regression.residuals;
    require_noise(dot(residuals, residuals), &problem.response)?;

    // In the order of the covariance matrix.
    let mut position = 0;
    let mut next_parameter = |value: f64| {
        let variance =
            solution.inference.as_ref().map(|inference| inference.covariance[(position, position)]);
        position += 1;
        Parameter { value, std_error: variance.map(f64::sqrt) }
    };
    let coefficients = coefficients.iter().map(|&value| next_parameter(value)).collect();
    let rho = solution.rho.map(&mut next_parameter);
    let lambda = solution.lambda.map(&mut next_parameter);
    let variance = next_parameter(dot(residuals, residuals) / problem.nodes() as f64);

    // Moments are solved by a series, which does not reach past the stable range.
    let mut range = solution.range;
    let wants_ends = whole_range || rho.into_iter().chain(lambda).any(|parameter| parameter.reaches(range));
    if wants_ends && settings.method == Estimator::Likelihood {
        range = range.union(problem.weights.valid_range(&engine, RANGE_WORK));
    }
    let with_range = |parameter: Parameter| Strength { parameter, near_bound: parameter.reaches(range) };

    Ok(Estimate {
        rho: rho.map(with_range),
        lambda: lambda.map(with_range),
        coefficients,
        variance,
        impacts: impacts::impacts(problem, &engine, &solution),
        range,
        goodness: Goodness::new(problem, &solution),
        diagnostics,
        engine,
        accuracy: solution.accuracy,
        checks: solution.inference.map(|inference| inference.checks).unwrap_or_default(),
        residuals: solution.regression.residuals,
    })
}

fn solve(settings: &Sar, problem: &Problem, engine: &mut Arc<LogDet>) -> Result<Solution> {
    if settings.method == Estimator::Moments {
        return moments::solve(problem, engine);
    }

    LogDet::until_accurate(engine, |engine| {
        let solution = match settings.dependence {
            Dependence::Lag => Ok(likelihood::solve(problem, engine)),
            Dependence::Error => error_model::solve(problem, engine, false),
            Dependence::Both => error_model::solve(problem, engine, true),
        };
        let accuracy = solution.as_ref().map_or(Accuracy::UNKNOWN, |solution| solution.accuracy);
        (solution, accuracy)
    })?
}
