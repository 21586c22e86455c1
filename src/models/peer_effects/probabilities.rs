//! Exposure probabilities: how likely a design is to put each node in each condition.

use std::sync::OnceLock;

use super::design::{Draws, Randomisation};
use super::exposure::{Condition, Conditions, Effect, Exposure};
use super::graph::Graph;
use super::profile::{Discrepancy, Profile};
use crate::error::Result;
use crate::numeric::random::{Stream, stream};
use crate::system::limits::require_memory;

/// Enough to know a standard error to about 3%.
const DRAWS_FOR_SPREADS: usize = 500;
/// With the assignment that was used these make 400, of which 2.5% is a whole number.
const REDRAWS: usize = 399;
/// A design that is drawn until it is valid gets this many tries for each redraw.
const TRIES_PER_REDRAW: usize = 100;

/// What is drawn here belongs to the design and the network, so every model and replicate uses the
/// same two streams. Other names would give other draws.
const STREAM: &[u8] = b"chances of exposure";
const REDRAW_STREAM: &[u8] = b"redraws of the design";

pub struct ExposureProbabilities {
    pub randomisation: Randomisation,
    /// By node, then by condition.
    by_node: Vec<[f64; 3]>,
    /// The number of draws behind the probabilities, unless they are exact.
    pub draws: Option<usize>,
    /// By effect, the nodes that can be in both of its arms.
    supported: [Vec<usize>; 2],
    draws_for_spreads: Draws,
    /// Where the draws for the probabilities ended, and those for the spreads begin.
    stream_for_spreads: Stream,
    spreads: OnceLock<Spreads>,
    redraws: OnceLock<Vec<Conditions>>,
}

/// How the arms' total weights and an assignment's counts vary over the design.
struct Spreads {
    /// By effect.
    supports: [Support; 2],
    profile: Profile,
}

/// The common support of an effect's arms.
#[derive(Clone, Default)]
pub struct Support {
    /// The effect's nodes that can be in both of its arms.
    pub nodes: Vec<usize>,
    /// Mean products, over the design, of the amounts by which the two arms' total weights miss 1.
    pub total_errors: [[f64; 2]; 2],
}

impl ExposureProbabilities {
    pub fn new(randomisation: &Randomisation, graph: &Graph, draws: Draws) -> Result<Self> {
        let mut rng = stream(&[STREAM]);
        let (by_node, counted_draws) = match randomisation.exact_probabilities(graph) {
            Some(exact) => (exact, None),
            None => (count_conditions(randomisation, graph, draws, &mut rng)?, draws.count()),
        };

        let supported = Effect::BOTH.map(|effect| {
            let mut nodes = effect.population(graph);
            nodes.retain(|&node| effect.arms().iter().all(|&arm| by_node[node][arm as usize] > 0.0));
            nodes
        });
        Ok(Self {
            randomisation: randomisation.clone(),
            by_node,
            draws: counted_draws,
            supported,
            draws_for_spreads: draws.at_most(DRAWS_FOR_SPREADS),
            stream_for_spreads: rng,
            spreads: OnceLock::new(),
            redraws: OnceLock::new(),
        })
    }

    /// Drawn when first asked for, which a plan never does.
    fn spreads(&self, graph: &Graph) -> Result<&Spreads> {
        if let Some(spreads) = self.spreads.get() {
            return Ok(spreads);
        }

        let mut supports = Effect::BOTH.map(|effect| self.support_without_errors(effect));
        let mut profile = Profile::default();
        let mut rng = self.stream_for_spreads.clone();

        let add = |exposure: &Exposure<'_>, weight: f64| {
            for (effect, support) in Effect::BOTH.into_iter().zip(&mut supports) {
                let errors = self.total_errors(effect, &support.nodes, &exposure.conditions);
                support.add_total_errors(errors, weight);
            }
            profile.add(exposure, weight);
        };
        let accepted = self.randomisation.explore_accepted(graph, self.draws_for_spreads, &mut rng, add)?;

        for support in &mut supports {
            for product in support.total_errors.as_flattened_mut() {
                *product /= accepted;
            }
        }
        Ok(self.spreads.get_or_init(|| Spreads { supports, profile }))
    }

    /// For each arm, by how much the inverse probabilities of its members overcount `nodes`.
    fn total_errors(&self, effect: Effect, nodes: &[usize], conditions: &Conditions) -> [f64; 2] {
        effect.arms().map(|arm| {
            let in_arm = nodes.iter().filter(|&&node| conditions[node] == Some(arm));
            let total: f64 = in_arm.map(|&node| 1.0 / self.of(node, arm)).sum();
            total / nodes.len() as f64 - 1.0
        })
    }

    pub fn of(&self, node: usize, condition: Condition) -> f64 {
        self.by_node[node][condition as usize]
    }

    pub fn support(&self, effect: Effect, graph: &Graph) -> Result<&Support> {
        Ok(&self.spreads(graph)?.supports[effect as usize])
    }

    /// Enough for estimates, but not for Horvitz–Thompson's standard error.
    pub fn support_without_errors(&self, effect: Effect) -> Support {
        Support { nodes: self.supported[effect as usize].clone(), ..Support::default() }
    }

    /// The support of an effect that is a mean over only some of its nodes, with total errors from `redraws`.
    pub fn support_among(&self, effect: Effect, is_included: &[bool], redraws: &[Conditions]) -> Support {
        let mut support = self.support_without_errors(effect);
        support.nodes.retain(|&node| is_included[node]);

        for conditions in redraws {
            let errors = self.total_errors(effect, &support.nodes, conditions);
            support.add_total_errors(errors, 1.0 / redraws.len() as f64);
        }
        support
    }

    /// The conditions under further assignments from the design, drawn when first asked for.
    pub fn redraws(&self, graph: &Graph) -> Result<&[Conditions]> {
        if self.redraws.get().is_none() {
            require_memory(REDRAWS as f64 * graph.nodes() as f64, "redrawing the design")?;
        }

        Ok(self.redraws.get_or_init(|| {
            let mut rng = stream(&[REDRAW_STREAM]);
            let draw = |_| Exposure::new(graph, self.randomisation.draw(graph, &mut rng));

            let tries = (0..TRIES_PER_REDRAW * REDRAWS).map(draw);
            let accepted = tries.filter(|exposure| self.randomisation.accepts(exposure));
            accepted.take(REDRAWS).map(|exposure| exposure.conditions).collect()
        }))
    }

    /// The counts of an assignment that the design would hardly give.
    pub fn discrepancies(&self, exposure: &Exposure<'_>) -> Result<Vec<Discrepancy>> {
        if !self.randomisation.accepts(exposure) {
            return Ok(Vec::new());
        }
        Ok(self.spreads(exposure.graph)?.profile.discrepancies(exposure, self.draws_for_spreads.count()))
    }

    /// By how much unequal probabilities multiply the variance of the worse arm's mean: Kish's design effect.
    pub fn design_effect(&self, effect: Effect, nodes: &[usize]) -> f64 {
        let of_arm = |arm| {
            let probabilities = nodes.iter().map(|&node| self.of(node, arm));
            let total: f64 = probabilities.clone().sum();
            let total_weight: f64 = probabilities.map(f64::recip).sum();
            total * total_weight / (nodes.len() as f64).powi(2)
        };
        effect.arms().map(of_arm).into_iter().fold(1.0, f64::max)
    }
}

/// The share of the design's assignments that put each node in each condition.
fn count_conditions(
    randomisation: &Randomisation,
    graph: &Graph,
    draws: Draws,
    rng: &mut Stream,
) -> Result<Vec<[f64; 3]>> {
    let mut by_node = vec![[0.0; 3]; graph.nodes()];
    let accepted = randomisation.explore_accepted(graph, draws, rng, |exposure, weight| {
        for (shares, condition) in by_node.iter_mut().zip(&exposure.conditions) {
            if let Some(condition) = condition {
                shares[*condition as usize] += weight;
            }
        }
    })?;

    for share in by_node.as_flattened_mut() {
        *share /= accepted;
    }
    Ok(by_node)
}

impl Support {
    fn add_total_errors(&mut self, errors: [f64; 2], weight: f64) {
        for (row, first) in self.total_errors.iter_mut().zip(errors) {
            for (product, second) in row.iter_mut().zip(errors) {
                *product += weight * first * second;
            }
        }
    }
}
