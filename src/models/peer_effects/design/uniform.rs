//! Complete and Bernoulli randomisation. They ignore the network, so a node's number of treated
//! neighbours is hypergeometric or binomial.

use rand::RngExt;
use rand::seq::index;
use statrs::function::factorial::ln_binomial;

use crate::models::peer_effects::exposure::Condition;
use crate::models::peer_effects::graph::Graph;
use crate::numeric::random::Stream;

pub fn complete(nodes: usize, treated: usize, rng: &mut Stream) -> Vec<bool> {
    let mut assignment = vec![false; nodes];
    for node in index::sample(rng, nodes, treated) {
        assignment[node] = true;
    }
    assignment
}

pub fn bernoulli(nodes: usize, probability: f64, rng: &mut Stream) -> Vec<bool> {
    (0..nodes).map(|_| rng.random_bool(probability)).collect()
}

pub fn complete_probabilities(graph: &Graph, treated: usize) -> Vec<[f64; 3]> {
    let all_ways = log_ways(graph.nodes(), treated);
    probabilities(graph, |fixed, chosen| match treated.checked_sub(chosen) {
        Some(elsewhere) => log_ways(graph.nodes() - fixed, elsewhere) - all_ways,
        None => f64::NEG_INFINITY,
    })
}

pub fn bernoulli_probabilities(graph: &Graph, probability: f64) -> Vec<[f64; 3]> {
    let log_treated = probability.ln();
    let log_untreated = (-probability).ln_1p();
    probabilities(graph, |fixed, chosen| {
        chosen as f64 * log_treated + (fixed - chosen) as f64 * log_untreated
    })
}

/// `log_pattern(fixed, chosen)` is the log probability that, of `fixed` given nodes, just `chosen` given
/// ones are treated.
fn probabilities(graph: &Graph, log_pattern: impl Fn(usize, usize) -> f64) -> Vec<[f64; 3]> {
    let of_node = |node| {
        let degree = graph.degree(node);
        let with_node = degree + 1;

        let mut probabilities = [0.0; 3];
        probabilities[Condition::NonExposed as usize] = log_pattern(with_node, 0).exp();
        probabilities[Condition::TreatedAlone as usize] = log_pattern(with_node, 1).exp();
        if graph.is_eligible(node) {
            let log_exposed = log_ways(degree, graph.k) + log_pattern(with_node, graph.k);
            probabilities[Condition::Exposed as usize] = log_exposed.exp();
        }
        probabilities
    };
    (0..graph.nodes()).map(of_node).collect()
}

fn log_ways(items: usize, chosen: usize) -> f64 {
    ln_binomial(items as u64, chosen as u64)
}
