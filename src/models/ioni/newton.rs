//! Safeguarded Newton steps. The likelihood is not concave, and its maximum can lie at infinity.

use super::likelihood::{Likelihood, Point};
use crate::numeric::describe::dot;
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::log_det::with_ridge;

/// Once the indices' arguments are this large, the link is a step function.
const RUNAWAY: f64 = 100.0;
const MOST_STEPS: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Converged,
    /// The likelihood rises, or stays level, all the way to infinity.
    Diverged,
    Stalled,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// The coefficients, to 0.0001 standard errors.
    Estimate,
    /// Only the height of the maximum, to about 0.0001.
    Height,
}

pub struct Maximum {
    pub point: Point,
    pub status: Status,
    /// The log-likelihood that the step not taken would reach.
    pub height: f64,
    /// Minus the Hessian, where it is positive definite.
    pub curvature: Option<LeastSquares>,
}

/// `None` if the likelihood is not defined at `start`.
pub fn maximise(likelihood: &Likelihood<'_>, start: Vec<f64>, goal: Goal) -> Option<Maximum> {
    let mut point = likelihood.at(start)?;
    let stop = |point: Point, status| Some(Maximum { height: point.log_lik, point, status, curvature: None });
    for _ in 0..MOST_STEPS {
        let derivatives = likelihood.derivatives(&point);
        let curvature = LeastSquares::from_gram(derivatives.curvature.as_ref()).ok();
        let Some(metric) = curvature.clone().or_else(|| with_ridge(&derivatives.gauss_newton)) else {
            return stop(point, Status::Diverged);
        };
        let step = metric.solve(&derivatives.gradient);
        // The step's squared length in standard errors, and its length in the link's argument.
        let (decrement, length) = (dot(&step, &derivatives.gradient), likelihood.length(&step));
        let near_enough = goal == Goal::Height && decrement < 2e-3 && curvature.is_some();
        if near_enough || (decrement < 1e-8 && length < 1e-3) {
            let height = point.log_lik + decrement / 2.0;
            return Some(Maximum { point, status: Status::Converged, height, curvature });
        }
        if decrement < 1e-12 {
            return stop(point, Status::Diverged);
        }
        let share = ((likelihood.length(&point.coefficients) / 2.0).max(2.0) / length).min(1.0);
        // Probes give a value and a gradient that disagree slightly.
        let noise = if point.evaluation.is_estimated() { 0.03 * decrement.sqrt() * share } else { 0.0 };
        match advance(likelihood, &point, &step, share, 1e-13 * point.log_lik.abs() + noise) {
            Some(next) => point = next,
            None => return stop(point, Status::Stalled),
        }
        if likelihood.length(&point.coefficients) > RUNAWAY {
            return stop(point, Status::Diverged);
        }
    }
    stop(point, Status::Stalled)
}

/// Halves the step until the likelihood falls by no more than `slack`.
fn advance(likelihood: &Likelihood<'_>, from: &Point, step: &[f64], share: f64, slack: f64) -> Option<Point> {
    (0..30).find_map(|halvings| {
        let share = share / f64::from(1 << halvings);
        let trial = from.coefficients.iter().zip(step).map(|(from, step)| from + share * step).collect();
        likelihood.at(trial).filter(|trial| trial.log_lik >= from.log_lik - slack)
    })
}
