use std::sync::Arc;

use super::chances::Chances;
use super::design::{Design, Draws};
use super::estimands::Estimands;
use super::exposure::{Condition, Exposure};
use super::graph::Graph;
use super::model::PeerEffects;
use super::process::Experiment;
use super::response::Response;
use crate::data::{Column, Dataset, Table};
use crate::error::Result;
use crate::models::{Context, Fit, Model, Process};
use crate::network::Network;
use crate::network::generate::Generator;
use crate::numeric::describe::{mean, std_dev, variance};
use crate::testing::{assert_close, settings, stream};

pub const RING: &str = "{kind: hub_ring, hubs: 3, leaves: 4, shared: 1}";
const RING_RESPONSE: &str = "{mu: node - 1, gamma: (node + 1) / 2, quadratic: 0.1, shared_influence: 2}";

fn dataset(generator: &str) -> Dataset {
    Dataset::from_network(settings::<Generator>(generator).draw(&mut stream(1)))
}

pub fn graph(generator: &str, k: usize) -> Graph {
    Graph::new(&dataset(generator).network.unwrap(), k).unwrap()
}

pub fn karate() -> Dataset {
    let edge = |line: &str| {
        let mut ends = line.split(',').map(|id| id.parse::<u32>().unwrap() - 1);
        (ends.next().unwrap(), ends.next().unwrap())
    };
    let edges = include_str!("../../../data/karate/edges.csv").lines().skip(1).map(edge).collect();
    Dataset::from_network(Network::from_edges(34, edges, false))
}

fn try_fit(yaml: &str, data: &Dataset) -> Result<Fit> {
    let model: PeerEffects = settings(yaml);
    model.check()?;
    model.fit(data, &mut Context::for_test(1))
}

fn fit(yaml: &str, data: &Dataset) -> Fit {
    try_fit(yaml, data).unwrap()
}

fn warning<'a>(fit: &'a Fit, topic: &str) -> Option<&'a str> {
    fit.warnings.iter().find(|warning| warning.topic == topic).map(|warning| warning.text.as_str())
}

/// The scored fits that did not fail.
fn replicates(process: &str, model: &str, data: &Dataset, count: u64) -> Vec<Fit> {
    let process: Experiment = settings(process);
    let model: PeerEffects = settings(&format!("{{treatment: treatment, outcome: outcome, {model}}}"));
    let replicate = |seed| {
        let sample = process.simulate(data.clone(), &mut stream(seed)).unwrap();
        let mut fit =
            model.fit(&sample.data, &mut Context { detailed: false, ..Context::for_test(!seed) }).unwrap();
        sample.truth.score(&sample.data, &mut fit);
        fit
    };
    (0..count).map(replicate).filter(|fit| fit.failure.is_none()).collect()
}

fn ring_plan(design: &str, estimator: &str) -> Fit {
    let yaml = format!(
        "{{k: 3, design: {design}, estimator: {estimator}, draws: exact, response: {RING_RESPONSE}}}"
    );
    fit(&yaml, &dataset(RING))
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
        let fits = replicates(&process, "k: 3", &dataset(RING), 4000);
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
        fit(&yaml, &dataset("{kind: lattice, rows: 2, columns: 5}")).stats
    };
    assert_eq!(plan("difference")["never_exposed"], 0.0);
    assert!(plan("difference")["peer_bias"].abs() > 0.1);
    assert_close(plan("horvitz_thompson")["peer_bias"], 0.0, 1e-9);
}

#[test]
fn estimands_match_a_list_of_all_exposures() {
    let weights = dataset("{kind: hub_ring, hubs: 3, leaves: 3, shared: 1}").network.unwrap();
    let network = Network::from_adjacency(weights.map(|i, j, _| 0.5 + ((i + j) % 3) as f64), false);
    let graph = Graph::new(&Arc::new(network), 3).unwrap();
    for rate in ["", "rate: 0.7,"] {
        let yaml =
            format!("{{{rate} mu: 0, quadratic: 0.1, threshold: {{at: 5, jump: 4}}, shared_influence: 1.5}}");
        let outcomes = settings::<Response>(&yaml).on(&graph, &Table::blank(15)).unwrap();
        let mut effects = [Vec::new(), Vec::new()];
        for (hub, subset) in (0..3).flat_map(|hub| (0..32u32).map(move |subset| (hub, subset))) {
            let mut treated = vec![false; 15];
            graph.neighbours(hub).enumerate().for_each(|(bit, node)| treated[node] = subset >> bit & 1 == 1);
            let touches = (0..15).any(|node| treated[node] && graph.shared[node]);
            effects[usize::from(touches)]
                .extend((subset.count_ones() == 3).then(|| outcomes.moments(hub, &treated).0));
        }
        let exact = Estimands::new(&graph, &outcomes).unwrap();
        assert_close(exact.peer, mean(&effects.concat()), 1e-10);
        assert_close(exact.insulated, mean(&effects[0]), 1e-10);
        assert_close(exact.non_insulated, mean(&effects[1]), 1e-10);
    }
}

#[test]
fn drawn_outcomes_have_the_stated_moments() {
    let response: Response =
        settings("{rate: 1.6, quadratic: 0.05, threshold: {at: 6, jump: 5}, shared_influence: 2}");
    let outcomes = response.on(&graph(RING, 3), &Table::blank(18)).unwrap();
    let (treated, mut rng): (Vec<bool>, _) =
        ((0..18).map(|node| [0, 3, 7, 8].contains(&node)).collect(), stream(1));
    let draws: Vec<Vec<f64>> = (0..20_000).map(|_| outcomes.draw(&treated, &mut rng)).collect();
    for node in [0, 1, 2, 7] {
        let (values, (centre, spread)): (Vec<f64>, _) =
            (draws.iter().map(|draw| draw[node]).collect(), outcomes.moments(node, &treated));
        assert_close(mean(&values), centre, 0.025 * spread.sqrt());
        assert_close(variance(&values) / spread, 1.0, 0.07);
    }
}

#[test]
fn closed_form_chances_match_enumeration() {
    let graph = graph("{kind: candy, leaves: 2, shared: 2}", 2);
    for design in [
        "{kind: complete, treated: 2}",
        "{kind: complete, treated: 5}",
        "{kind: bernoulli, probability: 0.3}",
    ] {
        let design: Design = settings(design);
        let (chances, mut counted) = (Chances::new(&design, &graph, Draws::Exact).unwrap(), [[0.0; 3]; 8]);
        let count = |exposure: &Exposure<'_>, weight| {
            (0..8)
                .filter_map(|i| Some((i, exposure.condition(i)?)))
                .for_each(|(i, c)| counted[i][c as usize] += weight);
        };
        design.explore(&graph, Draws::Exact, &mut stream(1), count).unwrap();
        for condition in [Condition::NonExposed, Condition::Exposed, Condition::TreatedAlone] {
            (0..8)
                .for_each(|i| assert_close(chances.of(i, condition), counted[i][condition as usize], 1e-12));
        }
    }
}

/// Five separate pairs, with the first of two pairs treated.
fn pairs() -> Dataset {
    let mut data =
        Dataset::from_network(Network::from_edges(10, (0..5).map(|i| (2 * i, 2 * i + 1)).collect(), true));
    data.table.set("z", vec![1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    data.table.set("y", vec![9.0, 4.0, 12.0, 6.0, 1.0, 2.0, 3.0, 1.0, 2.0, 3.0]);
    data
}

#[test]
fn estimates_match_hand_sums_and_welch() {
    let plain = fit("{k: 1, treatment: z, outcome: y}", &pairs());
    let peer = plain.term("peer").unwrap();
    assert_close(plain.term("primary").unwrap().estimate, 8.5, 1e-12);
    assert_close(peer.estimate, 3.0, 1e-12);
    // scipy.stats.ttest_ind([4, 6], [1, 2, 3, 1, 2, 3], equal_var=False)
    assert_close(peer.p_value, 0.170_965_986, 1e-7);
    assert!(plain.notes[0].starts_with("Direction is ignored"));
    let design = "design: {kind: bernoulli, probability: 0.25}, estimator: horvitz_thompson";
    let weighted = fit(&format!("{{k: 1, treatment: z, outcome: y, {design}}}"), &pairs());
    assert_close(weighted.term("peer").unwrap().estimate, (10.0 / 0.1875 - 12.0 / 0.5625) / 10.0, 1e-12);
}

#[test]
fn weighted_intervals_cover_when_neighbours_are_alike() {
    let data = dataset("{kind: small_world, nodes: 400, degree: 4, rewiring: 0.1}");
    let design = "k: 1, design: {kind: bernoulli, probability: 0.2}";
    let process = format!("{{{design}, response: {{mu: degree + node / 50, noise_sd: 0.5}}}}");
    for estimator in ["hajek", "horvitz_thompson"] {
        let fits = replicates(&process, &format!("{design}, estimator: {estimator}"), &data, 400);
        for name in ["primary", "peer"] {
            let terms = fits.iter().map(|fit| fit.term(name).unwrap());
            let covered = terms.filter(|term| (term.conf_low..term.conf_high).contains(&term.truth)).count();
            assert!((368..=396).contains(&covered), "{estimator}, {name}: {covered} of 400");
        }
    }
}

#[test]
fn a_plan_names_nodes_that_cannot_be_exposed_and_gives_a_valid_assignment() {
    let plan = fit("{k: 5, design: {kind: inr, fraction: 1}, draws: exact}", &karate());
    assert_eq!(
        (plan.stats["eligible"], plan.stats["never_exposed"], plan.stats["exposed"]),
        (10.0, 9.0, 1.0)
    );
    assert!(
        warning(&plan, "never exposed")
            .unwrap()
            .contains("9 never exposed (2, 3, 4, 9, 14, 24, 32, 33 and 34) and 1 never non-exposed (1)")
    );
    let Column::Text(roles) = plan.per_node.column("role").unwrap() else { panic!("roles are text") };
    assert_eq!(roles[0], "exposed");
    assert_eq!(roles.iter().filter(|role| *role == "treated").count(), 5);
}

#[test]
fn the_assignment_does_not_depend_on_the_assumed_response() {
    let [bare, full] =
        ["{k: 5, draws: 50}", "{k: 5, draws: 90, response: {rate: 2}}"].map(|yaml| fit(yaml, &karate()));
    assert_eq!(bare.per_node.get("role"), full.per_node.get("role"));
}

#[test]
fn hajek_warns_only_where_chances_are_uneven() {
    let design = "k: 2, design: {kind: bernoulli, probability: 0.2}";
    for (network, uneven) in [
        ("{kind: small_world, nodes: 200, degree: 4, rewiring: 0.1}", false),
        ("{kind: chung_lu, nodes: 200, degree: 4, exponent: 2.5}", true),
    ] {
        let found = &replicates(&format!("{{{design}}}"), design, &dataset(network), 1)[0];
        assert_eq!(warning(found, "uneven chances").is_some(), uneven);
    }
}

#[test]
fn hopeless_plans_say_so() {
    assert!(fit("{k: 18}", &karate()).failure.unwrap().contains("the most is 17"));
    let ring = dataset("{kind: small_world, nodes: 20, degree: 4, rewiring: 0}");
    let plan = fit("{k: 2, design: {kind: inr, fraction: 1}, draws: 50, response: {}}", &ring);
    assert_eq!((plan.stats["valid_share"], plan.per_node.rows()), (0.0, 0));
    assert!(warning(&plan, "no valid draw").is_some());
}

#[test]
fn the_linear_model_recovers_the_effects_and_warns_when_it_cannot() {
    let data = dataset("{kind: small_world, nodes: 200, degree: 6, rewiring: 0.5}");
    let model = "k: 4, model: {kind: linear, rate: 1.6, chains: 2, warmup: 50, sweeps: 200}";
    let process = "{k: 4, design: {kind: optimal, treated: 30, rate: 1.6}, response: {rate: 1.6}}";
    let found = &replicates(process, model, &data, 1)[0];
    assert_close(found.term("peer").unwrap().truth, 3.2, 1e-10);
    found.terms.iter().for_each(|term| assert_close(term.estimate, term.truth, 3.0 * term.std_error));
    assert!(warning(found, "gamma barely identified").is_none());
    let complete = dataset("{kind: erdos_renyi, nodes: 30, probability: 1}");
    let lost = &replicates(&process.replace("30", "3"), model, &complete, 1)[0];
    assert!(warning(lost, "gamma barely identified").is_some());
}

#[test]
fn mistakes_are_refused_with_their_cause() {
    for (yaml, cause) in [
        ("{k: 0}", "`k` must lie"),
        ("{k: 1, outcome: y}", "needs `treatment`"),
        ("{k: 1, treatment: y, outcome: z}", "is `9` at node 1"),
        ("{k: 1, treatment: z, outcome: y, estimator: hajek}", "needs the `design`"),
        ("{k: 1, treatment: z, outcome: y, design: {kind: complete, treated: 3}}", "the data have 2 treated"),
        ("{k: 1, design: {kind: complete, treated: 10}}", "fewer than the network's 10 nodes"),
        ("{k: 1, model: linear}", "needs an `outcome`"),
        ("{k: 1, response: {mu: log(z)}}", "not a finite number"),
        ("{k: 1, response: {gamma: age}}", "no column `age`"),
    ] {
        let error = try_fit(yaml, &pairs()).unwrap_err();
        assert!(error.cause().contains(cause), "{yaml}: {error}");
    }
}
