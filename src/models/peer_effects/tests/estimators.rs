//! Estimates against hand sums, and intervals against simulation.

use super::fixtures::{coverage, experiments, pairs};
use crate::models::peer_effects::settings::PeerEffects;
use crate::testing::{assert_close, drawn_network, fit, warning};

#[test]
fn estimates_match_hand_sums_and_welch() {
    let plain = fit::<PeerEffects>("{k: 1, treatment: z, outcome: y}", &pairs());
    let peer = plain.term("peer").unwrap();
    assert_close(plain.term("primary").unwrap().estimate, 8.5, 1e-12);
    assert_close(peer.estimate, 3.0, 1e-12);
    // scipy.stats.ttest_ind([4, 6], [1, 2, 3, 1, 2, 3], equal_var=False)
    assert_close(peer.p_value, 0.170_965_986, 1e-7);
    assert!(plain.notes[0].starts_with("Direction is ignored"));
    let design = "design: {kind: bernoulli, probability: 0.25}, estimator: horvitz_thompson";
    let weighted = fit::<PeerEffects>(&format!("{{k: 1, treatment: z, outcome: y, {design}}}"), &pairs());
    assert_close(weighted.term("peer").unwrap().estimate, (10.0 / 0.1875 - 12.0 / 0.5625) / 10.0, 1e-12);
}

#[test]
fn weighted_intervals_cover_when_neighbours_are_alike() {
    let data = drawn_network("{kind: small_world, nodes: 400, degree: 4, rewiring: 0.1}", 1);
    let design = "k: 1, design: {kind: bernoulli, probability: 0.2}";
    let process = format!("{{{design}, response: {{mu: degree + node / 50, noise_sd: 0.5}}}}");
    for estimator in ["hajek", "horvitz_thompson"] {
        let fits = experiments(&process, &format!("{design}, estimator: {estimator}"), &data, 400);
        for name in ["primary", "peer"] {
            let covered = coverage(&fits, name);
            assert!((0.92..=0.99).contains(&covered), "{estimator}, {name}: {covered}");
        }
    }
}

#[test]
fn unadjusted_estimates_warn_where_outcomes_follow_degree_and_it_matters() {
    let hubs = drawn_network("{kind: chung_lu, nodes: 400, degree: 4, exponent: 2.5}", 1);
    let even = drawn_network("{kind: small_world, nodes: 400, degree: 4, rewiring: 0.1}", 1);
    let design = "k: 2, design: {kind: bernoulli, probability: 0.2}";

    for (data, mu, estimator, expected) in [
        (&hubs, "degree", "difference", 0.9..=1.0),
        (&hubs, "degree", "hajek", 0.9..=1.0),
        (&hubs, "3", "difference", 0.0..=0.05),
        (&hubs, "3", "hajek", 0.0..=0.05),
        (&hubs, "degree", "horvitz_thompson", 0.0..=0.0),
        (&even, "degree", "hajek", 0.0..=0.0),
    ] {
        let process = format!("{design}, response: {{mu: {mu}}}");
        let fits = experiments(&process, &format!("{design}, estimator: {estimator}"), data, 100);

        let warned = fits.iter().filter(|fit| warning(fit, "mean follows degree").is_some()).count();
        assert!(expected.contains(&(warned as f64 / fits.len() as f64)), "{mu}, {estimator}: {warned}");
    }
}

#[test]
fn the_linear_model_recovers_the_effects_and_warns_when_it_cannot() {
    let data = drawn_network("{kind: small_world, nodes: 200, degree: 6, rewiring: 0.5}", 1);
    let model = "k: 4, model: {kind: linear, rate: 1.6, chains: 2, warmup: 50, sweeps: 200}";
    let process = "{k: 4, design: {kind: optimal, treated: 30, rate: 1.6}, response: {rate: 1.6}}";
    let found = &experiments(process, model, &data, 1)[0];
    assert_close(found.term("peer").unwrap().truth, 3.2, 1e-10);
    found.terms.iter().for_each(|term| assert_close(term.estimate, term.truth, 3.0 * term.std_error));
    assert!(warning(found, "gamma barely identified").is_none());
    let complete = drawn_network("{kind: erdos_renyi, nodes: 30, probability: 1}", 1);
    let lost = &experiments(&process.replace("30", "3"), model, &complete, 1)[0];
    assert!(warning(lost, "gamma barely identified").is_some());
}

#[test]
fn the_linear_model_warns_when_degree_passes_for_influence() {
    let data = drawn_network("{kind: chung_lu, nodes: 300, degree: 5, exponent: 2.5}", 1);
    let model = "k: 2, model: {kind: linear, chains: 1, warmup: 20, sweeps: 50}";

    for (response, expected) in [("mu: 2 * log1p(degree), gamma: 0", 38..=40), ("rate: 1", 0..=2)] {
        let process = format!("k: 2, design: {{kind: complete, treated: 45}}, response: {{{response}}}");
        let fits = experiments(&process, model, &data, 40);

        let warned = fits.iter().filter(|fit| warning(fit, "mean follows degree").is_some()).count();
        assert!(expected.contains(&warned), "{response}: {warned}");
    }
}
