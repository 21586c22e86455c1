//! Intervals and tests for alpha and beta from the penalised profile likelihood.
//!
//! The likelihood is steep towards zero and level away from it, which a symmetric interval cannot follow.
//! The root of twice its fall from the maximum is nearly linear in a coefficient, so secants find an end quickly.

use super::likelihood::Likelihood;
use super::model::{Estimate, Inference};
use super::newton::{Goal, maximise};
use crate::models::ioni::problem::Problem;
use crate::numeric::describe::add_scaled;
use crate::numeric::distributions::normal_quantile;
use crate::numeric::log_det::LogDet;

const MOST_TRIALS: usize = 25;
/// In the root of twice the fall, which is a standard normal deviate.
const TOLERANCE: f64 = 0.005;
/// A smaller rise above the maximum may be numerical error.
const REAL_RISE: f64 = 0.05;

/// An end or a test is absent if the likelihood is not defined that far.
pub struct Profile {
    pub low: Option<f64>,
    pub high: Option<f64>,
    /// The signed root of the likelihood ratio against zero.
    pub statistic: Option<f64>,
    /// The highest point on the way.
    highest: Trial,
}

/// One coefficient's profile, on one side of its estimate.
struct Ray<'a> {
    likelihood: &'a Likelihood<'a>,
    held: usize,
    /// 1 or -1.
    sign: f64,
    peak: f64,
    /// The maximum, and then each trial.
    trials: Vec<Trial>,
    /// How the coefficients move with the held one, at the maximum.
    tangent: Vec<f64>,
}

#[derive(Clone)]
struct Trial {
    distance: f64,
    /// Of the objective from the maximum. It is negative at a higher point.
    fall: f64,
    root: f64,
    coefficients: Vec<f64>,
}

/// One for each of the model's attributes.
pub fn profiles(
    problem: &Problem,
    engine: &LogDet,
    estimate: &Estimate,
    inference: &Inference,
) -> Vec<Profile> {
    let covariates = problem.covariates(&estimate.choice);
    let likelihood = Likelihood::penalised(problem, &covariates, engine, &estimate.choice);
    let first = estimate.choice.covariates.len();
    let coefficients = &estimate.values[first..first + likelihood.dimension()];

    let profile = |held: usize| {
        let covariance = &inference.covariance.col_as_slice(first + held)[first..first + coefficients.len()];
        let ray = |sign: f64| Ray {
            likelihood: &likelihood,
            held,
            sign,
            peak: estimate.objective,
            trials: vec![Trial { distance: 0.0, fall: 0.0, root: 0.0, coefficients: coefficients.to_vec() }],
            tangent: covariance.iter().map(|entry| entry / covariance[held]).collect(),
        };
        let mut down = ray(-1.0);
        let mut up = ray(1.0);

        let value = coefficients[held];
        let std_error = covariance[held].sqrt();
        let low = down.reach(std_error).map(|distance| value - distance);
        let high = up.reach(std_error).map(|distance| value + distance);

        let towards_zero = if value > 0.0 { &mut down } else { &mut up };
        let statistic = towards_zero.root_at(value.abs()).map(|root| root.copysign(value));

        let trials = down.trials.iter().chain(&up.trials);
        let highest = trials.min_by(|a, b| a.fall.total_cmp(&b.fall)).unwrap_or(&up.trials[0]).clone();
        Profile { low, high, statistic, highest }
    };
    (0..coefficients.len()).map(profile).collect()
}

/// Coefficients at which the profiles rose above the estimate, which was then only a local maximum.
pub fn higher_point(profiles: &[Profile]) -> Option<&[f64]> {
    let highest = profiles.iter().map(|profile| &profile.highest).min_by(|a, b| a.fall.total_cmp(&b.fall))?;
    (highest.fall < -REAL_RISE).then_some(highest.coefficients.as_slice())
}

impl Ray<'_> {
    /// The distance to the end of the 95% interval.
    fn reach(&mut self, std_error: f64) -> Option<f64> {
        let target = normal_quantile(0.975);
        let mut inside = 0.0;
        let mut outside = f64::INFINITY;
        let mut distance = target * std_error;

        for _ in 0..MOST_TRIALS {
            let root = self.root_at(distance);
            match root {
                Some(root) if (root - target).abs() < TOLERANCE => return Some(distance),
                Some(root) if root < target => inside = distance,
                _ => outside = distance,
            }
            // The profile jumps where the other coefficients move to another local maximum.
            if outside - inside < TOLERANCE * inside {
                return Some(outside);
            }

            let furthest = outside.min(3.0 * distance);
            let secant =
                root.map(|_| self.secant_to(target)).filter(|&next| inside < next && next < furthest);
            distance = secant.unwrap_or((inside + furthest) / 2.0);
        }
        outside.is_finite().then_some(outside)
    }

    fn secant_to(&self, target: f64) -> f64 {
        let last = &self.trials[self.trials.len() - 1];
        let before = &self.trials[self.trials.len() - 2];
        last.distance + (target - last.root) * (last.distance - before.distance) / (last.root - before.root)
    }

    /// The root of twice the fall, with the held coefficient this far from its estimate.
    fn root_at(&mut self, distance: f64) -> Option<f64> {
        let maximum = maximise(self.likelihood, self.start_at(distance), Goal::Profile(self.held))?;
        let fall = self.peak - maximum.value;
        let root = (2.0 * fall).max(0.0).sqrt();
        self.trials.push(Trial { distance, fall, root, coefficients: maximum.point.coefficients });
        Some(root)
    }

    /// From the nearest trial along the tangent, which holds no further than the first trial went.
    fn start_at(&self, distance: f64) -> Vec<f64> {
        let gap = |trial: &&Trial| (trial.distance - distance).abs();
        let nearest = self.trials.iter().min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(&self.trials[0]);
        let longest = self.trials.get(1).map_or(distance, |first| first.distance);

        let mut start = nearest.coefficients.clone();
        add_scaled(
            &mut start,
            self.sign * (distance - nearest.distance).clamp(-longest, longest),
            &self.tangent,
        );
        start[self.held] = self.trials[0].coefficients[self.held] + self.sign * distance;
        start
    }
}
