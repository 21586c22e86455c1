//! Before an experiment: whether a design can work, and one assignment from it.

use std::sync::Arc;

use rand::SeedableRng;

use super::adjusted::{self, ArmRegression};
use super::contrast::Weighting;
use super::design_check::Positivity;
use super::rehearsal::{Analysis, Averages, Performance, Rehearsal};
use crate::data::Dataset;
use crate::error::Result;
use crate::models::peer_effects::design::{Design, Draws, Randomisation};
use crate::models::peer_effects::exposure::{Effect, Exposure};
use crate::models::peer_effects::graph::{Graph, Sharing};
use crate::models::peer_effects::probabilities::ExposureProbabilities;
use crate::models::peer_effects::response::{Estimands, Outcomes};
use crate::models::peer_effects::settings::{Estimator, PeerEffects};
use crate::numeric::random::Stream;

pub struct Plan<'a> {
    pub design: Design,
    pub redraws_until_valid: bool,
    pub draws: Draws,
    pub sharing: Sharing,
    pub averages: Averages,
    /// The Monte Carlo error of the share of valid draws, unless it is exact.
    pub valid_share_mcse: Option<f64>,
    /// Where the plan assumes a response.
    pub assumed: Option<Assumed>,
    /// `None` if the design is redrawn until it is valid, and no draw was.
    pub assignment: Option<Exposure<'a>>,
    /// Both are known where arms are to be compared.
    pub probabilities: Option<Arc<ExposureProbabilities>>,
    pub positivity: Option<Positivity>,
}

/// How the peer effect would be estimated under an assumed response. A performance is `None` if no
/// draw gave an estimate.
pub struct Assumed {
    pub estimands: Estimands,
    /// Of the chosen estimator, or of the linear model.
    pub chosen: Option<Performance>,
    pub side_by_side: Vec<(Estimator, Option<Performance>)>,
}

impl<'a> Plan<'a> {
    pub fn new(settings: &PeerEffects, graph: &'a Graph, data: &Dataset, rng: &mut Stream) -> Result<Self> {
        let design = settings.design.clone().unwrap_or_default();
        let randomisation = design.on(graph, data, None)?;
        // A stream apart, so that changing the response or the draws leaves the assignment as it was.
        let mut assigning = Stream::from_rng(rng);

        let response = settings.response.as_ref();
        let outcomes = response.map(|response| Outcomes::new(response, graph, data)).transpose()?;
        let estimands = outcomes.as_ref().map(|outcomes| Estimands::new(graph, outcomes)).transpose()?;

        let linear = settings.linear();
        let is_search = matches!(design, Design::Optimal(_));
        let compares_arms = linear.is_none() && (outcomes.is_some() || !is_search);
        let probabilities =
            compares_arms.then(|| settings.probabilities(&randomisation, graph, data)).transpose()?;

        let estimators = settings.compared_estimators();
        let support;
        let analysis = match (&outcomes, linear, &probabilities) {
            (Some(outcomes), Some(linear), _) => Analysis::Linear { outcomes, linear },
            (Some(outcomes), None, Some(probabilities)) => {
                support = probabilities.support_without_errors(Effect::Peer);
                let weighting = Weighting { probabilities, support: &support };
                let regression = arm_regression(settings, graph, data, weighting)?;
                Analysis::Comparison { outcomes, estimators: &estimators, weighting, regression }
            }
            _ => Analysis::None,
        };
        let fitting_work = linear.map_or(0.0, |linear| linear.work(graph.nodes()));
        let draws = settings.draws(randomisation.work(graph) + fitting_work);
        let rehearsal = Rehearsal::run(&randomisation, graph, draws, &analysis, rng)?;

        let averages = rehearsal.averages;
        let positivity =
            probabilities.as_ref().map(|known| Positivity::new(Effect::Peer, &graph.eligible, known));
        Ok(Self {
            design,
            redraws_until_valid: randomisation.redraws_until_valid(),
            draws,
            sharing: graph.sharing(),
            averages,
            valid_share_mcse: draws.count().map(|draws| share_error(averages.valid_share(), draws)),
            assumed: estimands.map(|estimands| Assumed::new(settings, estimands, &rehearsal, draws)),
            assignment: assign(&randomisation, graph, averages.valid, &mut assigning),
            positivity,
            probabilities,
        })
    }
}

/// `None` unless the settings ask for the adjusted estimator.
fn arm_regression<'a>(
    settings: &PeerEffects,
    graph: &Graph,
    data: &Dataset,
    weighting: Weighting<'a>,
) -> Result<Option<ArmRegression<'a>>> {
    if settings.estimator() != Estimator::Adjusted {
        return Ok(None);
    }
    let controls = adjusted::controls(settings.covariates.as_ref(), graph, data, &vec![true; graph.nodes()])?;
    Ok(Some(ArmRegression::new(Effect::Peer, &weighting.support.nodes, &controls, weighting.probabilities)))
}

impl Assumed {
    fn new(settings: &PeerEffects, estimands: Estimands, rehearsal: &Rehearsal, draws: Draws) -> Self {
        let performance = |position: usize| rehearsal.estimates[position].performance(estimands.peer?, draws);
        if settings.linear().is_some() {
            return Self { estimands, chosen: performance(0), side_by_side: Vec::new() };
        }

        let estimators = settings.compared_estimators();
        let chosen = estimators.iter().position(|&estimator| estimator == settings.estimator());
        let side_by_side =
            estimators.into_iter().zip((0..rehearsal.estimates.len()).map(performance)).collect();
        Self { estimands, chosen: chosen.and_then(performance), side_by_side }
    }
}

/// The standard error of a share of `draws`, which has been summed with some rounding.
fn share_error(share: f64, draws: usize) -> f64 {
    let draws = draws as f64;
    let share = (share * draws).round() / draws;
    (share * (1.0 - share) / draws).sqrt()
}

fn assign<'a>(
    randomisation: &Randomisation,
    graph: &'a Graph,
    valid_share: f64,
    rng: &mut Stream,
) -> Option<Exposure<'a>> {
    let mut draw = || Exposure::new(graph, randomisation.draw(graph, rng));
    if !randomisation.redraws_until_valid() {
        return Some(draw());
    }
    if valid_share == 0.0 {
        return None;
    }

    // All of this many tries fail with probability e^-30.
    let tries = (30.0 / valid_share).min(1e7) as usize;
    let valid = (0..tries).map(|_| draw()).find(Exposure::is_valid);
    Some(valid.unwrap_or_else(draw))
}
