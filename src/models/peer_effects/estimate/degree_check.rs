//! Whether outcomes follow degree, which then passes for an effect of treated neighbours.

use super::effect::{EffectEstimate, Inference};
use crate::models::peer_effects::exposure::{Effect, Exposure};
use crate::models::peer_effects::graph::Graph;
use crate::models::peer_effects::observations::Observations;
use crate::models::peer_effects::settings::Estimator;
use crate::numeric::dense::centre;
use crate::numeric::describe::{add_scaled, dot, mean};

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
    let arms = Effect::Peer.arms().map(|arm| exposure.those_in(arm, &population));

    let degrees = centred_within(&arms, |node| log_degree(graph, node));
    let outcomes = centred_within(&arms, |node| observations.outcome[node]);
    let slope = significant_slope(&degrees, &outcomes)?;

    let [exposed, non_exposed] =
        arms.map(|nodes| mean(&Vec::from_iter(nodes.iter().map(|&node| log_degree(graph, node)))));
    Some(slope * (exposed - non_exposed))
}

/// How much of the linear model's gamma is owed to leaving out log(1 + degree), by least squares.
/// `None` if outcomes show no trend in degree, or the bias is small beside gamma's `std_error`.
pub fn bias_of_gamma(
    exposure: &Exposure<'_>,
    observations: &Observations<'_>,
    expected_influence: &[f64],
    std_error: f64,
) -> Option<f64> {
    let graph = exposure.graph;
    let population = observations.population(Effect::Primary, graph);
    let (treated, untreated) = population.iter().partition(|&&node| exposure.treated[node]);
    let groups = [treated, untreated];

    let influences = centred_within(&groups, |node| expected_influence[node]);
    let mut degrees = centred_within(&groups, |node| log_degree(graph, node));
    let mut outcomes = centred_within(&groups, |node| observations.outcome[node]);

    let degree_per_influence = project_out(&influences, &mut degrees);
    project_out(&influences, &mut outcomes);

    let bias = significant_slope(&degrees, &outcomes)? * degree_per_influence;
    (bias.abs() > LARGEST_BIAS * std_error).then_some(bias)
}

fn log_degree(graph: &Graph, node: usize) -> f64 {
    (graph.degree(node) as f64).ln_1p()
}

/// One group's values after the other's, each less its group's mean.
fn centred_within(groups: &[Vec<usize>; 2], value: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut all = Vec::new();
    for group in groups {
        let mut values = Vec::from_iter(group.iter().map(|&node| value(node)));
        centre(&mut values);
        all.extend(values);
    }
    all
}

/// Leaves the residuals of `y` on `x`, and returns the slope.
fn project_out(x: &[f64], y: &mut [f64]) -> f64 {
    let slope = dot(x, y) / dot(x, x).max(f64::MIN_POSITIVE);
    add_scaled(y, -slope, x);
    slope
}

/// Of centred values, by a score test that allows unequal variances.
fn significant_slope(x: &[f64], y: &[f64]) -> Option<f64> {
    let products = Vec::from_iter(x.iter().zip(y).map(|(x, y)| x * y));
    let score: f64 = products.iter().sum();
    let is_significant = score.abs() > CRITICAL_VALUE * dot(&products, &products).sqrt();

    // Equal degrees leave only rounding in `x`.
    let squares = dot(x, x);
    (is_significant && squares > 1e-12).then(|| score / squares)
}
