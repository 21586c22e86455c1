//! Exposure probabilities: how likely a design is to put each node in each condition.

use super::design::{Draws, Randomisation};
use super::exposure::{Condition, Effect, Exposure};
use super::graph::Graph;
use crate::error::Result;
use crate::numeric::random::{Stream, stream};

/// Enough to know a standard error to about 3%.
const DRAWS_FOR_TOTALS: usize = 500;
/// The probabilities belong to the design and the network, so every model and replicate draws them
/// from this one stream. Another name would give other draws.
const STREAM: &[u8] = b"chances of exposure";

pub struct ExposureProbabilities {
    /// By node, then by condition.
    by_node: Vec<[f64; 3]>,
    /// By effect.
    supports: [Support; 2],
    /// The number of draws behind the probabilities, unless they are exact.
    pub draws: Option<usize>,
}

/// The common support of an effect's arms.
#[derive(Default)]
pub struct Support {
    /// The effect's nodes that can be in both of its arms.
    pub nodes: Vec<usize>,
    /// Mean products, over the design, of the amounts by which the two arms' total weights miss 1.
    pub total_errors: [[f64; 2]; 2],
}

impl ExposureProbabilities {
    pub fn new(randomisation: &Randomisation, graph: &Graph, draws: Draws) -> Result<Self> {
        let mut rng = stream(&[STREAM]);

        let mut probabilities = match randomisation.exact_probabilities(graph) {
            Some(by_node) => Self { by_node, supports: Default::default(), draws: None },
            None => Self::counted(randomisation, graph, draws, &mut rng)?,
        };
        for effect in Effect::BOTH {
            let mut nodes = effect.population(graph);
            nodes.retain(|&node| effect.arms().iter().all(|&arm| probabilities.of(node, arm) > 0.0));
            probabilities.supports[effect as usize].nodes = nodes;
        }

        probabilities.find_total_errors(randomisation, graph, draws.at_most(DRAWS_FOR_TOTALS), &mut rng)?;
        Ok(probabilities)
    }

    /// The share of the design's assignments that put each node in each condition.
    fn counted(randomisation: &Randomisation, graph: &Graph, draws: Draws, rng: &mut Stream) -> Result<Self> {
        let mut by_node = vec![[0.0; 3]; graph.nodes()];
        let accepted = randomisation.explore_accepted(graph, draws, rng, |exposure, weight| {
            for (node, shares) in by_node.iter_mut().enumerate() {
                if let Some(condition) = exposure.condition(node) {
                    shares[condition as usize] += weight;
                }
            }
        })?;

        for share in by_node.as_flattened_mut() {
            *share /= accepted;
        }
        Ok(Self { by_node, supports: Default::default(), draws: draws.count() })
    }

    fn find_total_errors(
        &mut self,
        randomisation: &Randomisation,
        graph: &Graph,
        draws: Draws,
        rng: &mut Stream,
    ) -> Result<()> {
        let accepted = randomisation.explore_accepted(graph, draws, rng, |exposure, weight| {
            for effect in Effect::BOTH {
                let nodes = &self.support(effect).nodes;
                let errors = effect.arms().map(|arm| self.total_error(nodes, arm, exposure));
                self.supports[effect as usize].add_total_errors(errors, weight);
            }
        })?;

        for support in &mut self.supports {
            for product in support.total_errors.as_flattened_mut() {
                *product /= accepted;
            }
        }
        Ok(())
    }

    /// By how much the inverse probabilities of those of `nodes` that are in `arm` overcount `nodes`.
    fn total_error(&self, nodes: &[usize], arm: Condition, exposure: &Exposure<'_>) -> f64 {
        let in_arm = nodes.iter().filter(|&&node| exposure.condition(node) == Some(arm));
        let total: f64 = in_arm.map(|&node| 1.0 / self.of(node, arm)).sum();
        total / nodes.len() as f64 - 1.0
    }

    pub fn of(&self, node: usize, condition: Condition) -> f64 {
        self.by_node[node][condition as usize]
    }

    pub fn support(&self, effect: Effect) -> &Support {
        &self.supports[effect as usize]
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

impl Support {
    fn add_total_errors(&mut self, errors: [f64; 2], weight: f64) {
        for (row, first) in self.total_errors.iter_mut().zip(errors) {
            for (product, second) in row.iter_mut().zip(errors) {
                *product += weight * first * second;
            }
        }
    }
}
