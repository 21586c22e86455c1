//! Forecasts, and their intervals from simulated paths.
//!
//! Each path draws every node's group from its probabilities, and then the noise of each period. An
//! interval is the forecast plus or minus 1.96 times the root mean squared gap between it and the paths.
//! The noise of the period in question adds its variance without being drawn, so few paths suffice.

use super::coefficients::Coefficients;
use super::problem::Problem;
use super::residuals::ScoredValues;
use crate::error::Result;
use crate::models::grouped_nar::dynamics::{Recursion, advance};
use crate::numeric::distributions::{normal_quantile, t_quantile};
use crate::numeric::random::{Stream, fill_normal};
use crate::system::limits::require_memory;

const MOST_PATHS: usize = 200;
const FEWEST_PATHS: usize = 20;
/// Multiplications that the paths may spend, about a second's worth.
const BUDGET: usize = 500_000_000;
/// After a gap, the paths start this many periods early, so that they carry the doubt about its value.
const LEAD_IN: usize = 20;

/// Of one period, for each node.
pub struct Forecast {
    pub means: Vec<f64>,
    /// Of the 95% intervals.
    pub half_widths: Vec<f64>,
}

pub struct Forecaster<'a> {
    pub problem: &'a Problem<'a>,
    pub coefficients: &'a Coefficients,
    /// Of each node's most likely group.
    pub recursion: &'a Recursion<'a>,
    /// Between two nodes' noise in one period.
    pub noise_correlation: f64,
}

impl Forecaster<'_> {
    /// The `steps` periods from `first` on, given those before.
    pub fn forecasts(&self, first: usize, steps: usize, rng: &mut Stream) -> Result<Vec<Forecast>> {
        if steps == 0 {
            return Ok(Vec::new());
        }
        let nodes = self.problem.series.nodes;
        require_memory(40.0 * steps as f64 * nodes as f64, "this many forecasts")?;

        let means = means(self.recursion, &history_before(self.problem, self.recursion, first), steps);
        let errors = self.mean_squared_errors(first, &means, rng)?;

        let quantile = normal_quantile(0.975);
        let forecast = |(means, errors): (Vec<f64>, Vec<f64>)| Forecast {
            means,
            half_widths: errors.iter().map(|error| quantile * error.sqrt()).collect(),
        };
        Ok(means.into_iter().zip(errors).map(forecast).collect())
    }

    /// The share of the first held-out values that lie in their intervals, as forecast from the last fitted period.
    pub fn holdout_coverage(&self, rng: &mut Stream) -> Result<f64> {
        let problem = self.problem;
        let scored = ScoredValues::new(problem)?;
        let steps = problem.settings.forecast.min(problem.held_out());

        let mut covered = 0.0;
        let mut values = 0.0;
        for (forecast, period) in self.forecasts(problem.fitted, steps, rng)?.iter().zip(problem.fitted..) {
            for (node, value) in problem.series.at(period).iter().enumerate() {
                let room = forecast.half_widths[node] - (value - forecast.means[node]).abs();
                if !room.is_nan() && scored.includes(node, period) {
                    covered += f64::from(room >= 0.0);
                    values += 1.0;
                }
            }
        }
        Ok(covered / values)
    }

    fn mean_squared_errors(
        &self,
        first: usize,
        means: &[Vec<f64>],
        rng: &mut Stream,
    ) -> Result<Vec<Vec<f64>>> {
        let series = &self.problem.series;
        let has_gap = series.before(first).iter().any(|y| y.is_nan());
        let start = if has_gap { first.saturating_sub(LEAD_IN).max(series.lags.order()) } else { first };
        let history = history_before(self.problem, self.recursion, start);
        let mut paths = Paths { forecaster: self, start, first, history, means, squares: zeros_like(means) };

        let work = self.recursion.work() * (first - start + means.len());
        let count = (BUDGET / work).clamp(FEWEST_PATHS, MOST_PATHS);
        let allowances = self.estimation_allowances();
        let noise_sds = |variances: Vec<f64>| -> Vec<f64> {
            variances
                .iter()
                .zip(&allowances)
                .map(|(variance, allowance)| (variance * allowance).sqrt())
                .collect()
        };

        let uncertain = self.coefficients.grouped().filter(|fit| fit.found.grouping.membership.is_some());
        let likeliest_sds = noise_sds(self.coefficients.noise_variances());
        for _ in 0..count {
            let Some(grouped) = uncertain else {
                paths.add(self.recursion, &likeliest_sds, rng);
                continue;
            };
            let labels = grouped.found.grouping.draw_labels(rng);
            let dynamics = grouped.dynamics(self.problem, &labels);
            paths.add(
                &dynamics.recursion(&series.weights)?,
                &noise_sds(grouped.noise_variances(&labels)),
                rng,
            );
        }

        let mut errors = paths.squares;
        for error in errors.iter_mut().flatten() {
            *error /= count as f64;
        }
        Ok(errors)
    }

    /// The factor on each node's noise variance that allows for what was estimated from its series alone.
    /// What a whole group estimates is taken as known. NaN for a node with too few transitions.
    fn estimation_allowances(&self) -> Vec<f64> {
        let allowance = |&transitions: &f64| match self.coefficients {
            Coefficients::ByGroup(_) if self.problem.settings.node_effects => {
                1.0 + 1.0 / transitions.max(1.0)
            }
            Coefficients::ByGroup(_) => 1.0,
            Coefficients::ByNode(_) => {
                // Akaike's final prediction error, and Student's t in place of the normal.
                let coefficients = 1.0 + self.problem.moments.lags() as f64;
                let degrees = transitions - coefficients;
                let widening = t_quantile(0.975, degrees) / normal_quantile(0.975);
                (transitions + coefficients) / degrees * widening * widening
            }
        };
        self.problem.moments.counts.iter().map(allowance).collect()
    }
}

/// Sums over simulated paths.
struct Paths<'a> {
    forecaster: &'a Forecaster<'a>,
    /// The first period simulated, and the history before it.
    start: usize,
    history: Vec<f64>,
    /// The first period forecast, and the forecasts from there on.
    first: usize,
    means: &'a [Vec<f64>],
    /// The squared errors of those.
    squares: Vec<Vec<f64>>,
}

impl Paths<'_> {
    fn add(&mut self, recursion: &Recursion<'_>, noise_sds: &[f64], rng: &mut Stream) {
        let mut history = self.history.clone();
        for period in self.start..self.first {
            let mut next = recursion.predict(&history);
            self.add_noise(&mut next, noise_sds, rng);
            keep_observed(&mut next, self.forecaster.problem.series.at(period));
            advance(&mut history, &next);
        }

        for step in 0..self.means.len() {
            let mut next = recursion.predict(&history);
            for (node, square) in self.squares[step].iter_mut().enumerate() {
                *square += (next[node] - self.means[step][node]).powi(2) + noise_sds[node].powi(2);
            }
            self.add_noise(&mut next, noise_sds, rng);
            advance(&mut history, &next);
        }
    }

    fn add_noise(&self, values: &mut [f64], noise_sds: &[f64], rng: &mut Stream) {
        // One draw for each node, and a last that they all share.
        let mut draws = vec![0.0; values.len() + 1];
        fill_normal(rng, &mut draws);

        let correlation = self.forecaster.noise_correlation;
        let shared = correlation.sqrt() * draws[values.len()];
        let own_weight = (1.0 - correlation).sqrt();
        for ((value, sd), draw) in values.iter_mut().zip(noise_sds).zip(draws) {
            *value += sd * (own_weight * draw + shared);
        }
    }
}

fn zeros_like(periods: &[Vec<f64>]) -> Vec<Vec<f64>> {
    periods.iter().map(|values| vec![0.0; values.len()]).collect()
}

fn keep_observed(values: &mut [f64], observed: &[f64]) {
    for (value, observed) in values.iter_mut().zip(observed) {
        if !observed.is_nan() {
            *value = *observed;
        }
    }
}

/// The periods that predict `period`, each gap replaced by its own prediction. Gaps at the very start
/// take the node's mean.
pub fn history_before(problem: &Problem<'_>, recursion: &Recursion<'_>, period: usize) -> Vec<f64> {
    let series = &problem.series;
    let last = series.before(period);
    if last.iter().all(|y| !y.is_nan()) {
        return last.to_vec();
    }

    let node_means = &problem.moments.means[problem.moments.lags()];
    let mut history = node_means.repeat(series.lags.order());
    for earlier in 0..period {
        let mut next = recursion.predict(&history);
        keep_observed(&mut next, series.at(earlier));
        advance(&mut history, &next);
    }
    history
}

/// The means of the next `steps` periods.
pub fn means(recursion: &Recursion<'_>, history: &[f64], steps: usize) -> Vec<Vec<f64>> {
    let mut history = history.to_vec();
    let mut means = Vec::with_capacity(steps);
    for _ in 0..steps {
        let next = recursion.predict(&history);
        advance(&mut history, &next);
        means.push(next);
    }
    means
}
