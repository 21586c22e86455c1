//! The answer to the question that the settings ask, as numbers.

mod adjusted;
mod comparison;
mod contrast;
mod degree_check;
mod design_check;
mod effect;
mod linear;
mod plan;
mod rehearsal;

pub use comparison::Comparison;
pub use degree_check::DegreeProblem;
pub use design_check::{DesignCheck, Positivity};
pub use effect::{EffectEstimate, Inference, NoEstimate};
pub use linear::{LinearFit, Parameter, Posterior};
pub use plan::{Assumed, Plan};
pub use rehearsal::Performance;

use super::design::Randomisation;
use super::exposure::Exposure;
use super::graph::{Graph, Sharing};
use super::observations::{Observations, read_treatment};
use super::settings::{Estimator, PeerEffects};
use crate::data::Dataset;
use crate::error::Result;
use crate::models::Context;
use comparison::Evidence;

pub enum Estimate<'a> {
    /// No node has k neighbours.
    NoEligibleNode,
    Plan(Box<Plan<'a>>),
    Experiment(Box<Experiment<'a>>),
}

/// An assignment that was carried out.
pub struct Experiment<'a> {
    pub exposure: Exposure<'a>,
    /// `None` before there are outcomes.
    pub observations: Option<Observations<'a>>,
    /// Where a design is stated, and the estimator or a reader has use for it.
    pub design_check: Option<DesignCheck>,
    pub analysis: Analysis,
}

pub enum Analysis {
    /// There are no outcomes yet.
    AssignmentOnly(Sharing),
    /// The peer effect has nobody in one arm.
    EmptyArm,
    Comparison(Box<Comparison>),
    Linear(Box<LinearFit>),
}

pub fn estimate<'a>(
    settings: &PeerEffects,
    graph: &'a Graph,
    data: &'a Dataset,
    context: &mut Context<'_>,
) -> Result<Estimate<'a>> {
    let treated = settings.treatment.as_ref().map(|name| read_treatment(data, name)).transpose()?;
    let design = settings.design.as_ref();
    let randomisation = design.map(|design| design.on(graph, data, treated.as_deref())).transpose()?;
    let observations =
        settings.outcome.as_ref().map(|name| Observations::read(settings, data, name)).transpose()?;

    if graph.eligible.is_empty() {
        return Ok(Estimate::NoEligibleNode);
    }
    let Some(treated) = treated else {
        let plan = Plan::new(settings, graph, data, &mut context.rng)?;
        return Ok(Estimate::Plan(Box::new(plan)));
    };

    let exposure = Exposure::new(graph, treated);
    if let Some(design) = design {
        design.check_count(graph.nodes(), exposure.treated_count())?;
    }
    let experiment =
        Experiment::analyse(settings, exposure, observations, randomisation.as_ref(), data, context)?;
    Ok(Estimate::Experiment(Box::new(experiment)))
}

impl<'a> Experiment<'a> {
    fn analyse(
        settings: &PeerEffects,
        exposure: Exposure<'a>,
        observations: Option<Observations<'a>>,
        randomisation: Option<&Randomisation>,
        data: &Dataset,
        context: &mut Context<'_>,
    ) -> Result<Self> {
        let compares_arms = observations.is_some() && settings.linear().is_none();
        if compares_arms && !exposure.is_valid() {
            return Ok(Self { exposure, observations, design_check: None, analysis: Analysis::EmptyArm });
        }

        let is_weighted = compares_arms && settings.estimator() != Estimator::Difference;
        let needs_design = is_weighted || observations.is_none() || context.detailed;
        let mut design_check = None;
        if let Some(randomisation) = randomisation.filter(|_| needs_design) {
            let probabilities = settings.probabilities(randomisation, exposure.graph, data)?;
            design_check = Some(DesignCheck::new(&exposure, observations.as_ref(), probabilities)?);
        }

        let analysis = match (&observations, settings.linear()) {
            (None, _) => Analysis::AssignmentOnly(exposure.graph.sharing()),
            (Some(observations), Some(linear)) => {
                Analysis::Linear(Box::new(LinearFit::new(linear, &exposure, observations, &mut context.rng)?))
            }
            (Some(observations), None) => {
                let evidence = Evidence {
                    exposure: &exposure,
                    observations,
                    probabilities: design_check.as_ref().map(|check| &*check.probabilities),
                    clusters: randomisation.and_then(Randomisation::clusters),
                };
                Analysis::Comparison(Box::new(Comparison::new(settings, &evidence, data, context.detailed)?))
            }
        };
        Ok(Self { exposure, observations, design_check, analysis })
    }
}
