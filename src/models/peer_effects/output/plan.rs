//! What a planned experiment can expect, and the assignment that it offers.

use super::comparison::estimator_name;
use super::{assignment, design};
use crate::data::{Dataset, Table};
use crate::models::Fit;
use crate::models::peer_effects::estimate::{Assumed, Performance, Plan};
use crate::models::peer_effects::graph::Graph;
use crate::models::peer_effects::response::Estimands;
use crate::models::peer_effects::settings::{Estimator, PeerEffects};
use crate::text::count;

pub fn add(
    fit: &mut Fit,
    settings: &PeerEffects,
    graph: &Graph,
    plan: &Plan<'_>,
    data: &Dataset,
    detailed: bool,
) {
    assignment::add_sharing(fit, &plan.sharing);
    add_averages(fit, plan);
    if let Some(assumed) = &plan.assumed {
        add_assumed(fit, settings, assumed);
    }

    let Some(exposure) = &plan.assignment else {
        let text = "No draw had both an exposed and a non-exposed node, so there is no assignment to offer. \
                    Try a smaller `k`, or insulate fewer neighbours.";
        fit.warn("no valid draw", text);
        return;
    };
    assignment::add(fit, exposure, detailed);
    let redrawn = if plan.redraws_until_valid { ", drawn until both arms had a node" } else { "" };
    fit.notes.push(format!("The assignment, given per node, is by {}{redrawn}.", design::name(&plan.design)));

    if let (Some(probabilities), Some(positivity)) = (&plan.probabilities, &plan.positivity) {
        if !exposure.is_valid() {
            fit.warn("empty arm", assignment::why_invalid(exposure));
        }
        design::add_positivity(fit, positivity, probabilities.draws, data);
        if detailed {
            design::add_probabilities(fit, probabilities, graph);
        }
    }
}

fn add_averages(fit: &mut Fit, plan: &Plan<'_>) {
    fit.set_stat("valid_share", plan.averages.valid_share());
    if let Some(error) = plan.valid_share_mcse {
        fit.set_stat("valid_share_mcse", error);
    }
    fit.set_stat("mean_treated", plan.averages.treated);
    fit.set_stat("mean_exposed", plan.averages.exposed);
    fit.set_stat("mean_non_exposed", plan.averages.non_exposed);

    fit.notes.push(match plan.draws.count() {
        Some(draws) => format!("The design's figures rest on {}.", count(draws, "draw")),
        None => "The design's figures are exact: every assignment was enumerated.".to_owned(),
    });
}

/// Adds the true effects that are defined, as stats.
pub fn add_estimands(fit: &mut Fit, estimands: &Estimands) {
    for (name, value) in [
        ("true_primary", Some(estimands.primary)),
        ("true_peer", estimands.peer),
        ("true_peer_insulated", estimands.insulated),
        ("true_peer_non_insulated", estimands.non_insulated),
    ] {
        if let Some(value) = value {
            fit.set_stat(name, value);
        }
    }
}

fn add_assumed(fit: &mut Fit, settings: &PeerEffects, assumed: &Assumed) {
    add_estimands(fit, &assumed.estimands);

    if let Some(chosen) = assumed.chosen {
        fit.set_stat("peer_mean", chosen.mean);
        fit.set_stat("peer_bias", chosen.bias);
        fit.set_stat("peer_sd", chosen.sd);
        fit.set_stat("peer_rmse", chosen.rmse);
        if let Some(error) = chosen.bias_mcse {
            fit.set_stat("peer_bias_mcse", error);
        }

        let name = match settings.linear() {
            Some(_) => "linear model's",
            None => estimator_name(settings.estimator()),
        };
        fit.notes.push(format!(
            "Bias and spread are those of the {name} estimate of the peer effect, over the draws that give one."
        ));
    }

    if assumed.side_by_side.iter().any(|(_, performance)| performance.is_some()) {
        let caption = "The peer effect's estimators under the assumed response.";
        fit.add_detail("estimators", caption, side_by_side(&assumed.side_by_side));
    }
}

fn side_by_side(rows: &[(Estimator, Option<Performance>)]) -> Table {
    let names = rows.iter().map(|&(estimator, _)| estimator_name(estimator).to_owned());
    let numbers = |value: fn(Performance) -> f64| {
        Vec::from_iter(rows.iter().map(|(_, performance)| performance.map_or(f64::NAN, value)))
    };

    Table::default()
        .with("estimator", Vec::from_iter(names))
        .with("mean", numbers(|performance| performance.mean))
        .with("bias", numbers(|performance| performance.bias))
        .with("sd", numbers(|performance| performance.sd))
        .with("rmse", numbers(|performance| performance.rmse))
}
