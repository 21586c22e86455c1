//! The quasi-Newton search of a general optimiser (Broyden, Fletcher, Goldfarb and Shanno). It starts along
//! the gradient, so its first steps barely move the coefficients that the data say least about.

use faer::Mat;

use super::derivatives;
use super::likelihood::{Likelihood, Point};
use super::newton::{Goal, Maximum, Status, maximise};
use crate::numeric::describe::{add_scaled, dot};

const MOST_STEPS: usize = 200;
const MOST_CUTS: usize = 30;
/// A step is cut to this share until it gains at least `SUFFICIENT_GAIN` of what the gradient promises.
const CUT: f64 = 0.2;
const SUFFICIENT_GAIN: f64 = 1e-4;

/// Takes at most `cap` steps. If it ends before that, Newton's finish the search and judge its end.
pub fn maximise_within(likelihood: &Likelihood<'_>, start: Vec<f64>, cap: Option<usize>) -> Option<Maximum> {
    let mut point = likelihood.at(start)?;
    let mut gradient = derivatives::gradient(likelihood, &point);
    let mut inverse_curvature = Mat::<f64>::identity(gradient.len(), gradient.len());

    for steps_taken in 0..MOST_STEPS {
        if cap == Some(steps_taken) {
            return Some(Maximum::not_found(point, Status::Capped));
        }

        let direction = times(&inverse_curvature, &gradient);
        let Some(next) = line_search(likelihood, &point, &direction, dot(&direction, &gradient)) else {
            break;
        };
        let next_gradient = derivatives::gradient(likelihood, &next);

        let step = difference(&next.coefficients, &point.coefficients);
        update(&mut inverse_curvature, &step, &difference(&gradient, &next_gradient));
        point = next;
        gradient = next_gradient;
    }
    maximise(likelihood, point.coefficients, Goal::Coefficients)
}

/// `None` once there is nothing to gain. `promise` is the gain of the whole step, were the objective linear.
fn line_search(likelihood: &Likelihood<'_>, from: &Point, direction: &[f64], promise: f64) -> Option<Point> {
    if promise < 1e-8 {
        return None;
    }

    let mut share = 1.0;
    for _ in 0..MOST_CUTS {
        let mut moved = from.coefficients.clone();
        add_scaled(&mut moved, share, direction);
        if let Some(trial) = likelihood.at(moved)
            && trial.objective >= from.objective + SUFFICIENT_GAIN * share * promise
        {
            return Some(trial);
        }
        share *= CUT;
    }
    None
}

/// `fall` is that of the gradient over the step. A step that shows no concavity teaches nothing.
fn update(inverse_curvature: &mut Mat<f64>, step: &[f64], fall: &[f64]) {
    let concavity = dot(step, fall);
    if concavity <= 0.0 {
        return;
    }

    let predicted = times(inverse_curvature, fall);
    let stretch = 1.0 + dot(fall, &predicted) / concavity;
    *inverse_curvature += Mat::from_fn(step.len(), step.len(), |k, l| {
        (stretch * step[k] * step[l] - predicted[k] * step[l] - step[k] * predicted[l]) / concavity
    });
}

fn times(symmetric: &Mat<f64>, vector: &[f64]) -> Vec<f64> {
    (0..vector.len()).map(|k| dot(symmetric.col_as_slice(k), vector)).collect()
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}
