//! Approximate log-determinants against the dense one.

use std::sync::Arc;

use super::helpers::simulate;
use crate::data::Dataset;
use crate::models::Fit;
use crate::models::sar::estimate::estimate_from;
use crate::models::sar::output::present;
use crate::models::sar::problem::Problem;
use crate::numeric::log_det::LogDet;
use crate::numeric::sparse::Sparse;
use crate::testing::{SHAPES, assert_close, awkward_network, settings, stream, warning};

fn fit_from(data: &Dataset, engine: impl FnOnce(Sparse) -> LogDet) -> Fit {
    let model = settings("formula: y ~ x1");
    let problem = Problem::new(&model, data).unwrap();
    let engine = Arc::new(engine(problem.weights.matrix().clone()));
    present(&model, data, &problem, estimate_from(&model, &problem, engine, true).unwrap(), true)
}

/// Starting from walks, with or without probes, even where they are a poor choice.
#[test]
fn every_route_is_near_the_dense_answer() {
    let cases = SHAPES.into_iter().cycle().zip([-0.6, 0.2, 0.5, 0.8, 0.97].into_iter().cycle());
    let mut compared = [0, 0];

    for ((shape, rho), seed) in cases.zip(0..12) {
        let network = awkward_network(shape, 120, &mut stream(seed));
        let data = simulate(&format!("rho: {rho}, coefficients: [0.5]"), network, seed).data;
        let dense = fit_from(&data, LogDet::dense);

        for blocks in [0, 1] {
            let fast = fit_from(&data, |weights| LogDet::from_walks(weights, blocks));
            assert_eq!(dense.terms.len(), fast.terms.len());
            if warning(&fast, "rough log-determinant").is_some() {
                continue;
            }

            for (exact, term) in dense.terms.iter().zip(&fast.terms) {
                assert_close(term.estimate, exact.estimate, 0.01 * exact.std_error);
                assert_close(term.std_error, exact.std_error, 0.02 * exact.std_error);
            }
            compared[blocks] += 1;
        }
    }

    // A start with probes rules out a factorisation, so on so few nodes it often stays rough, and says so.
    assert!(compared[0] == 12 && compared[1] >= 3, "too few cases compared numbers: {compared:?}");
}
