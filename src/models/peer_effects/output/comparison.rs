//! The effects that a comparison of arms found, and reasons to doubt them.

use super::assignment::condition_name;
use super::design;
use crate::data::Table;
use crate::models::peer_effects::estimate::{
    Comparison, DegreeProblem, EffectEstimate, Experiment, Inference, NoEstimate,
};
use crate::models::peer_effects::exposure::{Effect, Exposure};
use crate::models::peer_effects::observations::Observations;
use crate::models::peer_effects::settings::{Estimator, PeerEffects};
use crate::models::plot::{Figure, Mark, Plot};
use crate::models::{Fit, Term};
use crate::text::{brief, fixed, significant};

/// With fewer nodes than this in an arm, in effect, its interval is not to be trusted.
const FEW_NODES: f64 = 5.0;

pub fn estimator_name(estimator: Estimator) -> &'static str {
    match estimator {
        Estimator::Difference => "difference in means",
        Estimator::HorvitzThompson => "Horvitz–Thompson",
        Estimator::Hajek => "Hájek",
        Estimator::Adjusted => "adjusted",
    }
}

pub fn add(
    fit: &mut Fit,
    settings: &PeerEffects,
    experiment: &Experiment<'_>,
    comparison: &Comparison,
    detailed: bool,
) {
    let Some(observations) = &experiment.observations else { return };
    let unit = if comparison.is_clustered { "cluster" } else { "node" };

    match &comparison.primary {
        Ok(primary) => add_effect(fit, primary, unit),
        Err(reason) => fit.warn("no primary effect", why_no_primary_effect(*reason, comparison.is_clustered)),
    }
    match &comparison.peer {
        Ok(peer) => add_effect(fit, peer, unit),
        Err(reason) => fit.failure = Some(why_no_peer_effect(*reason, observations).to_owned()),
    }
    if let Some(problem) = comparison.degree_problem {
        fit.warn("mean follows degree", describe_degree_problem(settings, problem));
    }

    if detailed {
        fit.notes.push(method(settings, comparison.is_clustered));
        fit.add_figure("arms", arms_figure(&experiment.exposure, observations));
    }
    if let Some(estimates) = &comparison.side_by_side {
        fit.add_detail("estimators", "The estimators side by side.", side_by_side(estimates));
    }
}

fn why_no_primary_effect(reason: NoEstimate, is_clustered: bool) -> &'static str {
    match reason {
        NoEstimate::EmptyArm if is_clustered => {
            "No treated node that can be compared is free of treated neighbours, since neighbours share \
             their cluster's treatment. The primary effect has no estimate."
        }
        NoEstimate::EmptyArm => {
            "No treated node that can be compared is free of treated neighbours, so the primary effect \
             has no estimate. The linear model gives one."
        }
        NoEstimate::Confounded => {
            "Degree and the covariates alone tell the arms of the primary effect apart, so it has no \
             adjusted estimate. Use fewer covariates, or `estimator: hajek`."
        }
    }
}

fn why_no_peer_effect(reason: NoEstimate, observations: &Observations<'_>) -> &'static str {
    match reason {
        NoEstimate::EmptyArm if observations.left_out() > 0 => {
            "Among the nodes that are analysed, one arm has none that can be compared. Analyse more of them, \
             or try another `k`."
        }
        NoEstimate::EmptyArm => {
            "One arm has no node that the design can put in both. Check the design, or use the difference in means."
        }
        NoEstimate::Confounded => {
            "Degree and the covariates alone tell exposed from non-exposed nodes, so nothing is left to \
             estimate the peer effect from. Use fewer covariates, or `estimator: hajek`."
        }
    }
}

fn term(estimate: &EffectEstimate) -> Term {
    let name = estimate.effect.name();
    match estimate.inference {
        Some(Inference::Student { std_error, degrees_of_freedom }) => {
            Term::student(name, estimate.value, std_error, degrees_of_freedom)
        }
        Some(Inference::Rerandomised { std_error, low, high, p_value }) => {
            Term { std_error, p_value, conf_low: low, conf_high: high, ..Term::point(name, estimate.value) }
        }
        None => Term::point(name, estimate.value),
    }
}

/// `unit` is what was assigned: a node or a cluster.
fn add_effect(fit: &mut Fit, estimate: &EffectEstimate, unit: &str) {
    fit.terms.push(term(estimate));

    let [active, control] = estimate.effective_sizes;
    if active.min(control) < FEW_NODES - 1e-9 || estimate.inference.is_none() {
        let name = estimate.effect.name();
        let text = format!(
            "The arms of the {name} effect hold, in effect, {} and {} {unit}s. With so few an interval is rough, \
             and an arm of one {unit} gives none.",
            fixed(active, 1),
            fixed(control, 1)
        );
        fit.warn(&format!("small arm of the {name} effect"), text);
    }
}

fn describe_degree_problem(settings: &PeerEffects, problem: DegreeProblem) -> String {
    let harm = match problem {
        DegreeProblem::Bias(bias) => format!(
            "the arms differ in it. That alone accounts for about {} of the peer effect's estimate",
            brief(bias)
        ),
        DegreeProblem::UnevenWeights(design_effect) => format!(
            "nodes' chances of the peer effect's arms are very uneven (a design effect of {}). Some bias \
             remains, and the interval is too short",
            significant(design_effect, 2)
        ),
    };
    let remedy = match settings.design {
        Some(_) => "Set `estimator: adjusted`",
        None => "If treatment was randomised, state the `design` and set `estimator: adjusted`",
    };
    format!("Outcomes go with a node's number of neighbours, and {harm}. {remedy}.")
}

fn method(settings: &PeerEffects, is_clustered: bool) -> String {
    let dependence = if is_clustered { "in one cluster or within two steps" } else { "within two steps" };

    match (&settings.design, settings.estimator()) {
        (Some(_), Estimator::Difference) if is_clustered => {
            format!("Differences in means. Standard errors allow for dependence between nodes {dependence}.")
        }
        (None, _) | (_, Estimator::Difference) => "Differences in means with Welch's intervals.".to_owned(),
        (Some(design), Estimator::Adjusted) => format!(
            "Least squares on each effect's two arms, weighted by each node's chance of its arm under {}. \
             Intervals and p-values come from redrawing that design, so no p-value is below 0.005.",
            design::name(design)
        ),
        (Some(design), estimator) => format!(
            "{} estimates, weighted by each node's chance of its arm under {}. Standard errors allow for \
             dependence between nodes {dependence}.",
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

fn arms_figure(exposure: &Exposure<'_>, observations: &Observations<'_>) -> Figure {
    let population = observations.population(Effect::Peer, exposure.graph);
    let mut arms = Vec::new();
    let mut values = Vec::new();
    for arm in Effect::Peer.arms() {
        for node in exposure.those_in(arm, &population) {
            arms.push(condition_name(arm).to_owned());
            values.push(observations.outcome[node]);
        }
    }

    let is_binary = values.iter().all(|&value| value == 0.0 || value == 1.0);
    let (mark, label, caption) = if is_binary {
        (
            Mark::Shares,
            "Share with outcome 1",
            "The share of ones in the two arms of the peer effect, unweighted.",
        )
    } else {
        (Mark::Box, "Outcome", "Outcomes in the two arms of the peer effect, unweighted.")
    };

    let table = Table::default().with("arm", arms).with("outcome", values);
    Figure::new(caption, Plot::new(mark).x("arm", "Arm").y("outcome", label), table)
}
