//! The model with a lag of the response, by maximum likelihood.

use super::checks;
use super::search::{Concentrated, Maximum};
use super::solution::{Inference, Solution};
use crate::models::sar::multipliers::Multipliers;
use crate::models::sar::problem::Problem;
use crate::models::sar::weights::{ScaledWeights, ValidRange};
use crate::numeric::log_det::{Accuracy, Directions, Evaluation, Fitted, Information, LogDet};

pub fn solve(problem: &Problem, engine: &LogDet) -> Solution {
    let (maximum, range) = search(problem, engine);
    let rho = maximum.scaled.rho;
    let regression = problem.regressions.at(rho);

    let interior = maximum.evaluation.as_ref().filter(|_| !range.is_on_bound(rho));
    let inferred = interior.and_then(|at| infer(problem, engine, &maximum.scaled, at, &regression.residuals));
    let (inference, accuracy) = inferred.unwrap_or((None, Accuracy::UNKNOWN));

    let log_det = maximum.evaluation.map_or(f64::NAN, |at| at.log_det);
    Solution { rho: Some(rho), lambda: None, regression, log_det: Some(log_det), range, inference, accuracy }
}

/// Looks past the stable range only if the maximum lies on its end.
fn search(problem: &Problem, engine: &LogDet) -> (Maximum, ValidRange) {
    let likelihood = Concentrated {
        engine,
        squares: problem.regressions.squares,
        reciprocity: problem.weights.reciprocity,
    };

    let mut range = problem.weights.stable_range();
    let mut maximum = likelihood.maximise(range);
    if range.is_on_bound(maximum.scaled.rho) {
        range = problem.weights.valid_range(engine, f64::INFINITY);
        if !range.is_on_bound(maximum.scaled.rho) {
            maximum = likelihood.maximise(range);
        }
    }
    (maximum, range)
}

/// `None` if the engine cannot give the information; no `Inference` if that is singular.
fn infer(
    problem: &Problem,
    engine: &LogDet,
    scaled: &ScaledWeights,
    at: &Evaluation,
    residuals: &[f64],
) -> Option<(Option<Inference>, Accuracy)> {
    let fitted = Fitted {
        scales: scaled.scales(),
        evaluation: at,
        directions: &Directions::new(problem.nodes(), 1, 1, |_, _| 1.0 / scaled.rho),
        response: &problem.response,
        residuals,
        x: &problem.design.matrix,
        least_squares: &problem.least_squares,
        prior: None,
    };
    let information = Information::new(engine, &fitted, &[0, 1])?;
    let multipliers = Multipliers::new(engine, scaled, at, information.squares[(0, 0)])?;

    let covariance = information.covariance(&fitted, false);
    let inference = covariance.map(|covariance| {
        let at_rho = problem.design.names.len();
        let influence = checks::influence(problem, &information.lags, covariance[(at_rho, at_rho)]);
        let checks = checks::run(problem, residuals, influence);
        Inference { covariance, multipliers: Some(multipliers), checks }
    });
    Some((inference, information.accuracy))
}
