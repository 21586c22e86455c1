//! What an experiment found, by comparing arms.

use super::contrast::{Contrast, Inference};
use crate::models::peer_effects::exposure::{Effect, Exposure};
use crate::models::peer_effects::probabilities::ExposureProbabilities;
use crate::models::peer_effects::settings::{Estimator, PeerEffects};

pub struct Comparison<'a> {
    pub outcome: &'a [f64],
    /// By the chosen estimator. `None` where an arm has no node to compare.
    pub primary: Option<EffectEstimate>,
    pub peer: Option<EffectEstimate>,
    /// Kish's design effect of the peer effect's weights, where a design is known.
    pub design_effect: Option<f64>,
    /// Both effects by every estimator, where a design is known and a person will read them.
    pub side_by_side: Option<Vec<EffectEstimate>>,
}

pub struct EffectEstimate {
    pub effect: Effect,
    pub estimator: Estimator,
    pub value: f64,
    /// `None` where the arms are too small for an interval.
    pub inference: Option<Inference>,
    /// Kish's effective number of nodes in each arm.
    pub effective_sizes: [f64; 2],
}

impl<'a> Comparison<'a> {
    pub fn new(
        settings: &PeerEffects,
        exposure: &Exposure<'_>,
        outcome: &'a [f64],
        probabilities: Option<&ExposureProbabilities>,
        detailed: bool,
    ) -> Self {
        let estimate = |effect, estimator| {
            let contrast = Contrast::new(exposure, effect, estimator, probabilities)?;
            Some(EffectEstimate {
                effect,
                estimator,
                value: contrast.estimate(outcome),
                inference: contrast.inference(outcome),
                effective_sizes: contrast.effective_sizes(),
            })
        };

        let side_by_side = (detailed && probabilities.is_some()).then(|| {
            let mut estimates = Vec::new();
            for effect in Effect::BOTH {
                for estimator in settings.compared_estimators() {
                    estimates.extend(estimate(effect, estimator));
                }
            }
            estimates
        });
        let design_effect =
            probabilities.map(|known| known.design_effect(Effect::Peer, &known.support(Effect::Peer).nodes));

        Self {
            outcome,
            primary: estimate(Effect::Primary, settings.estimator()),
            peer: estimate(Effect::Peer, settings.estimator()),
            design_effect,
            side_by_side,
        }
    }
}
