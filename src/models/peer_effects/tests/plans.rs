//! A plan's figures against enumeration, and the assignment that it offers.

use super::fixtures::{RING, experiments, karate};
use crate::data::Column;
use crate::models::Fit;
use crate::models::peer_effects::settings::PeerEffects;
use crate::numeric::describe::{mean, std_dev};
use crate::testing::{assert_close, drawn_network, fit, warning};

const RING_RESPONSE: &str = "{mu: node - 1, gamma: (node + 1) / 2, quadratic: 0.1, shared_influence: 2}";

fn ring_plan(design: &str, estimator: &str) -> Fit {
    let yaml =
        format!("k: 3, design: {design}, estimator: {estimator}, draws: exact, response: {RING_RESPONSE}");
    fit::<PeerEffects>(&yaml, &drawn_network(RING, 1))
}

#[test]
fn enumeration_gives_the_appendix_form_of_theorem_1() {
    let stats = ring_plan("{kind: inr, fraction: 1}", "difference").stats;
    for (stat, value) in [
        ("true_peer", 7.64),
        ("true_peer_insulated", 5.4),
        ("true_peer_non_insulated", 8.2),
        ("peer_mean", 5.4),
        ("peer_bias", (1.0 - 0.2) * (5.4 - 8.2)),
        ("insulated_share", 0.2),
        ("sharing_index", 1.0 / 3.0),
        ("valid_share", 0.75),
    ] {
        assert_close(stats[stat], value, 1e-10);
    }
}

/// The figures are from a separate enumeration in Python.
#[test]
fn enumeration_matches_python() {
    for (design, valid, estimate) in [
        ("ssr", 0.6075, 6.567_901_234_6),
        ("{kind: ssr, order: node_first}", 0.555, 6.470_270_270_3),
        ("{kind: inr, fraction: 0.6}", 0.7, 5.95),
    ] {
        let stats = ring_plan(design, "difference").stats;
        assert_close(stats["valid_share"], valid, 1e-10);
        assert_close(stats["peer_mean"], estimate, 1e-9);
    }
}

#[test]
fn simulation_agrees_with_enumeration() {
    for design in ["ssr", "{kind: inr, fraction: 1}"] {
        let exact = ring_plan(design, "difference").stats;
        let process = format!("{{k: 3, design: {design}, response: {RING_RESPONSE}}}");
        let fits = experiments(&process, "k: 3", &drawn_network(RING, 1), 4000);
        let estimates: Vec<f64> = fits.iter().map(|fit| fit.term("peer").unwrap().estimate).collect();
        assert_close(
            mean(&estimates),
            exact["peer_mean"],
            3.0 * exact["peer_sd"] / (fits.len() as f64).sqrt(),
        );
        assert_close(std_dev(&estimates) / exact["peer_sd"], 1.0, 0.04);
        assert_close(fits[0].term("peer").unwrap().truth, 7.64, 1e-10);
    }
}

#[test]
fn horvitz_thompson_is_unbiased_where_the_difference_is_not() {
    let plan = |estimator| {
        let yaml = format!(
            "{{k: 2, draws: exact, estimator: {estimator}, response: {{mu: degree^2, gamma: node}}}}"
        );
        fit::<PeerEffects>(&yaml, &drawn_network("{kind: lattice, rows: 2, columns: 5}", 1)).stats
    };
    assert_eq!(plan("difference")["never_exposed"], 0.0);
    assert!(plan("difference")["peer_bias"].abs() > 0.1);
    assert_close(plan("horvitz_thompson")["peer_bias"], 0.0, 1e-9);
}

#[test]
fn a_plan_names_nodes_that_cannot_be_exposed_and_gives_a_valid_assignment() {
    let plan = fit::<PeerEffects>("{k: 5, design: {kind: inr, fraction: 1}, draws: exact}", &karate());
    assert_eq!(
        (plan.stats["eligible"], plan.stats["never_exposed"], plan.stats["exposed"]),
        (10.0, 9.0, 1.0)
    );
    assert!(warning(&plan, "never exposed").unwrap().contains(
        "9 never exposed (`2`, `3`, `4`, `9`, `14`, `24`, `32`, `33` and `34`) and 1 never non-exposed (`1`)"
    ));
    let Column::Text(roles) = plan.per_node.column("role").unwrap() else { panic!("roles are text") };
    assert_eq!(roles[0], "exposed");
    assert_eq!(roles.iter().filter(|role| *role == "treated").count(), 5);
}

#[test]
fn the_assignment_does_not_depend_on_the_assumed_response() {
    let [bare, full] = ["{k: 5, draws: 50}", "{k: 5, draws: 90, response: {rate: 2}}"]
        .map(|yaml| fit::<PeerEffects>(yaml, &karate()));
    assert_eq!(bare.per_node.get("role"), full.per_node.get("role"));
}

#[test]
fn hopeless_plans_say_so() {
    assert!(fit::<PeerEffects>("{k: 18}", &karate()).failure.unwrap().contains("the most is 17"));
    let ring = drawn_network("{kind: small_world, nodes: 20, degree: 4, rewiring: 0}", 1);
    let plan = fit::<PeerEffects>("{k: 2, design: {kind: inr, fraction: 1}, draws: 50, response: {}}", &ring);
    assert_eq!((plan.stats["valid_share"], plan.per_node.rows()), (0.0, 0));
    assert!(warning(&plan, "no valid draw").is_some());
}
