//! The effects that a comparison of arms found, and reasons to doubt them.

use super::assignment::condition_name;
use super::design;
use crate::data::Table;
use crate::models::peer_effects::estimate::{Comparison, EffectEstimate, Inference};
use crate::models::peer_effects::exposure::{Effect, Exposure};
use crate::models::peer_effects::settings::{Estimator, PeerEffects};
use crate::models::plot::{Figure, Mark, Plot};
use crate::models::{Fit, Term};
use crate::text::{fixed, significant};

/// With fewer nodes than this in an arm, in effect, its interval is not to be trusted.
const FEW_NODES: f64 = 5.0;
/// Past this, the nodes that carry the most weight are seldom seen.
const LARGEST_DESIGN_EFFECT: f64 = 2.0;

pub fn estimator_name(estimator: Estimator) -> &'static str {
    match estimator {
        Estimator::Difference => "difference in means",
        Estimator::HorvitzThompson => "Horvitz–Thompson",
        Estimator::Hajek => "Hájek",
    }
}

pub fn add(
    fit: &mut Fit,
    settings: &PeerEffects,
    exposure: &Exposure<'_>,
    comparison: &Comparison<'_>,
    detailed: bool,
) {
    match &comparison.primary {
        Some(primary) => add_effect(fit, primary),
        None => fit.warn(
            "no primary effect",
            "No treated node that can be compared is free of treated neighbours, so the primary effect \
             has no estimate. The linear model gives one.",
        ),
    }
    match &comparison.peer {
        Some(peer) => add_effect(fit, peer),
        None => {
            let advice = "Check the design, or use the difference in means.";
            fit.failure = Some(format!("One arm has no node that the design can put in both. {advice}"));
        }
    }
    if let Some(design_effect) = comparison.design_effect
        && settings.estimator() == Estimator::Hajek
    {
        warn_if_uneven(fit, design_effect);
    }

    if detailed {
        fit.notes.push(method(settings));
        fit.add_figure("arms", arms_figure(exposure, comparison.outcome));
    }
    if let Some(estimates) = &comparison.side_by_side {
        fit.add_detail("estimators", "The three estimators side by side.", side_by_side(estimates));
    }
}

fn term(estimate: &EffectEstimate) -> Term {
    let name = estimate.effect.name();
    match estimate.inference {
        Some(Inference { std_error, degrees_of_freedom }) => {
            Term::student(name, estimate.value, std_error, degrees_of_freedom)
        }
        None => Term::point(name, estimate.value),
    }
}

fn add_effect(fit: &mut Fit, estimate: &EffectEstimate) {
    fit.terms.push(term(estimate));

    let [active, control] = estimate.effective_sizes;
    if active.min(control) < FEW_NODES - 1e-9 {
        let name = estimate.effect.name();
        let text = format!(
            "The arms of the {name} effect hold, in effect, {} and {} nodes. With so few an interval is rough, \
             and an arm of one node gives none.",
            fixed(active, 1),
            fixed(control, 1)
        );
        fit.warn(&format!("small arm of the {name} effect"), text);
    }
}

fn warn_if_uneven(fit: &mut Fit, design_effect: f64) {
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

fn method(settings: &PeerEffects) -> String {
    match (&settings.design, settings.estimator()) {
        (None, _) | (_, Estimator::Difference) => {
            "Differences in means with Welch's intervals. They are biased if a node's chance of each arm \
             is related to its outcome; the weighted estimators, which need `design`, correct for that."
                .to_owned()
        }
        (Some(design), estimator) => format!(
            "{} estimates, weighted by each node's chance of its arm under {}. Standard errors allow for \
             dependence between nodes within two steps.",
            estimator_name(estimator),
            design::name(design)
        ),
    }
}

fn side_by_side(estimates: &[EffectEstimate]) -> Table {
    let terms: Vec<Term> = estimates.iter().map(term).collect();
    let estimators = estimates.iter().map(|estimate| estimator_name(estimate.estimator).to_owned());
    let numbers = |value: fn(&Term) -> f64| Vec::from_iter(terms.iter().map(value));

    Table::default()
        .with("term", Vec::from_iter(terms.iter().map(|term| term.name.clone())))
        .with("estimator", Vec::from_iter(estimators))
        .with("estimate", numbers(|term| term.estimate))
        .with("std_error", numbers(|term| term.std_error))
        .with("conf_low", numbers(|term| term.conf_low))
        .with("conf_high", numbers(|term| term.conf_high))
}

fn arms_figure(exposure: &Exposure<'_>, outcome: &[f64]) -> Figure {
    let mut arms = Vec::new();
    let mut values = Vec::new();
    for arm in Effect::Peer.arms() {
        for node in exposure.those_in(arm, &exposure.graph.eligible) {
            arms.push(condition_name(arm).to_owned());
            values.push(outcome[node]);
        }
    }

    let table = Table::default().with("arm", arms).with("outcome", values);
    let plot = Plot::new(Mark::Box).x("arm", "Arm").y("outcome", "Outcome");
    Figure::new("Outcomes in the two arms of the peer effect, unweighted.", plot, table)
}
