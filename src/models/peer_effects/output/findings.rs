//! The sentences that open a report.

use super::comparison::estimator_name;
use super::design;
use crate::models::peer_effects::estimate::{Analysis, Assumed, Comparison, Estimate, Experiment, Plan};
use crate::models::peer_effects::exposure::Exposure;
use crate::models::peer_effects::graph::Graph;
use crate::models::peer_effects::settings::{Estimator, PeerEffects};
use crate::models::{Fit, Term};
use crate::text::{brief, count, fixed, grouped, percent};

pub fn add(fit: &mut Fit, settings: &PeerEffects, graph: &Graph, estimate: &Estimate<'_>) {
    if fit.failure.is_some() {
        return;
    }
    let sentences = match estimate {
        Estimate::NoEligibleNode => Vec::new(),
        Estimate::Plan(plan) => of_plan(settings, graph, plan),
        Estimate::Experiment(experiment) => of_experiment(fit, settings, experiment),
    };
    for sentence in sentences {
        fit.add_finding(sentence);
    }
}

fn of_plan(settings: &PeerEffects, graph: &Graph, plan: &Plan<'_>) -> Vec<String> {
    let averages = plan.averages;
    let mut sentences = vec![format!(
        "Exposure needs {}, which {} of {} have. Under {}, a draw treats {} on average, leaving {} exposed and \
         {} non-exposed, and {} of draws have a node in each arm.",
        count(graph.k, "neighbour"),
        grouped(graph.eligible.len()),
        count(graph.nodes(), "node"),
        design::name(&plan.design),
        fixed(averages.treated, 1),
        fixed(averages.exposed, 1),
        fixed(averages.non_exposed, 1),
        percent((1e6 * averages.valid_share()).round() / 1e6)
    )];

    sentences.extend(plan.assumed.as_ref().and_then(|assumed| expected_precision(settings, assumed)));
    if let Some(exposure) = &plan.assignment {
        sentences.push(format!(
            "The assignment on offer, listed node by node in per_node.csv, {}.",
            arms(exposure)
        ));
    }
    sentences
}

fn expected_precision(settings: &PeerEffects, assumed: &Assumed) -> Option<String> {
    let performance = assumed.chosen?;
    let method = match settings.linear() {
        Some(_) => "linear model's",
        None => estimator_name(settings.estimator()),
    };
    Some(format!(
        "If outcomes respond as assumed, the peer effect is {}, and the {method} estimate would have a bias of {} \
         and a standard deviation of {}.",
        brief(assumed.estimands.peer?),
        brief(performance.bias),
        brief(performance.sd)
    ))
}

fn arms(exposure: &Exposure<'_>) -> String {
    let sizes = exposure.arm_sizes();
    format!(
        "treats {}, which leaves {} exposed and {} non-exposed",
        count(exposure.treated_count(), "node"),
        grouped(sizes.exposed),
        grouped(sizes.non_exposed)
    )
}

fn of_experiment(fit: &Fit, settings: &PeerEffects, experiment: &Experiment<'_>) -> Vec<String> {
    let outcome = settings.outcome.as_deref().unwrap_or_default();
    let neighbours = count(experiment.exposure.graph.k, "treated neighbour");

    let mut sentences = Vec::new();
    match &experiment.analysis {
        Analysis::EmptyArm => {}
        Analysis::AssignmentOnly(_) => {
            sentences.push(format!("The assignment {}.", arms(&experiment.exposure)))
        }
        Analysis::Comparison(comparison) => {
            sentences = of_comparison(fit, settings, comparison, outcome, &neighbours)
        }
        Analysis::Linear(_) => {
            let effect = |name: &str, cause: &str| {
                let term = fit.term(name)?;
                Some(format!(
                    "Under the linear model, {cause} changes `{outcome}` by {}.{}",
                    term.in_words(),
                    sign(term)
                ))
            };
            sentences.extend(effect("peer", &format!("having {neighbours}")));
            sentences.extend(effect("primary", "being treated"));
            sentences.push(
                "These hold only if each further treated neighbour adds as much as the last.".to_owned(),
            );
        }
    }

    if experiment.design_check.as_ref().is_some_and(|check| !check.discrepancies.is_empty()) {
        sentences.push(
            "The assignment does not look like one from the stated design, so check that first.".to_owned(),
        );
    }
    sentences
}

fn of_comparison(
    fit: &Fit,
    settings: &PeerEffects,
    comparison: &Comparison,
    outcome: &str,
    neighbours: &str,
) -> Vec<String> {
    // A plain difference in means describes the arms, and shows no cause.
    let is_causal = settings.estimator() != Estimator::Difference;
    let mut sentences = Vec::new();

    if let (Ok(peer), Some(term)) = (&comparison.peer, fit.term("peer")) {
        let gap = term.in_words();
        let claim = if is_causal {
            format!(
                "Having exactly {neighbours}, and not none, changed an untreated node's `{outcome}` by {gap}"
            )
        } else {
            format!(
                "Untreated nodes with exactly {neighbours} differ in mean `{outcome}` from those with none by {gap}"
            )
        };
        let [exposed, non_exposed] = peer.sizes.map(grouped);
        sentences.push(format!("{claim}, comparing {exposed} with {non_exposed} nodes.{}", sign(term)));
    }

    if let Some(term) = fit.term("primary") {
        let gap = term.in_words();
        let claim = if is_causal {
            format!("being treated changed `{outcome}` by {gap}")
        } else {
            format!("the treated differ from the untreated by {gap}")
        };
        sentences.push(format!("Among nodes with no treated neighbour, {claim}.{}", sign(term)));
    }

    sentences.push(basis(settings));
    sentences
}

/// A further sentence, with its leading space, where the interval leaves the sign open.
fn sign(term: &Term) -> &'static str {
    if (term.conf_low..=term.conf_high).contains(&0.0) {
        " The data are compatible with no effect."
    } else {
        ""
    }
}

/// What the estimates rest on.
fn basis(settings: &PeerEffects) -> String {
    let Some(design) = &settings.design else {
        return "These are plain differences, which are biased if nodes with more neighbours have other outcomes. \
                State the `design` that was used, with `estimator: adjusted`, to correct for that."
            .to_owned();
    };

    let assumption = format!(
        "that the treated were chosen by {}, and that treatment reaches no further than neighbours",
        design::name(design)
    );
    match (settings.estimator(), &settings.covariates) {
        (Estimator::Difference, _) => {
            "These are plain differences, which are biased if nodes with more neighbours have other outcomes. \
             `estimator: adjusted` corrects for that."
                .to_owned()
        }
        (Estimator::Adjusted, Some(_)) => format!("The estimates adjust for degree and the covariates. They assume {assumption}."),
        (Estimator::Adjusted, None) => format!("The estimates adjust for degree. They assume {assumption}."),
        (Estimator::HorvitzThompson | Estimator::Hajek, _) => format!("The estimates assume {assumption}."),
    }
}
