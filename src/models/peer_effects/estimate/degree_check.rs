//! Whether outcomes follow degree, in which case the arms of the peer effect hold unlike nodes.

use super::effect::{EffectEstimate, Inference};
use crate::models::peer_effects::exposure::{Effect, Exposure};
use crate::models::peer_effects::observations::Observations;
use crate::models::peer_effects::settings::Estimator;
use crate::numeric::describe::mean;

/// The two-sided 1% point of the normal distribution.
const CRITICAL_VALUE: f64 = 2.576;
/// A bias of this many standard errors takes a 95% interval's coverage down to 92%.
const LARGEST_BIAS: f64 = 0.5;
/// Past this, the nodes that carry the most weight are seldom seen.
const LARGEST_DESIGN_EFFECT: f64 = 2.0;

/// What outcomes that follow degree do to an estimate of the peer effect.
#[derive(Debug, Clone, Copy)]
pub enum DegreeProblem {
    /// About this much of a difference in means is due to the arms' degrees.
    Bias(f64),
    /// Hájek's weights have this design effect, which is too large for them to remove the bias.
    UnevenWeights(f64),
}

/// `None` if the outcomes show no trend in degree, or the estimate would hardly suffer from it.
pub fn degree_problem(
    peer: &EffectEstimate,
    design_effect: Option<f64>,
    exposure: &Exposure<'_>,
    observations: &Observations<'_>,
) -> Option<DegreeProblem> {
    match peer.estimator {
        Estimator::Difference => {
            let Inference::Student { std_error, .. } = peer.inference? else { return None };
            let bias = explained_gap(exposure, observations)?;
            (bias.abs() > LARGEST_BIAS * std_error).then_some(DegreeProblem::Bias(bias))
        }
        Estimator::Hajek => {
            let design_effect = design_effect.filter(|&effect| effect > LARGEST_DESIGN_EFFECT)?;
            explained_gap(exposure, observations).map(|_| DegreeProblem::UnevenWeights(design_effect))
        }
        Estimator::HorvitzThompson | Estimator::Adjusted => None,
    }
}

/// The gap between the arms that the outcome's slope on log(1 + degree) accounts for, if that slope is
/// significant. The slope is taken within the arms, where no effect of treatment can pass for it.
fn explained_gap(exposure: &Exposure<'_>, observations: &Observations<'_>) -> Option<f64> {
    let graph = exposure.graph;
    let population = observations.population(Effect::Peer, graph);

    let mut trend = Trend::default();
    let [exposed, non_exposed] = Effect::Peer.arms().map(|arm| {
        let nodes = exposure.those_in(arm, &population);
        let degrees = Vec::from_iter(nodes.iter().map(|&node| (graph.degree(node) as f64).ln_1p()));
        let outcomes = Vec::from_iter(nodes.iter().map(|&node| observations.outcome[node]));

        trend.add_arm(&degrees, &outcomes);
        mean(&degrees)
    });
    trend.significant_slope().map(|slope| slope * (exposed - non_exposed))
}

/// Sums for the regression of y on x, with both centred in each arm.
#[derive(Default)]
struct Trend {
    squares: f64,
    products: f64,
    squared_products: f64,
}

impl Trend {
    fn add_arm(&mut self, x: &[f64], y: &[f64]) {
        let x_mean = mean(x);
        let y_mean = mean(y);

        for (x, y) in x.iter().zip(y) {
            let product = (x - x_mean) * (y - y_mean);
            self.squares += (x - x_mean).powi(2);
            self.products += product;
            self.squared_products += product * product;
        }
    }

    /// By a score test that allows unequal variances. Equal degrees leave only rounding in `squares`.
    fn significant_slope(&self) -> Option<f64> {
        let is_significant = self.products.abs() > CRITICAL_VALUE * self.squared_products.sqrt();
        (is_significant && self.squares > 1e-12).then(|| self.products / self.squares)
    }
}
