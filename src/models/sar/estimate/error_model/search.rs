//! Newton steps on the concentrated likelihood in rho and lambda.
//!
//! Each adds log det(I - t W) at its own value t. The slope of that is exact, and its curvature comes from the
//! last two slopes. With both, the likelihood can have two maxima, at which they roughly trade places.

use super::squares::Squares;
use crate::error::{Error, Result};
use crate::models::sar::weights::{ON_BOUND, ScaledWeights, ValidRange, Weights};
use crate::numeric::dense::restricted;
use crate::numeric::describe::dot;
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::log_det::LogDet;

const MOST_STEPS: usize = 100;
const MOST_HALVINGS: usize = 20;
/// For rho and lambda, as shares of the stable bound. The model without a lag needs only the first.
const STARTS: [[f64; 2]; 3] = [[0.0, 0.0], [0.7, -0.5], [-0.5, 0.7]];
/// A search that comes this close to a known maximum, as a share of the stable bound, is bound for it.
const SAME_MAXIMUM: f64 = 0.03;

pub struct Search<'a> {
    pub engine: &'a LogDet,
    pub squares: &'a Squares,
    pub weights: &'a Weights,
    /// If not, rho stays at zero.
    pub with_lag: bool,
    pub range: ValidRange,
}

pub struct Maximum {
    /// rho and lambda.
    pub values: [f64; 2],
    pub log_det: f64,
    /// But for a constant.
    log_lik: f64,
}

struct Point {
    values: [f64; 2],
    determinants: [Determinant; 2],
    log_lik: f64,
    gradient: [f64; 2],
}

/// log det(I - t W), minus its slope, and minus its curvature.
#[derive(Clone, Copy)]
struct Determinant {
    log: f64,
    trace: f64,
    curvature: f64,
    is_estimated: bool,
}

struct Step {
    direction: [f64; 2],
    /// Its squared length in standard errors.
    decrement: f64,
}

impl Maximum {
    pub fn highest(maxima: Vec<Self>) -> Result<Self> {
        let highest = maxima.into_iter().max_by(|a, b| a.log_lik.total_cmp(&b.log_lik));
        highest.ok_or_else(|| {
            Error::unfit("the search for lambda found no maximum of the likelihood").about("dependence")
        })
    }
}

impl Search<'_> {
    pub fn local_maxima(&self) -> Vec<Maximum> {
        let starts = if self.with_lag { &STARTS[..] } else { &STARTS[..1] };

        let mut maxima = Vec::new();
        for start in starts {
            let found = self.climb(start.map(|share| share * self.scale()), &maxima);
            maxima.extend(found);
        }
        maxima
    }

    pub fn is_on_bound(&self, maximum: &Maximum) -> bool {
        maximum.values.iter().any(|&value| self.range.is_on_bound(value))
    }

    /// The size of a typical parameter. A network without cycles has no bound to give one.
    fn scale(&self) -> f64 {
        if self.weights.stable_below.is_finite() { self.weights.stable_below } else { 1.0 }
    }

    /// `None` if the search fails, or heads for a maximum that is `known`.
    fn climb(&self, start: [f64; 2], known: &[Maximum]) -> Option<Maximum> {
        let mut point = self.point_at(start, &self.origin()?)?;

        for _ in 0..MOST_STEPS {
            let is_near = |other: &Maximum| {
                (0..2).all(|k| (point.values[k] - other.values[k]).abs() < SAME_MAXIMUM * self.scale())
            };
            if known.iter().any(is_near) {
                return None;
            }

            let step = self.step_from(&point)?;
            let tolerance = if point.is_estimated() { 1e-6 } else { 1e-13 };
            if step.decrement < tolerance {
                return Some(point.into());
            }
            match self.line_search(&point, &step) {
                Some(next) => point = next,
                // What is left to gain is lost in rounding.
                None => return (step.decrement < 1e-4).then(|| point.into()),
            }
        }
        None
    }

    fn origin(&self) -> Option<Point> {
        let at_zero =
            Determinant { log: 0.0, trace: 0.0, curvature: self.weights.reciprocity, is_estimated: false };
        let fit = self.squares.at([0.0; 2])?;
        Some(Point {
            values: [0.0; 2],
            determinants: [at_zero; 2],
            log_lik: fit.value,
            gradient: fit.gradient,
        })
    }

    fn point_at(&self, values: [f64; 2], last: &Point) -> Option<Point> {
        let fit = self.squares.at(values)?;
        let determinants = [self.determinant(values[0], 0, last)?, self.determinant(values[1], 1, last)?];

        Some(Point {
            values,
            determinants,
            log_lik: fit.value + determinants[0].log + determinants[1].log,
            gradient: [0, 1].map(|k| fit.gradient[k] - determinants[k].trace),
        })
    }

    /// At a new value of parameter `k`.
    fn determinant(&self, value: f64, k: usize, last: &Point) -> Option<Determinant> {
        let before = last.determinants[k];
        let distance = value - last.values[k];
        if distance == 0.0 {
            return Some(before);
        }

        let scaled = ScaledWeights::new(value, self.engine.weights().size());
        let at = self.engine.evaluate(scaled.scales())?;
        let trace = scaled.trace(&at);

        // Over a very short distance, a difference of slopes is mostly numerical error.
        let shortest = if at.is_estimated() { 1e-3 } else { 1e-9 } * self.scale();
        let curvature =
            if distance.abs() < shortest { before.curvature } else { (trace - before.trace) / distance };
        Some(Determinant { log: at.log_det, trace, curvature, is_estimated: at.is_estimated() })
    }

    /// In the parameters that are free to move. Where the likelihood is not concave, the step is damped
    /// until it is (Levenberg, 1944).
    fn step_from(&self, point: &Point) -> Option<Step> {
        let is_held =
            |k: usize| self.range.is_on_bound(point.values[k]) && point.values[k] * point.gradient[k] > 0.0;
        let free: Vec<usize> = (usize::from(!self.with_lag)..2).filter(|&k| !is_held(k)).collect();
        let gradient: Vec<f64> = free.iter().map(|&k| point.gradient[k]).collect();

        let mut curvature = self.squares.curvature(point.values, 1e-6 * self.scale())?;
        for k in 0..2 {
            curvature[(k, k)] += point.determinants[k].curvature;
        }

        let mut damping = 0.01 * self.weights.information_at_zero();
        for _ in 0..60 {
            if let Ok(factor) = LeastSquares::from_gram(restricted(curvature.as_ref(), &free).as_ref()) {
                let moves = factor.solve(&gradient);
                let mut direction = [0.0; 2];
                for (&k, &length) in free.iter().zip(&moves) {
                    direction[k] = length;
                }
                return Some(Step { direction, decrement: dot(&moves, &gradient) });
            }

            curvature[(0, 0)] += damping;
            curvature[(1, 1)] += damping;
            damping *= 2.0;
        }
        None
    }

    /// Halves the step until the likelihood falls by no more than its numerical error.
    fn line_search(&self, from: &Point, step: &Step) -> Option<Point> {
        // A step goes at most nine tenths of the way to a bound, where the determinant may vanish.
        let mut share = 1.0f64;
        for (value, length) in from.values.into_iter().zip(step.direction) {
            let end = if length > 0.0 { self.range.high } else { self.range.low };
            let room = ((1.0 - 0.01 * ON_BOUND) * end - value).abs();
            share = share.min(0.9 * room / length.abs());
        }

        // Probes give a value and a gradient that disagree slightly.
        let noise = if from.is_estimated() { 0.03 * step.decrement.sqrt() * share } else { 0.0 };
        let slack = 1e-13 * from.log_lik.abs() + noise;

        for _ in 0..MOST_HALVINGS {
            let values = [0, 1].map(|k| from.values[k] + share * step.direction[k]);
            if let Some(trial) = self.point_at(values, from)
                && trial.log_lik >= from.log_lik - slack
            {
                return Some(trial);
            }
            share /= 2.0;
        }
        None
    }
}

impl Point {
    fn is_estimated(&self) -> bool {
        self.determinants.iter().any(|determinant| determinant.is_estimated)
    }
}

impl From<Point> for Maximum {
    fn from(point: Point) -> Self {
        let log_det = point.determinants[0].log + point.determinants[1].log;
        Self { values: point.values, log_det, log_lik: point.log_lik }
    }
}
