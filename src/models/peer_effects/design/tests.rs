//! Draws against enumeration, and enumeration against closed forms.

use super::optimal::{Information, Search};
use super::{Design, Draws, Randomisation};
use crate::data::Dataset;
use crate::models::peer_effects::graph::Graph;
use crate::models::peer_effects::tests::fixtures::{RING, graph, karate};
use crate::numeric::distributions::chi_square_p;
use crate::testing::{assert_close, settings, stream};

fn randomisation(design: &str, graph: &Graph) -> Randomisation {
    let mut data = Dataset::numbered(graph.nodes());
    let column =
        |value: fn(usize) -> usize| Vec::from_iter((0..graph.nodes()).map(|node| value(node) as f64));
    data.table.set("third", column(|node| node % 3));
    data.table.set("cluster", column(|node| node * 3 / 4));
    data.table.set("half", column(|node| node / 4));

    settings::<Design>(design).on(graph, &data, None).unwrap()
}

fn valid_share(design: &str, graph: &Graph, draws: Draws) -> f64 {
    let mut share = 0.0;
    let explored = randomisation(design, graph).explore(graph, draws, &mut stream(1), |exposure, weight| {
        share += weight * f64::from(exposure.is_valid());
    });
    explored.unwrap();
    share
}

#[test]
fn draws_follow_the_enumerated_distribution() {
    const DRAWS: f64 = 20_000.0;
    let graph = graph("{kind: lattice, rows: 2, columns: 4}", 2);
    for design in [
        "ssr",
        "{kind: ssr, order: node_first}",
        "{kind: inr, fraction: 0.3}",
        "{kind: complete, treated: 3}",
        "{kind: bernoulli, probability: 0.45}",
        "{kind: inr, fraction: 0.3, controls: automatic}",
        "{kind: stratified, by: third, treated: 1}",
        "{kind: clustered, by: cluster, strata: half, share: 0.4}",
    ] {
        let randomisation = randomisation(design, &graph);
        let exact = randomisation.enumerate(&graph).unwrap();
        assert_close(exact.values().sum(), 1.0, 1e-12);

        let mut rng = stream(1);
        let mut gaps = exact.clone();
        for _ in 0..DRAWS as usize {
            let drawn = randomisation.draw(&graph, &mut rng);
            *gaps.get_mut(&drawn).expect("a possible assignment") -= 1.0 / DRAWS;
        }

        let statistic = gaps.values().zip(exact.values()).map(|(gap, p)| DRAWS * gap * gap / p).sum();
        assert!(chi_square_p(statistic, (exact.len() - 1) as f64) > 0.002, "{design}");
    }
}

#[test]
fn closed_form_probabilities_match_enumeration() {
    let graph = graph("{kind: candy, leaves: 2, shared: 2}", 2);
    for design in [
        "{kind: complete, treated: 2}",
        "{kind: complete, treated: 5}",
        "{kind: bernoulli, probability: 0.3}",
        "{kind: stratified, by: third, treated: 1}",
        "{kind: stratified, by: third, treated: 2}",
        "{kind: stratified, by: half, share: 0.5}",
        "{kind: clustered, by: third, treated: 1}",
        "{kind: clustered, by: cluster, treated: 2}",
        "{kind: clustered, by: cluster, strata: half, treated: 1}",
    ] {
        let randomisation = randomisation(design, &graph);
        let mut counted = [[0.0; 3]; 8];
        let explored = randomisation.explore(&graph, Draws::Exact, &mut stream(1), |exposure, weight| {
            for (node, shares) in counted.iter_mut().enumerate() {
                if let Some(condition) = exposure.condition(node) {
                    shares[condition as usize] += weight;
                }
            }
        });
        explored.unwrap();

        let exact = randomisation.exact_probabilities(&graph).unwrap();
        for (exact, counted) in exact.as_flattened().iter().zip(counted.as_flattened()) {
            assert_close(*exact, *counted, 1e-12);
        }
    }
}

#[test]
fn valid_shares_on_a_candy_have_their_closed_forms() {
    for (k, ways) in [(3, 20.0), (4, 70.0)] {
        let candy = graph(&format!("{{kind: candy, leaves: {k}, shared: {k}}}"), k);
        assert_close(valid_share("ssr", &candy, Draws::Exact), 0.25 + 0.25 / ways, 1e-12);
        assert_close(valid_share("{kind: inr, fraction: 1}", &candy, Draws::Exact), 0.5, 1e-12);
    }
}

#[test]
fn ssr_on_the_karate_club_is_valid_as_often_as_printed() {
    let graph = Graph::new(&karate().network.unwrap(), 5);
    // Three standard errors of the difference of two shares of 10,000 draws.
    assert_close(valid_share("ssr", &graph, Draws::Sampled(10_000)), 0.665, 0.02);
    // One node of ten can be exposed, and it is lost if the other arm takes it first.
    let lost: f64 = (1..=10).map(|turn| 0.1 * 0.5f64.powi(turn)).sum();
    assert_close(valid_share("{kind: inr, fraction: 1}", &graph, Draws::Exact), 1.0 - lost, 1e-12);
}

/// Members 1, 32 and 34 stay in the draw, and member 1 is lost if the non-exposed arm takes it first.
#[test]
fn the_authors_rule_makes_17_of_24_insulated_draws_valid_on_the_karate_club() {
    let graph = Graph::new(&karate().network.unwrap(), 5);
    let design = "{kind: inr, fraction: 1, controls: automatic}";
    assert_close(valid_share(design, &graph, Draws::Exact), 17.0 / 24.0, 1e-12);
}

#[test]
fn enumeration_refuses_what_is_too_large() {
    let graph = graph("{kind: lattice, rows: 9, columns: 9}", 2);
    for design in
        ["{kind: complete, treated: 40}", "{kind: inr, fraction: 0.5}", "{kind: optimal, treated: 3}"]
    {
        let error = randomisation(design, &graph).enumerate(&graph).unwrap_err();
        assert!(error.cause().contains("cannot be enumerated"));
    }
}

/// The figure is the gamma entry of the inverse of the full 4 by 4 information, from NumPy.
#[test]
fn profiled_information_matches_the_inverted_matrix() {
    let search: Search = settings("{treated: 5, rate: 1.6, noise_sd: 2}");
    let treated = (0..18).map(|node| [0, 3, 4, 7, 9].contains(&node)).collect();
    assert_close(
        4.0 / Information::new(&search, &graph(RING, 3), treated).precision(),
        0.161_732_517_578,
        1e-11,
    );
}

#[test]
fn the_search_ends_where_no_swap_helps() {
    let graph = graph("{kind: chung_lu, nodes: 30, degree: 4, exponent: 2.5}", 2);
    let search: Search = settings("{treated: 5, rate: 1.6, swaps: 4000}");
    let found = search.draw(&graph, &mut stream(1));
    let best = Information::new(&search, &graph, found.clone()).precision();
    assert_eq!(found.iter().filter(|&&treated| treated).count(), 5);
    for (a, b) in (0..30).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let mut swapped = found.clone();
        swapped.swap(a, b);
        assert!(Information::new(&search, &graph, swapped).precision() <= best + 1e-9);
    }
}
