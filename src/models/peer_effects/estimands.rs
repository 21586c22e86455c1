//! The exact effects of a response, without listing the ways to expose a node.

use statrs::function::factorial::ln_binomial;

use super::graph::Graph;
use super::response::Outcomes;
use crate::error::{Error, Result};
use crate::models::Fit;
use crate::numeric::describe::{centred_squares, mean, sorted};

/// Per node, for a threshold response.
const MOST_STEPS: usize = 2_000_000;

#[derive(Debug, Clone, Copy)]
pub struct Estimands {
    /// xi.
    pub primary: f64,
    /// delta_k, over all ways to treat k neighbours.
    pub peer: f64,
    /// Over the ways that treat no shared node. NaN if some eligible node has none.
    pub insulated: f64,
    /// Over the other ways, likewise.
    pub non_insulated: f64,
}

impl Estimands {
    pub fn new(graph: &Graph, outcomes: &Outcomes) -> Result<Self> {
        let mut sums = [0.0; 3];
        for &node in &graph.eligible {
            let row = outcomes.influence.row(node);
            let unshared: Vec<f64> =
                row.filter(|&(source, _)| !graph.shared[source]).map(|edge| edge.1).collect();
            let all = mean_effect(outcomes, node, outcomes.influence.values(node), graph.k)?;
            let insulated = mean_effect(outcomes, node, &unshared, graph.k)?;
            let non_insulated = match graph.insulated_share(node) {
                0.0 => all,
                1.0 => f64::NAN,
                share => (all - share * insulated) / (1.0 - share),
            };
            sums = [sums[0] + all, sums[1] + insulated, sums[2] + non_insulated];
        }
        let [peer, insulated, non_insulated] = sums.map(|sum| sum / graph.eligible.len() as f64);
        Ok(Self { primary: mean(&outcomes.tau), peer, insulated, non_insulated })
    }

    /// Adds those that are defined as stats.
    pub fn describe(&self, fit: &mut Fit) {
        let named = [
            ("true_primary", self.primary),
            ("true_peer", self.peer),
            ("true_peer_insulated", self.insulated),
            ("true_peer_non_insulated", self.non_insulated),
        ];
        named
            .into_iter()
            .filter(|(_, value)| !value.is_nan())
            .for_each(|(name, value)| fit.set_stat(name, value));
    }
}

/// The mean effect on a node of treating k of the neighbours that have these influences.
fn mean_effect(outcomes: &Outcomes, node: usize, influences: &[f64], k: usize) -> Result<f64> {
    if influences.len() < k {
        return Ok(f64::NAN);
    }
    // The moments of a sum drawn without replacement.
    let (n, drawn) = (influences.len() as f64, k as f64);
    let kappa = drawn * mean(influences);
    let variance = drawn * (n - drawn) / (n * (n - 1.0).max(1.0)) * centred_squares(influences);
    let smooth = outcomes.smooth_effect(node, kappa, kappa * kappa + variance);
    Ok(smooth + if outcomes.has_jump() { mean_jump(outcomes, influences, k)? } else { 0.0 })
}

/// Sums over how many neighbours of each distinct influence are treated.
fn mean_jump(outcomes: &Outcomes, influences: &[f64], k: usize) -> Result<f64> {
    let influences = sorted(influences);
    // Each open choice: the neighbours passed, the number still to treat, kappa so far, its log chance.
    let mut open = vec![(0, k, 0.0, -ln_binomial(influences.len() as u64, k as u64))];
    let mut total = 0.0;
    for _ in 0..MOST_STEPS {
        let Some((passed, more, kappa, log_chance)) = open.pop() else { return Ok(total) };
        if more == 0 {
            total += f64::exp(log_chance) * outcomes.jump_effect(kappa);
            continue;
        }
        let (rest, influence) = (&influences[passed..], influences[passed]);
        let alike = rest.partition_point(|&other| other <= influence);
        for taken in more.saturating_sub(rest.len() - alike)..=more.min(alike) {
            let ways = ln_binomial(alike as u64, taken as u64);
            open.push((passed + alike, more - taken, kappa + taken as f64 * influence, log_chance + ways));
        }
    }
    Err(Error::input("a node's edges have too many distinct weights to find the exact effect of a threshold")
        .hint("round the weights, or leave them out")
        .about("threshold"))
}
