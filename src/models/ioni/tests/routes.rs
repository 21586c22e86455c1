//! Approximate log-determinants against the dense one.

use std::sync::Arc;

use rand::RngExt;

use super::helpers::{fit, simulate};
use crate::data::Dataset;
use crate::models::Fit;
use crate::models::ioni::estimate::analyse;
use crate::models::ioni::link::Link;
use crate::models::ioni::output::present;
use crate::models::ioni::problem::Problem;
use crate::models::ioni::settings::Ioni;
use crate::models::ioni::weights::Weights;
use crate::network::Network;
use crate::numeric::describe::add_scaled;
use crate::numeric::log_det::{LogDet, Method, equilibrium};
use crate::numeric::random::normals;
use crate::numeric::sparse::Sparse;
use crate::system::parallel::RUN;
use crate::system::scope::Scope;
use crate::testing::{SHAPES, Shape, assert_close, awkward_network, settings, stream, warning};

const NODES: usize = 120;

/// Both indices' arguments have this mean. At 3 the model is nearly unstable.
fn draw(shape: Shape, level: f64, seed: u64) -> Dataset {
    let rng = &mut stream(seed);
    let network = awkward_network(shape, NODES, rng);
    let mut around_level = || -> Vec<f64> { normals(rng, NODES).iter().map(|draw| draw + level).collect() };
    let z = around_level();
    let v = around_level();

    let gamma = Link::Logit.at(z.clone()).value;
    let lambda = Link::Logit.at(v.clone()).value;
    let influence = network.row_standardised().map(|i, j, weight| gamma[i] * weight * lambda[j]);

    let x = normals(rng, NODES);
    let mut shocks = normals(rng, NODES);
    add_scaled(&mut shocks, 2.0, &x);

    let mut data = Dataset::from_network(network);
    data.table.set("y", equilibrium(&influence, &shocks).unwrap());
    data.table.set("x", x);
    data.table.set("z", z);
    data.table.set("v", v);
    data
}

fn fit_from(data: &Dataset, engine: impl FnOnce(Sparse) -> LogDet) -> Fit {
    fit_model_from("{formula: y ~ x, inward: z, outward: v, tests: false}", data, engine)
}

fn fit_model_from(model: &str, data: &Dataset, engine: impl FnOnce(Sparse) -> LogDet) -> Fit {
    let model: Ioni = settings(model);
    let mut problem = Problem::new(&model.specification(), data).unwrap();

    let engine = Arc::new(engine(problem.weights.engine.weights().clone()));
    problem.weights = Arc::new(Weights { engine, mutual_ties: problem.weights.mutual_ties.clone() });
    present(&model, data, &problem, &analyse(&model, &problem, false).unwrap(), false)
}

/// Starting from walks, with or without probes.
#[test]
fn every_route_is_near_the_dense_answer() {
    let cases = SHAPES.into_iter().flat_map(|shape| [(shape, 0.0), (shape, 3.0)]);
    let mut compared = [0, 0];
    let mut relative_errors = Vec::new();

    for ((shape, level), seed) in cases.zip(0..) {
        let data = draw(shape, level, seed);
        let dense = fit_from(&data, LogDet::dense);

        for blocks in [0, 1] {
            let fast = fit_from(&data, |weights| LogDet::from_walks(weights, blocks));
            let is_rough = warning(&fast, "rough log-determinant").is_some();
            assert!(!is_rough || blocks > 0);
            assert_eq!(dense.terms.len(), fast.terms.len());
            if is_rough || dense.terms.is_empty() {
                continue;
            }

            for (exact, term) in dense.terms.iter().zip(&fast.terms) {
                assert_close(term.estimate, exact.estimate, 0.01 * exact.std_error);
                relative_errors.push((term.std_error / exact.std_error - 1.0).abs());
            }
            compared[blocks] += 1;
        }
    }

    // Of 12 cases each. A fit that fails or warns has no numbers to hold to the dense ones.
    assert!(compared[0] >= 9 && compared[1] >= 4, "too few cases compared numbers: {compared:?}");

    // The engine estimates its error and does not bound it. Its one miss here is among the manual's limits.
    relative_errors.retain(|&error| error > 0.02);
    assert!(matches!(relative_errors[..], [] | [..0.021]), "{relative_errors:?}");
}

/// On a ring, the dense factorisation is dear enough to be sketched, and the sparse one is not.
#[test]
fn a_search_steered_by_sketches_ends_where_a_plain_one_does() {
    let nodes = 480;
    let ring = (1..=3).flat_map(|step| (0..nodes).map(move |node| (node, (node + step) % nodes)));
    let network = Network::from_edges(nodes as usize, ring.collect(), false);
    let data = simulate("eta: [1, 2, 3], alpha: [1.5, 0], beta: [1, 1, 0], noise_sd: 0.5", network, 1).data;

    let model = "{formula: y ~ x1 + x2, inward: z1 + z2, outward: v1 + v2, selection: bic, tests: false}";
    let plain = fit_model_from(model, &data, |weights| LogDet::new(weights, Method::Exact).unwrap());
    let steered = fit_model_from(model, &data, LogDet::dense);

    assert_eq!(plain.terms.len(), steered.terms.len());
    assert!(plain.term("alpha[z1]").is_some() && plain.term("beta[v1]").is_some());
    for (plain, steered) in plain.terms.iter().zip(&steered.terms) {
        assert_eq!(plain.name, steered.name);
        assert_close(steered.estimate, plain.estimate, 2e-4 * plain.std_error);
    }
}

#[test]
fn a_large_fit_has_the_same_bits_on_any_threads() {
    let nodes = RUN + 5000;
    let rng = &mut stream(1);
    let mut any_node = || rng.random_range(0..nodes as u32);
    let edges = Vec::from_iter((0..3 * nodes).map(|_| (any_node(), any_node())));
    let process = "eta: [1, 2, 3], alpha: [0.5], beta: [0, 1]";
    let data = simulate(process, Network::from_edges(nodes, edges, true), 1).data;

    let bytes = |threads| {
        let work = || Ok(fit("inward: z1, outward: v1", &data.clone()));
        let fit = Scope::default().enter(Some(threads), work).unwrap();
        assert!(fit.failure.is_none());
        postcard::to_allocvec(&fit).unwrap()
    };
    assert!(bytes(1) == bytes(3));
}
