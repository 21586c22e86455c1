//! The exact effects of a response, without listing the ways to expose a node.

use statrs::function::factorial::ln_binomial;

use super::outcomes::Outcomes;
use crate::error::{Error, Result};
use crate::models::checks::is_constant;
use crate::models::peer_effects::graph::Graph;
use crate::numeric::describe::{centred_squares, mean, sorted};
use crate::text::grouped;

/// Per node, for a threshold response.
const MOST_STEPS: usize = 2_000_000;

#[derive(Debug, Clone, Copy)]
pub struct Estimands {
    /// xi.
    pub primary: f64,
    /// delta_k, over all ways to treat k neighbours. `None` if no node is eligible.
    pub peer: Option<f64>,
    /// Over the ways that treat no shared node. `None` if some eligible node has no such way.
    pub insulated: Option<f64>,
    /// Over the other ways, likewise.
    pub non_insulated: Option<f64>,
    /// Whether each effect is the same at every node, and so in any subset of them.
    pub are_uniform: bool,
}

impl Estimands {
    pub fn new(graph: &Graph, outcomes: &Outcomes) -> Result<Self> {
        let by_node = graph.eligible.iter().map(|&node| Self::of_node(graph, outcomes, node));
        let by_node = by_node.collect::<Result<Vec<_>>>()?;

        let peer_effects: Vec<f64> = by_node.iter().filter_map(|node| node.peer).collect();
        let mean_of = |effect: fn(&Self) -> Option<f64>| {
            let total = by_node.iter().try_fold(0.0, |total, node| Some(total + effect(node)?))?;
            (!by_node.is_empty()).then(|| total / by_node.len() as f64)
        };
        Ok(Self {
            primary: mean(&outcomes.tau),
            peer: mean_of(|node| node.peer),
            insulated: mean_of(|node| node.insulated),
            non_insulated: mean_of(|node| node.non_insulated),
            are_uniform: is_constant(&outcomes.tau) && is_nearly_constant(&peer_effects),
        })
    }

    /// The effects on one eligible node.
    fn of_node(graph: &Graph, outcomes: &Outcomes, node: usize) -> Result<Self> {
        let peer = mean_effect(outcomes, node, outcomes.influence.values(node), graph.k)?;

        let unshared = outcomes.influence.row(node).filter(|&(source, _)| !graph.shared[source]);
        let unshared: Vec<f64> = unshared.map(|(_, influence)| influence).collect();
        let can_be_insulated = unshared.len() >= graph.k;
        let insulated =
            can_be_insulated.then(|| mean_effect(outcomes, node, &unshared, graph.k)).transpose()?;

        // The peer effect is a weighted mean of the other two.
        let non_insulated = match graph.insulated_share(node) {
            0.0 => Some(peer),
            1.0 => None,
            share => insulated.map(|insulated| (peer - share * insulated) / (1.0 - share)),
        };
        Ok(Self {
            primary: outcomes.tau[node],
            peer: Some(peer),
            insulated,
            non_insulated,
            are_uniform: true,
        })
    }
}

/// Means over different numbers of equal weights can differ in their last bits.
fn is_nearly_constant(values: &[f64]) -> bool {
    values.iter().all(|value| (value - values[0]).abs() <= 1e-10 * value.abs())
}

/// The mean effect on a node of treating k of the neighbours that have these influences.
fn mean_effect(outcomes: &Outcomes, node: usize, influences: &[f64], k: usize) -> Result<f64> {
    // The moments of a sum drawn without replacement.
    let n = influences.len() as f64;
    let drawn = k as f64;
    let kappa = drawn * mean(influences);
    let variance = drawn * (n - drawn) / (n * (n - 1.0).max(1.0)) * centred_squares(influences);

    let smooth = outcomes.smooth_effect(node, kappa, kappa * kappa + variance);
    let jump = if outcomes.response.has_jump() { mean_jump(outcomes, influences, k)? } else { 0.0 };
    Ok(smooth + jump)
}

/// A choice of treated neighbours that is under way.
struct Choice {
    /// How many neighbours, in order of influence, have been decided.
    decided: usize,
    still_to_treat: usize,
    kappa: f64,
    log_probability: f64,
}

/// Sums over how many neighbours of each distinct influence are treated.
fn mean_jump(outcomes: &Outcomes, influences: &[f64], k: usize) -> Result<f64> {
    let influences = sorted(influences);
    let log_probability = -ln_binomial(influences.len() as u64, k as u64);
    let mut open = vec![Choice { decided: 0, still_to_treat: k, kappa: 0.0, log_probability }];
    let mut total = 0.0;

    for _ in 0..MOST_STEPS {
        let Some(choice) = open.pop() else { return Ok(total) };
        if choice.still_to_treat == 0 {
            total += choice.log_probability.exp() * outcomes.jump_effect(choice.kappa);
            continue;
        }

        let undecided = &influences[choice.decided..];
        let influence = undecided[0];
        let alike = undecided.partition_point(|&other| other <= influence);

        let fewest = choice.still_to_treat.saturating_sub(undecided.len() - alike);
        for taken in fewest..=choice.still_to_treat.min(alike) {
            open.push(Choice {
                decided: choice.decided + alike,
                still_to_treat: choice.still_to_treat - taken,
                kappa: choice.kappa + taken as f64 * influence,
                log_probability: choice.log_probability + ln_binomial(alike as u64, taken as u64),
            });
        }
    }

    let cause = format!(
        "a node's edges have too many distinct weights to find the exact effect of a threshold in {} steps",
        grouped(MOST_STEPS)
    );
    Err(Error::input(cause).hint("round the weights, or leave them out").about("threshold"))
}
