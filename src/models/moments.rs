//! One strength of influence, from moments that hold under unequal variances (after Lin and Lee, 2010).
//!
//! With M projecting out X, e = M (y - rho W y) and q = M W (I - rho W)^-1 X beta, rho solves
//! e'We + q'e = 0. W has a zero diagonal, so e'We has mean zero whatever the variances of independent errors.

use faer::Mat;

use crate::numeric::bracket::Bracket;
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::log_det::LogDet;
use crate::numeric::sparse::Sparse;

const MOST_STEPS: usize = 60;
/// The search stays within this share of the stable bound, beyond which the series converges too slowly.
const REACH: f64 = 0.999;
/// A step shorter than this many standard errors ends it.
const TOLERANCE: f64 = 1e-4;

pub struct Sample<'a> {
    pub engine: &'a LogDet,
    /// The series in rho W converges while |rho| is below this.
    pub stable_below: f64,
    pub response: &'a [f64],
    pub x: &'a Mat<f64>,
    pub least_squares: &'a LeastSquares,
}

pub struct Root {
    pub rho: f64,
    pub residuals: Vec<f64>,
    /// (I - rho W)^-1 X beta: the expected response.
    pub mean: Vec<f64>,
    /// q.
    pub instrument: Vec<f64>,
    /// Minus the moment's derivative by rho.
    pub slope: f64,
}

/// At a fixed q, the moment a step t away from rho is `value - slope * t + curvature * t^2`.
struct Moment {
    value: f64,
    slope: f64,
    curvature: f64,
}

impl Moment {
    /// To the root at which it falls, or if it has none, by Newton's rule.
    fn step(&self) -> f64 {
        let discriminant = self.slope * self.slope - 4.0 * self.curvature * self.value;
        if discriminant >= 0.0 {
            2.0 * self.value / (self.slope + discriminant.sqrt())
        } else {
            self.value / self.slope
        }
    }
}

impl Sample<'_> {
    /// `None` if the moment does not fall through zero at any stable rho.
    pub fn solve(&self) -> Option<Root> {
        let weights = self.engine.weights();
        let (_, _, entries) = weights.parts();
        let response = self.unexplained(self.response);
        let lag = self.unexplained(&weights.multiply(self.response));
        let lag_of_lag = weights.multiply(&lag);

        // Without cycles any rho is stable, and least squares is a fair guide to its size.
        let least_squares_rho = dot(&response, &lag) / dot(&lag, &lag);
        let limit = (REACH * self.stable_below).min(1e3 * (1.0 + least_squares_rho.abs()));
        let mut bracket = Bracket { low: -limit, high: limit };
        let mut rho = 0.0;

        for step in 0..MOST_STEPS {
            let mut residuals = response.clone();
            add_scaled(&mut residuals, -rho, &lag);
            let Some(mean) = self.expected_response(rho, &residuals) else {
                bracket.shrink(rho, rho < 0.0);
                rho = bracket.midpoint();
                continue;
            };

            let instrument = self.unexplained(&weights.multiply(&mean));
            let lagged_residuals = weights.multiply(&residuals);
            let moment = Moment {
                value: dot(&residuals, &lagged_residuals) + dot(&instrument, &residuals),
                slope: dot(&instrument, &lag) + dot(&lagged_residuals, &lag) + dot(&residuals, &lag_of_lag),
                curvature: dot(&lag, &lag_of_lag),
            };

            let variance = dot(&residuals, &residuals) / residuals.len() as f64;
            let rough_sd =
                (variance * (dot(&instrument, &instrument) + variance * dot(entries, entries))).sqrt();
            // The series for q is not exact, so the bracket may close on the root before the moment vanishes.
            let has_closed = bracket.width() * moment.slope < TOLERANCE * rough_sd;
            let tolerance = if has_closed { 100.0 * TOLERANCE } else { TOLERANCE };
            if moment.value.abs() <= tolerance * rough_sd && moment.slope > 0.0 {
                return Some(Root { rho, residuals, mean, instrument, slope: moment.slope });
            }

            bracket.shrink(rho, moment.value > 0.0);
            if bracket.low > 0.999 * limit || bracket.high < -0.999 * limit {
                return None;
            }
            let proposal = rho + moment.step();
            let is_inside = bracket.low < proposal && proposal < bracket.high;
            rho = if is_inside { bracket.safeguard(proposal, step) } else { bracket.midpoint() };
        }
        None
    }

    fn unexplained(&self, values: &[f64]) -> Vec<f64> {
        self.least_squares.regress(self.x, values).residuals
    }

    /// The response less the errors' share of it, which stays accurate whatever its mean.
    fn expected_response(&self, rho: f64, residuals: &[f64]) -> Option<Vec<f64>> {
        let b = self.engine.weights().map(|_, _, weight| rho * weight);
        let mut mean = self.response.to_vec();
        add_scaled(&mut mean, -1.0, &self.engine.solve_by_series(&b, residuals)?);
        Some(mean)
    }
}

/// The variance of e'We: the sum of w_ij (w_ij + w_ji) e_i^2 e_j^2.
pub fn quadratic_variance(weights: &Sparse, residuals: &[f64]) -> f64 {
    let term = |(i, j, weight, opposite): (usize, usize, f64, f64)| {
        weight * (weight + opposite) * (residuals[i] * residuals[j]).powi(2)
    };
    weights.with_opposites().map(term).sum()
}
