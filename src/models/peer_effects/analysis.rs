//! What an experiment found, by comparing arms.

use std::sync::Arc;

use super::chances::Chances;
use super::contrast::{Contrast, Estimator};
use super::exposure::{Effect, Exposure};
use super::model::PeerEffects;
use crate::data::{Dataset, Table};
use crate::error::Result;
use crate::models::plot::{Figure, Mark, Plot};
use crate::models::{Fit, Term};
use crate::text::{count, examples, fixed, significant};

/// With fewer nodes than this in an arm, in effect, its interval is not to be trusted.
const FEW_NODES: f64 = 5.0;
/// Past this, the nodes that carry the most weight are seldom seen.
const LARGEST_DESIGN_EFFECT: f64 = 2.0;

/// Describes an assignment that has no outcomes yet.
pub fn audit(
    settings: &PeerEffects,
    exposure: &Exposure<'_>,
    data: &Dataset,
    detailed: bool,
    fit: &mut Fit,
) -> Result<()> {
    exposure.graph.describe_sharing(fit);
    fit.set_stat("valid", f64::from(exposure.is_valid()));
    stated_chances(settings, exposure, data, detailed, fit).map(drop)
}

pub fn compare(
    settings: &PeerEffects,
    exposure: &Exposure<'_>,
    outcome: &[f64],
    data: &Dataset,
    detailed: bool,
    fit: &mut Fit,
) -> Result<()> {
    if !exposure.is_valid() {
        fit.failure = Some(why_invalid(exposure));
        return Ok(());
    }
    let estimator = settings.estimator();
    let wanted = detailed || estimator != Estimator::Difference;
    let chances = if wanted { stated_chances(settings, exposure, data, detailed, fit)? } else { None };
    for effect in Effect::BOTH {
        match (Contrast::new(exposure, effect, estimator, chances.as_deref()), effect) {
            (Some(contrast), _) => {
                fit.terms.push(contrast.term(outcome));
                warn_if_few(&contrast, effect, fit);
            }
            (None, Effect::Primary) => fit.warn(
                "no primary effect",
                "No treated node that can be compared is free of treated neighbours, so the primary effect \
                 has no estimate. The linear model gives one.",
            ),
            (None, Effect::Peer) => {
                let advice = "Check the design, or use the difference in means.";
                fit.failure = Some(format!("One arm has no node that the design can put in both. {advice}"));
            }
        }
    }
    if let Some(chances) = chances.as_deref().filter(|_| estimator == Estimator::Hajek) {
        warn_if_uneven(chances, fit);
    }
    if detailed {
        fit.notes.push(method(settings));
        fit.add_figure("arms", arms_figure(exposure, outcome));
        if let Some(chances) = chances {
            fit.add_detail(
                "estimators",
                "The three estimators side by side.",
                all_estimators(exposure, outcome, &chances),
            );
        }
    }
    Ok(())
}

pub fn why_invalid(exposure: &Exposure<'_>) -> String {
    let k = exposure.graph.k;
    let wanted = if exposure.arm_sizes()[0] == 0 {
        format!("No untreated node has exactly {}", count(k, "treated neighbour"))
    } else {
        format!("No untreated node with at least {} is free of treated ones", count(k, "neighbour"))
    };
    format!("{wanted}, so an arm is empty. Try another `k`, or the linear model.")
}

fn method(settings: &PeerEffects) -> String {
    match (&settings.design, settings.estimator()) {
        (Some(design), estimator) if estimator != Estimator::Difference => format!(
            "{} estimates, weighted by each node's chance of its arm under {}. Standard errors allow for \
             dependence between nodes within two steps.",
            estimator.name(),
            design.name()
        ),
        _ => "Differences in means with Welch's intervals. They are biased if a node's chance of each arm \
              is related to its outcome; the weighted estimators, which need `design`, correct for that."
            .to_owned(),
    }
}

/// The chances under the stated design, if any, with what they say of this assignment.
fn stated_chances(
    settings: &PeerEffects,
    exposure: &Exposure<'_>,
    data: &Dataset,
    detailed: bool,
    fit: &mut Fit,
) -> Result<Option<Arc<Chances>>> {
    let (Some(design), graph) = (&settings.design, exposure.graph) else { return Ok(None) };
    let chances = settings.chances(design, graph, data)?;
    Effect::BOTH.into_iter().for_each(|effect| chances.describe(effect, graph, data, fit));
    let is_unforeseen =
        |&node: &usize| exposure.condition(node).is_some_and(|seen| chances.of(node, seen) == 0.0);
    let unforeseen: Vec<usize> = (0..graph.nodes()).filter(is_unforeseen).collect();
    if unforeseen.len() > chances.surprises_allowed() {
        let text = format!(
            "The assignment does to {} what no draw of the design did: {}. Check that this is the design that \
             was used, or raise `draws`.",
            count(unforeseen.len(), "node"),
            examples(unforeseen.iter().map(|&node| data.id(node)), 10)
        );
        fit.warn("unlikely assignment", text);
    }
    if detailed {
        chances.show(graph, fit);
    }
    Ok(Some(chances))
}

fn warn_if_few(contrast: &Contrast<'_>, effect: Effect, fit: &mut Fit) {
    let (name, [first, second]) = (effect.name(), contrast.effective_sizes());
    if first.min(second) < FEW_NODES - 1e-9 {
        let text = format!(
            "The arms of the {name} effect hold, in effect, {} and {} nodes. With so few an interval is rough, \
             and an arm of one node gives none.",
            fixed(first, 1),
            fixed(second, 1)
        );
        fit.warn(&format!("small arm of the {name} effect"), text);
    }
}

fn warn_if_uneven(chances: &Chances, fit: &mut Fit) {
    let design_effect = chances.design_effect(Effect::Peer);
    if design_effect > LARGEST_DESIGN_EFFECT {
        let text = format!(
            "Nodes' chances of the peer effect's arms are very uneven (a design effect of {}). If outcomes vary \
             with them, as with degree, some bias remains and the interval is too short. A plan with such a \
             `response` shows how much.",
            significant(design_effect, 2)
        );
        fit.warn("uneven chances", text);
    }
}

fn all_estimators(exposure: &Exposure<'_>, outcome: &[f64], chances: &Chances) -> Table {
    let mut rows: Vec<(Estimator, Term)> = Vec::new();
    for effect in Effect::BOTH {
        for estimator in Estimator::ALL {
            let contrast = Contrast::new(exposure, effect, estimator, Some(chances));
            rows.extend(contrast.map(|contrast| (estimator, contrast.term(outcome))));
        }
    }
    let numbers = |value: fn(&Term) -> f64| rows.iter().map(|(_, term)| value(term)).collect::<Vec<_>>();
    Table::default()
        .with("term", rows.iter().map(|(_, term)| term.name.clone()).collect::<Vec<_>>())
        .with("estimator", rows.iter().map(|(estimator, _)| estimator.name().to_owned()).collect::<Vec<_>>())
        .with("estimate", numbers(|term| term.estimate))
        .with("std_error", numbers(|term| term.std_error))
        .with("conf_low", numbers(|term| term.conf_low))
        .with("conf_high", numbers(|term| term.conf_high))
}

fn arms_figure(exposure: &Exposure<'_>, outcome: &[f64]) -> Figure {
    let nodes = Effect::Peer.arms().map(|arm| exposure.those_in(arm, &exposure.graph.eligible)).concat();
    let table = Table::default()
        .with("arm", nodes.iter().map(|&node| exposure.role(node).replace('_', "-")).collect::<Vec<_>>())
        .with("outcome", nodes.iter().map(|&node| outcome[node]).collect::<Vec<_>>());
    let plot = Plot::new(Mark::Box).x("arm", "Arm").y("outcome", "Outcome");
    Figure::new("Outcomes in the two arms of the peer effect, unweighted.", plot, table)
}
