//! An estimate as terms, stats, sentences and figures.

mod assignment;
mod comparison;
mod design;
mod findings;
mod labels;
mod linear;
mod observations;
mod plan;

pub use plan::add_estimands;

use super::estimate::{Analysis, Estimate, Experiment};
use super::graph::Graph;
use super::settings::PeerEffects;
use crate::data::Dataset;
use crate::models::Fit;
use crate::network::Network;
use crate::text::count;

pub fn fit(
    settings: &PeerEffects,
    graph: &Graph,
    estimate: &Estimate<'_>,
    data: &Dataset,
    detailed: bool,
) -> Fit {
    let mut fit = Fit::default();
    if data.network.as_deref().is_some_and(Network::is_directed) {
        fit.notes.push("Direction is ignored: an edge either way makes two nodes neighbours.".to_owned());
    }
    fit.set_stat("n", graph.nodes() as f64);
    fit.set_stat("k", graph.k as f64);
    fit.set_stat("eligible", graph.eligible.len() as f64);

    match estimate {
        Estimate::NoEligibleNode => fit.failure = Some(why_none_is_eligible(graph)),
        Estimate::Plan(plan) => plan::add(&mut fit, settings, graph, plan, data, detailed),
        Estimate::Experiment(experiment) => add_experiment(&mut fit, settings, experiment, data, detailed),
    }

    if detailed {
        observations::warn_of_dropped_nodes(&mut fit, data);
        findings::add(&mut fit, settings, graph, estimate);
        labels::add(&mut fit, graph.k);
        fit.response = settings.outcome.clone();
    }
    fit
}

fn why_none_is_eligible(graph: &Graph) -> String {
    let wanted = count(graph.k, "neighbour");
    let most = (0..graph.nodes()).map(|node| graph.degree(node)).max().unwrap_or(0);
    format!("No node has {wanted}: the most is {most}. Choose a smaller `k`.")
}

fn add_experiment(
    fit: &mut Fit,
    settings: &PeerEffects,
    experiment: &Experiment<'_>,
    data: &Dataset,
    detailed: bool,
) {
    let exposure = &experiment.exposure;
    assignment::add(fit, exposure, detailed);
    if let Analysis::AssignmentOnly(sharing) = &experiment.analysis {
        assignment::add_sharing(fit, sharing);
        fit.set_stat("valid", f64::from(exposure.is_valid()));
    }
    if let Some(observations) = &experiment.observations {
        observations::add(fit, settings, observations, data, detailed);
    }
    if let Some(check) = &experiment.design_check {
        design::warn_if_not_from_design(fit, check, data);
        // The linear model uses every node, whatever its exposure probabilities.
        if settings.linear().is_none() {
            design::add_support(fit, check, exposure.graph, data, detailed);
        }
    }

    match &experiment.analysis {
        Analysis::AssignmentOnly(_) => {}
        Analysis::EmptyArm => fit.failure = Some(assignment::why_invalid(exposure)),
        Analysis::Comparison(comparison) => comparison::add(fit, settings, experiment, comparison, detailed),
        Analysis::Linear(result) => linear::add(fit, result, exposure.is_valid(), detailed),
    }
}
