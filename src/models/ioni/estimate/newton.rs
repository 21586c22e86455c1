//! Safeguarded Newton steps. The likelihood is not concave, and its maximum can lie at infinity.

use super::derivatives::Derivatives;
use super::likelihood::{Likelihood, Point};
use crate::numeric::describe::dot;
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::log_det::{LogDet, with_ridge};

/// Once the indices' arguments are this large, the link is a step function.
const RUNAWAY: f64 = 100.0;
/// A fit with index arguments larger than this may be running away, and is no place to start from.
pub const LONGEST_START: f64 = 15.0;
const MOST_STEPS: usize = 200;
const MOST_SKETCHED_STEPS: usize = 30;
const MOST_HALVINGS: usize = 30;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Converged,
    /// The likelihood rises, or stays level, all the way to infinity.
    Diverged,
    Stalled,
    /// The study ended the search, by a cap on its steps or by fixing the coefficients.
    Capped,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// The coefficients, to 0.0001 standard errors.
    Coefficients,
    /// Only the value of the maximum, to about 0.0001.
    Value,
    /// Likewise, with this coefficient held at its start.
    Profile(usize),
}

pub struct Maximum {
    pub point: Point,
    pub status: Status,
    /// The objective that the step not taken would reach.
    pub value: f64,
    /// Minus the Hessian, where it is positive definite.
    pub curvature: Option<LeastSquares>,
}

struct Step {
    direction: Vec<f64>,
    /// Its squared length in standard errors: Newton's decrement.
    decrement: f64,
    /// Its length in the link's argument.
    length: f64,
    /// Absent if the step had to use the Gauss-Newton matrix.
    curvature: Option<LeastSquares>,
}

/// `None` if the likelihood is not defined at `start`.
pub fn maximise(likelihood: &Likelihood<'_>, start: Vec<f64>, goal: Goal) -> Option<Maximum> {
    maximise_within(likelihood, start, goal, None)
}

/// Takes at most `cap` steps.
pub fn maximise_within(
    likelihood: &Likelihood<'_>,
    start: Vec<f64>,
    goal: Goal,
    cap: Option<usize>,
) -> Option<Maximum> {
    // A leap is many steps in one, which a cap must count.
    let mut may_leap = cap.is_none() && likelihood.engine.is_dear();
    let leapt = if may_leap { first_leap(likelihood, &start, goal) } else { None };
    let mut point = leapt.or_else(|| likelihood.at(start))?;

    for steps_taken in 0..MOST_STEPS {
        let Some(step) = Step::from(likelihood, &point, goal) else {
            return Some(Maximum::not_found(point, Status::Diverged));
        };
        if step.is_negligible(goal) {
            let value = point.objective + step.decrement / 2.0;
            return Some(Maximum { point, status: Status::Converged, value, curvature: step.curvature });
        }
        if cap == Some(steps_taken) {
            return Some(Maximum::not_found(point, Status::Capped));
        }
        // A long step that gains nothing: the likelihood is level.
        if step.decrement < 1e-12 {
            return Some(Maximum::not_found(point, Status::Diverged));
        }

        // Near the maximum, a plain step does as well.
        if may_leap && step.decrement > 0.01 {
            if let Some(next) = leap(likelihood, &point, goal) {
                point = next;
                continue;
            }
            may_leap = false;
        }

        point = match step.line_search(likelihood, &point) {
            Some(next) => next,
            None => return Some(Maximum::not_found(point, Status::Stalled)),
        };
        if likelihood.length(&point.coefficients) > RUNAWAY {
            return Some(Maximum::not_found(point, Status::Diverged));
        }
    }
    Some(Maximum::not_found(point, Status::Stalled))
}

/// From zero, where there is no evaluation to sketch yet, the short walks stand in if the network has them.
fn first_leap(likelihood: &Likelihood<'_>, start: &[f64], goal: Goal) -> Option<Point> {
    let first_engine = &likelihood.problem.weights.engine;
    if first_engine.is_dear() || start.iter().any(|&coefficient| coefficient != 0.0) {
        return None;
    }
    likelihood.at(sketched_maximum(likelihood, first_engine, start.to_vec(), goal)?)
}

/// Spares dear evaluations by going straight to the maximum under a sketch of the log-determinant.
/// `None` if that gains nothing.
fn leap(likelihood: &Likelihood<'_>, from: &Point, goal: Goal) -> Option<Point> {
    let sketch = likelihood.engine.sketch(from.scales(), &from.evaluation)?;
    let target = sketched_maximum(likelihood, &sketch, from.coefficients.clone(), goal)?;
    likelihood.at(target).filter(|next| next.objective > from.objective)
}

/// `None` unless it is a sound place to start from: only the true likelihood may say that a fit runs away.
pub fn sketched_maximum(
    likelihood: &Likelihood<'_>,
    sketch: &LogDet,
    start: Vec<f64>,
    goal: Goal,
) -> Option<Vec<f64>> {
    let goal = if goal == Goal::Value { Goal::Coefficients } else { goal };
    let maximum = maximise_within(&likelihood.by(sketch), start, goal, Some(MOST_SKETCHED_STEPS))?;

    let coefficients = maximum.point.coefficients;
    let is_sound = maximum.status == Status::Converged && likelihood.length(&coefficients) < LONGEST_START;
    is_sound.then_some(coefficients)
}

impl Maximum {
    pub fn not_found(point: Point, status: Status) -> Self {
        Self { value: point.objective, point, status, curvature: None }
    }
}

impl Step {
    /// `None` if even the Gauss-Newton matrix is singular.
    fn from(likelihood: &Likelihood<'_>, point: &Point, goal: Goal) -> Option<Self> {
        let mut derivatives = Derivatives::new(likelihood, point);
        if let Goal::Profile(held) = goal {
            derivatives.hold(held);
        }

        let Derivatives { gradient, curvature, gauss_newton } = derivatives;
        let curvature = LeastSquares::from_gram(curvature.as_ref()).ok();
        let direction = match &curvature {
            Some(curvature) => curvature.solve(&gradient),
            None => with_ridge(&gauss_newton)?.solve(&gradient),
        };

        Some(Self {
            decrement: dot(&direction, &gradient),
            length: likelihood.length(&direction),
            direction,
            curvature,
        })
    }

    fn is_negligible(&self, goal: Goal) -> bool {
        let fixes_value = self.decrement < 2e-3 && self.curvature.is_some();
        let fixes_coefficients = self.decrement < 1e-8 && self.length < 1e-3;
        fixes_coefficients || (goal != Goal::Coefficients && fixes_value)
    }

    /// Halves the step until the likelihood falls by no more than its numerical error.
    fn line_search(&self, likelihood: &Likelihood<'_>, from: &Point) -> Option<Point> {
        let longest = (likelihood.length(&from.coefficients) / 2.0).max(2.0);
        let mut share = (longest / self.length).min(1.0);

        // Probes give a value and a gradient that disagree slightly.
        let noise = if from.evaluation.is_estimated() { 0.03 * self.decrement.sqrt() * share } else { 0.0 };
        let slack = 1e-13 * from.objective.abs() + noise;

        for _ in 0..MOST_HALVINGS {
            let moved = from.coefficients.iter().zip(&self.direction).map(|(from, step)| from + share * step);
            if let Some(trial) = likelihood.at(moved.collect())
                && trial.objective >= from.objective - slack
            {
                return Some(trial);
            }
            share /= 2.0;
        }
        None
    }
}
