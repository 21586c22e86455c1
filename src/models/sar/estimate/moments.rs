//! The model with a lag of the response, by moments that hold under unequal variances (after Lin and
//! Lee, 2010), with the sandwich covariance of all its parameters.

use std::sync::Arc;

use faer::Mat;

use super::checks;
use super::diagonal::Diagonals;
use super::solution::{Inference, Solution};
use crate::error::{Error, Result};
use crate::models::moments::{Root, Sample, quadratic_variance};
use crate::models::sar::multipliers::Multipliers;
use crate::models::sar::problem::Problem;
use crate::numeric::describe::dot;
use crate::numeric::log_det::{Accuracy, LogDet};

pub fn solve(problem: &Problem, engine: &Arc<LogDet>) -> Result<Solution> {
    let sample = Sample {
        engine,
        stable_below: problem.weights.stable_below,
        response: &problem.response,
        x: &problem.design.matrix,
        least_squares: &problem.least_squares,
    };
    let root = sample.solve().ok_or_else(|| {
        Error::unfit("the moment equation has no root at which the process is stable")
            .hint("look for a trend or an omitted covariate, or use `method: likelihood`")
            .about("method")
    })?;

    Ok(Solution {
        rho: Some(root.rho),
        lambda: None,
        regression: problem.regressions.at(root.rho),
        log_det: None,
        range: problem.weights.stable_range(),
        inference: infer(problem, engine, &root),
        accuracy: Accuracy::default(),
    })
}

fn infer(problem: &Problem, engine: &Arc<LogDet>, root: &Root) -> Option<Inference> {
    let covariance = sandwich(problem, root);
    let at_rho = problem.design.names.len();
    if !(covariance[(at_rho, at_rho)] > 0.0 && covariance[(at_rho, at_rho)].is_finite()) {
        return None;
    }

    let has_impacts = !problem.covariates.with_impacts.is_empty();
    let multipliers = if has_impacts { multipliers(problem, &engine.unbiased(), root.rho) } else { None };

    let direction = Mat::from_fn(problem.nodes(), 1, |node, _| root.instrument[node]);
    let influence = checks::influence(problem, &direction, variance_for_checks(problem, root));
    Some(Inference { covariance, multipliers, checks: checks::run(problem, &root.residuals, influence) })
}

fn multipliers(problem: &Problem, engine: &LogDet, rho: f64) -> Option<Multipliers> {
    let diagonals = Diagonals::new(engine, rho, problem.weights.stable_below)?;
    Multipliers::new(engine, &diagonals.scaled, &diagonals.at, diagonals.of_square.iter().sum())
}

/// The covariance of the coefficients, rho and the mean variance.
///
/// Were rho known, the errors of the three would be (X'X)^-1 X'e, none, and the mean of e^2 less the variance.
/// That of rho is (q'e + e'We) / slope, and it carries over to the others. W has a zero diagonal, so e'We is
/// uncorrelated with every sum of functions of single errors.
fn sandwich(problem: &Problem, root: &Root) -> Mat<f64> {
    let x = &problem.design.matrix;
    let (nodes, width) = x.shape();
    let residuals = &root.residuals;
    let variance = dot(residuals, residuals) / nodes as f64;

    let contributions = Mat::from_fn(nodes, width + 2, |node, k| {
        let residual = residuals[node];
        match k.checked_sub(width) {
            None => x[(node, k)] * residual,
            Some(0) => root.instrument[node] * residual,
            Some(_) => residual * residual - variance,
        }
    });
    let mut meat = contributions.transpose() * &contributions;
    meat[(width, width)] += quadratic_variance(problem.weights.matrix(), residuals);

    let of_lag = &problem.regressions.of_lag;
    let mut bread = Mat::<f64>::zeros(width + 2, width + 2);
    bread.submatrix_mut(0, 0, width, width).copy_from(problem.least_squares.inverse());
    for (k, coefficient) in of_lag.coefficients.iter().enumerate() {
        bread[(k, width)] = -coefficient / root.slope;
    }
    bread[(width, width)] = 1.0 / root.slope;
    bread[(width + 1, width)] = -2.0 * dot(residuals, &of_lag.residuals) / nodes as f64 / root.slope;
    bread[(width + 1, width + 1)] = 1.0 / nodes as f64;

    &bread * meat * bread.transpose()
}

/// What stands for the inverse information in the checks of degree. With V the moment's variance over that of
/// the errors, fitting rho takes 2 / slope - V / slope^2 from the variance of the residuals along q.
fn variance_for_checks(problem: &Problem, root: &Root) -> f64 {
    let variance = dot(&root.residuals, &root.residuals) / problem.nodes() as f64;
    let spread = dot(&root.instrument, &root.instrument) + variance * problem.weights.information_at_zero();
    (variance * (2.0 / root.slope - spread / root.slope.powi(2))).max(0.0)
}
