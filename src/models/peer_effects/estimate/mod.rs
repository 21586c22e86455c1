//! The answer to the question that the settings ask, as numbers.

mod comparison;
mod contrast;
mod design_check;
mod linear;
mod plan;
mod rehearsal;

pub use comparison::{Comparison, EffectEstimate};
pub use contrast::Inference;
pub use design_check::{DesignCheck, Positivity};
pub use linear::{LinearFit, Parameter, Posterior};
pub use plan::{Assumed, Plan};
pub use rehearsal::Performance;

use super::exposure::Exposure;
use super::graph::{Graph, Sharing};
use super::observations::{read_outcome, read_treatment};
use super::settings::{Estimator, PeerEffects};
use crate::data::Dataset;
use crate::error::Result;
use crate::models::Context;

pub enum Estimate<'a> {
    /// No node has k neighbours.
    NoEligibleNode,
    Plan(Box<Plan<'a>>),
    Experiment(Box<Experiment<'a>>),
}

/// An assignment that was carried out.
pub struct Experiment<'a> {
    pub exposure: Exposure<'a>,
    /// Where a design is stated, and the estimator or a reader has use for it.
    pub design_check: Option<DesignCheck>,
    pub analysis: Analysis<'a>,
}

pub enum Analysis<'a> {
    /// There are no outcomes yet.
    AssignmentOnly(Sharing),
    /// The peer effect has nobody in one arm.
    EmptyArm,
    Comparison(Comparison<'a>),
    Linear(Box<LinearFit>),
}

pub fn estimate<'a>(
    settings: &PeerEffects,
    graph: &'a Graph,
    data: &'a Dataset,
    context: &mut Context<'_>,
) -> Result<Estimate<'a>> {
    let randomisation = settings.design.as_ref().map(|design| design.on(graph)).transpose()?;
    let treated = settings.treatment.as_ref().map(|name| read_treatment(data, name)).transpose()?;
    let outcome = settings.outcome.as_ref().map(|name| read_outcome(data, name)).transpose()?;

    if graph.eligible.is_empty() {
        return Ok(Estimate::NoEligibleNode);
    }
    let Some(treated) = treated else {
        let plan = Plan::new(settings, graph, data, &mut context.rng)?;
        return Ok(Estimate::Plan(Box::new(plan)));
    };

    let exposure = Exposure::new(graph, treated);
    if let Some(design) = &settings.design {
        design.check_count(graph.nodes(), exposure.treated_count())?;
    }
    let check_design = || -> Result<Option<DesignCheck>> {
        let Some(randomisation) = &randomisation else { return Ok(None) };
        let probabilities = settings.probabilities(randomisation, graph, data)?;
        Ok(Some(DesignCheck::new(&exposure, probabilities)))
    };

    let mut design_check = None;
    let analysis = match (outcome, settings.linear()) {
        (None, _) => {
            design_check = check_design()?;
            Analysis::AssignmentOnly(graph.sharing())
        }
        (Some(outcome), Some(linear)) => {
            let fit = LinearFit::new(linear, &exposure, outcome, &mut context.rng)?;
            Analysis::Linear(Box::new(fit))
        }
        (Some(_), None) if !exposure.is_valid() => Analysis::EmptyArm,
        (Some(outcome), None) => {
            if context.detailed || settings.estimator() != Estimator::Difference {
                design_check = check_design()?;
            }
            let probabilities = design_check.as_ref().map(|check| &*check.probabilities);
            Analysis::Comparison(Comparison::new(
                settings,
                &exposure,
                outcome,
                probabilities,
                context.detailed,
            ))
        }
    };
    Ok(Estimate::Experiment(Box::new(Experiment { exposure, design_check, analysis })))
}
