//! A level for each node, removed by taking every variable about the node's own mean.
//!
//! That mean holds the node's later noise, which biases the slopes by a multiple of 1 / T (Nickell,
//! 1981). The half-panel jackknife removes the multiple (Dhaene and Jochmans, 2015).

use super::equation::{Equation, Regression};
use super::moments::Moments;
use super::problem::Problem;
use super::regressors::Regressors;
use super::weighted_fit::WeightedFit;
use crate::error::{Error, Result};
use crate::numeric::describe::{add_scaled, dot};

/// Each half needs two transitions, since a node's level takes one.
pub const FEWEST_TRANSITIONS: usize = 4;

/// The moments about each node's means, in the earlier and in the later half of the transitions.
pub struct HalfPanels<'a> {
    problem: &'a Problem<'a>,
    halves: [Moments; 2],
}

/// One group's estimates by the jackknife.
pub struct Jackknife {
    pub regression: Regression,
    /// The sum over nodes of their squared influence on each slope, and then on the noise variance.
    pub squared_influences: Vec<f64>,
}

impl<'a> HalfPanels<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Result<Self> {
        let explained = &problem.explained;
        if explained.len() < FEWEST_TRANSITIONS {
            let message = format!("`node_effects` needs {FEWEST_TRANSITIONS} periods beyond the lags");
            return Err(Error::unfit(message).hint("use more periods, fewer lags or a shorter `holdout`"));
        }

        let order = problem.series.lags.order();
        let middle = explained[explained.len() / 2];
        let earlier = Moments::new(&problem.series, 0..middle)?.about_node_means();
        let later = Moments::new(&problem.series, middle - order..problem.fitted)?.about_node_means();
        Ok(Self { problem, halves: [earlier, later] })
    }

    /// Twice the whole panel's slopes, less the mean of the halves'. `None` if a half says nothing of
    /// the group, as when gaps leave it no transitions.
    pub fn jackknife(&self, whole: &WeightedFit<'_>, weights: &[f64]) -> Result<Option<Jackknife>> {
        let equations = [self.equation(0)?, self.equation(1)?];
        let regressions = equations.each_ref().map(|equation| equation.fitted(weights));
        let [Some(earlier), Some(later)] =
            [0, 1].map(|half| WeightedFit::new(&equations[half], &regressions[half], weights))
        else {
            return Ok(None);
        };

        // A half's bias is inverse to its length, so unequal halves are weighted by their lengths.
        let earlier_length = weighted_length(&self.halves[0], weights);
        let earlier_share = earlier_length / (earlier_length + weighted_length(&self.halves[1], weights));
        let parts = [(2.0, whole), (-earlier_share, &earlier), (earlier_share - 1.0, &later)];

        let mut coefficients = vec![0.0; whole.regressors.size()];
        for (factor, fit) in parts {
            add_scaled(&mut coefficients, factor, &fit.regression.coefficients);
        }
        let mut squares = vec![0.0; weights.len()];
        whole.regressors.residual_squares(&coefficients, &mut squares);
        let variance = dot(weights, &squares) / whole.pool.transitions;

        let mut squared_influences = squared_slope_influences(&parts, weights);
        let on_variance = |node: usize| {
            let excess = squares[node] - variance * whole.regressors.moments.counts[node];
            weights[node] * excess / whole.pool.transitions
        };
        squared_influences.push((0..weights.len()).map(|node| on_variance(node).powi(2)).sum());

        Ok(Some(Jackknife { regression: Regression { coefficients, variance }, squared_influences }))
    }

    fn equation(&self, half: usize) -> Result<Equation<'_>> {
        let regressors = Regressors::new(&self.halves[half], &self.problem.design, self.problem.series.lags)?;
        Equation::new(regressors).map_err(|_| {
            let name = ["earlier", "later"][half];
            Error::unfit(format!(
                "the {name} half of the periods cannot be fitted alone, as `node_effects` needs"
            ))
            .hint("choose `periods` in which the response varies throughout")
        })
    }
}

/// The transitions of a half, with the one that each node's level took.
fn weighted_length(half: &Moments, weights: &[f64]) -> f64 {
    let nodes = weights.iter().zip(&half.counts).filter(|(_, count)| **count > 0.0);
    nodes.map(|(weight, count)| weight * (count + 1.0)).sum()
}

/// For slopes that are the sum of each part's factor times its own. NaN where a part leaves one undetermined.
fn squared_slope_influences(parts: &[(f64, &WeightedFit<'_>); 3], weights: &[f64]) -> Vec<f64> {
    let slopes = parts[0].1.regressors.size();
    let mut sums = vec![0.0; slopes];

    for (node, &weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
        let mut influence = vec![0.0; slopes];
        for (factor, fit) in parts {
            let score = fit.regressors.residual_products(&fit.regression.coefficients, node);
            add_scaled(&mut influence, weight * factor, &fit.influence(&score));
        }
        for (sum, change) in sums.iter_mut().zip(influence) {
            *sum += change * change;
        }
    }

    for (slope, sum) in sums.iter_mut().enumerate() {
        if parts.iter().any(|(_, fit)| fit.variances[slope].is_nan()) {
            *sum = f64::NAN;
        }
    }
    sums
}

/// The size of the bias that the jackknife leaves in a momentum.
pub fn remaining_bias(momentum: f64, transitions: usize) -> f64 {
    let momentum = momentum.clamp(-0.99, 0.99);
    let earlier = transitions / 2;
    let of_half = |length: usize| length as f64 / transitions as f64 * nickell_bias(momentum, length);

    (2.0 * nickell_bias(momentum, transitions) - of_half(earlier) - of_half(transitions - earlier)).abs()
}

/// Of a stationary first-order autoregression about each node's mean, over many nodes (Nickell, 1981).
fn nickell_bias(momentum: f64, transitions: usize) -> f64 {
    let length = transitions as f64;
    let overlap = (1.0 - (1.0 - momentum.powf(length)) / (length * (1.0 - momentum))) / (length - 1.0);
    -(1.0 + momentum) * overlap / (1.0 - 2.0 * momentum * overlap / (1.0 - momentum))
}
