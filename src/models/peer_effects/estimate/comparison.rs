//! What an experiment found, by comparing arms.

use faer::Mat;

use super::adjusted::{self, ArmRegression, Imputation};
use super::contrast::{Contrast, Weighting};
use super::degree_check::{DegreeProblem, degree_problem};
use super::effect::{EffectEstimate, NoEstimate};
use crate::data::Dataset;
use crate::error::Result;
use crate::models::peer_effects::exposure::{Conditions, Effect, Exposure};
use crate::models::peer_effects::observations::Observations;
use crate::models::peer_effects::probabilities::{ExposureProbabilities, Support};
use crate::models::peer_effects::settings::{Estimator, PeerEffects};

type Attempt = std::result::Result<EffectEstimate, NoEstimate>;

pub struct Comparison {
    /// By the chosen estimator.
    pub primary: Attempt,
    pub peer: Attempt,
    /// Where outcomes follow degree, and the chosen estimate of the peer effect suffers from it.
    pub degree_problem: Option<DegreeProblem>,
    /// Whether whole clusters were assigned.
    pub is_clustered: bool,
    /// Both effects by every estimator, where a design is known and a person will read them.
    pub side_by_side: Option<Vec<EffectEstimate>>,
}

/// An experiment's data, and what is known of its design.
pub struct Evidence<'a> {
    pub exposure: &'a Exposure<'a>,
    pub observations: &'a Observations<'a>,
    pub probabilities: Option<&'a ExposureProbabilities>,
    /// Each node's cluster, where those were assigned.
    pub clusters: Option<&'a [usize]>,
}

/// What the adjusted estimator works out once for both effects.
struct Adjustment<'a> {
    controls: Mat<f64>,
    imputation: Option<Imputation<'a>>,
    redraws: &'a [Conditions],
}

impl Comparison {
    pub fn new(
        settings: &PeerEffects,
        evidence: &Evidence<'_>,
        data: &Dataset,
        detailed: bool,
    ) -> Result<Self> {
        let chosen = settings.estimator();
        let shows_all = detailed && evidence.probabilities.is_some();
        let estimators = if shows_all { settings.compared_estimators() } else { vec![chosen] };
        let adjustment = evidence.adjustment(settings, data)?;

        let mut comparison = Self {
            primary: Err(NoEstimate::EmptyArm),
            peer: Err(NoEstimate::EmptyArm),
            degree_problem: None,
            is_clustered: evidence.clusters.is_some(),
            side_by_side: shows_all.then(Vec::new),
        };
        for effect in Effect::BOTH {
            let support = evidence.support(effect, estimators.contains(&Estimator::HorvitzThompson))?;
            let weighting = evidence.probabilities.zip(support.as_ref());
            let weighting = weighting.map(|(probabilities, support)| Weighting { probabilities, support });

            for &estimator in &estimators {
                let attempt = evidence.estimate(effect, estimator, weighting, adjustment.as_ref());
                comparison.record(effect, attempt, estimator == chosen);
            }
            if let (Effect::Peer, Ok(peer)) = (effect, &comparison.peer) {
                let design_effect =
                    weighting.map(|known| known.probabilities.design_effect(effect, &known.support.nodes));
                comparison.degree_problem =
                    degree_problem(peer, design_effect, evidence.exposure, evidence.observations);
            }
        }
        Ok(comparison)
    }

    fn record(&mut self, effect: Effect, attempt: Attempt, is_chosen: bool) {
        if let (Some(side_by_side), Ok(estimate)) = (&mut self.side_by_side, &attempt) {
            side_by_side.push(estimate.clone());
        }
        match effect {
            Effect::Primary if is_chosen => self.primary = attempt,
            Effect::Peer if is_chosen => self.peer = attempt,
            _ => {}
        }
    }
}

impl<'a> Evidence<'a> {
    /// The common support among the analysed nodes, where a design is known.
    fn support(&self, effect: Effect, needs_total_errors: bool) -> Result<Option<Support>> {
        let Some(probabilities) = self.probabilities else { return Ok(None) };
        if self.observations.left_out() == 0 {
            return Ok(Some(probabilities.support(effect, self.exposure.graph)?.clone()));
        }

        let redraws = if needs_total_errors { probabilities.redraws(self.exposure.graph)? } else { &[] };
        Ok(Some(probabilities.support_among(effect, &self.observations.is_analysed, redraws)))
    }

    /// `None` unless the settings ask for the adjusted estimator.
    fn adjustment(&self, settings: &PeerEffects, data: &Dataset) -> Result<Option<Adjustment<'a>>> {
        let (Estimator::Adjusted, Some(probabilities)) = (settings.estimator(), self.probabilities) else {
            return Ok(None);
        };
        let graph = self.exposure.graph;

        let controls =
            adjusted::controls(settings.covariates.as_ref(), graph, data, &self.observations.is_analysed)?;
        let imputation = Imputation::new(self.exposure, self.observations, &controls, self.clusters);
        Ok(Some(Adjustment { controls, imputation, redraws: probabilities.redraws(graph)? }))
    }

    fn estimate(
        &self,
        effect: Effect,
        estimator: Estimator,
        weighting: Option<Weighting<'_>>,
        adjustment: Option<&Adjustment<'_>>,
    ) -> Attempt {
        let outcome = self.observations.outcome;
        let weighting = weighting.filter(|_| estimator != Estimator::Difference);
        let contrast = match weighting {
            Some(weighting) => Contrast::weighted(self.exposure, effect, estimator, weighting),
            None => Contrast::plain(
                self.exposure,
                effect,
                &self.observations.population(effect, self.exposure.graph),
            ),
        };
        let contrast = contrast.ok_or(NoEstimate::EmptyArm)?;
        let effective_sizes = contrast.effective_sizes(self.clusters);

        let (value, inference) = match (estimator, weighting, adjustment) {
            (Estimator::Adjusted, Some(Weighting { probabilities, support }), Some(adjustment)) => {
                let mut regression =
                    ArmRegression::new(effect, &support.nodes, &adjustment.controls, probabilities);
                regression.set_outcomes(outcome, outcome);
                let value = regression.estimate(&self.exposure.conditions).ok_or(NoEstimate::Confounded)?;

                let imputation =
                    adjustment.imputation.as_ref().filter(|_| contrast.has_spread(self.clusters));
                let inference = imputation.and_then(|imputation| {
                    adjusted::rerandomise(
                        regression,
                        value,
                        &imputation.potential_outcomes(effect),
                        adjustment.redraws,
                    )
                });
                (value, inference)
            }
            _ => (contrast.estimate(outcome), contrast.inference(outcome, self.clusters)),
        };
        Ok(EffectEstimate { effect, estimator, value, inference, sizes: contrast.sizes(), effective_sizes })
    }
}
