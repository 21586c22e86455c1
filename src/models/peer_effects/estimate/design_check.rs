//! Whom a design lets an experiment speak for, and whether an assignment can have come from it.

use std::sync::Arc;

use crate::error::Result;
use crate::models::peer_effects::exposure::{Effect, Exposure};
use crate::models::peer_effects::observations::Observations;
use crate::models::peer_effects::probabilities::ExposureProbabilities;
use crate::models::peer_effects::profile::Discrepancy;

/// A node with less probability than this is, in practice, never seen in that condition.
const RARE: f64 = 1e-3;

pub struct DesignCheck {
    pub probabilities: Arc<ExposureProbabilities>,
    /// By effect.
    pub positivity: [Positivity; 2],
    /// The nodes in a condition that no draw of the design gave them, if they are too many to be chance.
    pub unforeseen: Vec<usize>,
    /// The counts of the assignment that the design would hardly give.
    pub discrepancies: Vec<Discrepancy>,
}

/// Which of an effect's nodes can be in each of its arms.
pub struct Positivity {
    pub effect: Effect,
    pub population: usize,
    /// How many can be in both arms.
    pub supported: usize,
    /// How many of those seldom reach one of the arms.
    pub rare: usize,
    /// Those that are never in the active arm, and those that are never in the control arm.
    pub never_in_arm: [Vec<usize>; 2],
}

impl DesignCheck {
    pub fn new(
        exposure: &Exposure<'_>,
        observations: Option<&Observations<'_>>,
        probabilities: Arc<ExposureProbabilities>,
    ) -> Result<Self> {
        let positivity = |effect: Effect| {
            let population = match observations {
                Some(observations) => observations.population(effect, exposure.graph),
                None => effect.population(exposure.graph),
            };
            Positivity::new(effect, &population, &probabilities)
        };

        Ok(Self {
            positivity: Effect::BOTH.map(positivity),
            unforeseen: unforeseen(exposure, &probabilities),
            discrepancies: probabilities.discrepancies(exposure)?,
            probabilities,
        })
    }
}

impl Positivity {
    pub fn new(effect: Effect, population: &[usize], probabilities: &ExposureProbabilities) -> Self {
        let never_in =
            |arm| population.iter().copied().filter(|&node| probabilities.of(node, arm) == 0.0).collect();
        let never_in_arm = effect.arms().map(never_in);

        let mut supported = 0;
        let mut rare = 0;
        for &node in population {
            let [active, control] = effect.arms().map(|arm| probabilities.of(node, arm));
            let lesser = active.min(control);
            supported += usize::from(lesser > 0.0);
            rare += usize::from(lesser > 0.0 && lesser < RARE);
        }
        Self { effect, population: population.len(), supported, rare, never_in_arm }
    }
}

fn unforeseen(exposure: &Exposure<'_>, probabilities: &ExposureProbabilities) -> Vec<usize> {
    let nodes = exposure.graph.nodes();
    let is_unforeseen =
        |&node: &usize| exposure.condition(node).is_some_and(|seen| probabilities.of(node, seen) == 0.0);
    let unforeseen: Vec<usize> = (0..nodes).filter(is_unforeseen).collect();

    // An assignment from the design has on average at most about 3 nodes / draws of them.
    let allowed = probabilities.draws.map_or(0, |draws| 1 + 10 * nodes / draws);
    if unforeseen.len() > allowed { unforeseen } else { Vec::new() }
}
