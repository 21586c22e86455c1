//! A response's exact effects and moments against lists and draws.

use std::sync::Arc;

use super::fixtures::{RING, graph};
use crate::data::Dataset;
use crate::models::peer_effects::graph::Graph;
use crate::models::peer_effects::response::{Estimands, Outcomes};
use crate::network::Network;
use crate::numeric::describe::{mean, variance};
use crate::testing::{assert_close, drawn_network, settings, stream};

fn outcomes(response: &str, graph: &Graph) -> Outcomes {
    Outcomes::new(&settings(response), graph, &Dataset::numbered(graph.nodes())).unwrap()
}

#[test]
fn estimands_match_a_list_of_all_exposures() {
    let ring = drawn_network("kind: hub_ring, hubs: 3, leaves: 3, shared: 1", 1).network.unwrap();
    let weighted = Network::from_adjacency(ring.map(|i, j, _| 0.5 + ((i + j) % 3) as f64), false);
    let graph = Graph::new(&Arc::new(weighted), 3);

    for rate in ["", "rate: 0.7,"] {
        let yaml =
            format!("{{{rate} mu: 0, quadratic: 0.1, threshold: {{at: 5, jump: 4}}, shared_influence: 1.5}}");
        let outcomes = outcomes(&yaml, &graph);

        let mut insulated = Vec::new();
        let mut non_insulated = Vec::new();
        for hub in 0..3 {
            for subset in (0..32u32).filter(|subset| subset.count_ones() == 3) {
                let mut treated = vec![false; 15];
                for (bit, node) in graph.neighbours(hub).enumerate() {
                    treated[node] = subset >> bit & 1 == 1;
                }

                let treats_shared = (0..15).any(|node| treated[node] && graph.shared[node]);
                let effects = if treats_shared { &mut non_insulated } else { &mut insulated };
                effects.push(outcomes.moments(hub, &treated).mean);
            }
        }

        let exact = Estimands::new(&graph, &outcomes).unwrap();
        assert_close(exact.insulated.unwrap(), mean(&insulated), 1e-10);
        assert_close(exact.non_insulated.unwrap(), mean(&non_insulated), 1e-10);
        assert_close(exact.peer.unwrap(), mean(&[insulated, non_insulated].concat()), 1e-10);
    }
}

#[test]
fn drawn_outcomes_have_the_stated_moments() {
    let response = "{rate: 1.6, quadratic: 0.05, threshold: {at: 6, jump: 5}, shared_influence: 2}";
    let outcomes = outcomes(response, &graph(RING, 3));
    let treated: Vec<bool> = (0..18).map(|node| [0, 3, 7, 8].contains(&node)).collect();

    let mut rng = stream(1);
    let draws: Vec<Vec<f64>> = (0..20_000).map(|_| outcomes.draw(&treated, &mut rng)).collect();

    for node in [0, 1, 2, 7] {
        let values: Vec<f64> = draws.iter().map(|draw| draw[node]).collect();
        let stated = outcomes.moments(node, &treated);
        assert_close(mean(&values), stated.mean, 0.025 * stated.variance.sqrt());
        assert_close(variance(&values) / stated.variance, 1.0, 0.07);
    }
}
