//! The process, and its scores of a fit.

use super::helpers::{fit, simulate};
use crate::data::Dataset;
use crate::models::ioni::process::Influence;
use crate::testing::{self, Shape, assert_close, awkward_network, stream};

#[test]
fn the_process_scores_a_selection() {
    let network = awkward_network(Shape::Directed, 300, &mut stream(1));
    let sample = simulate("{eta: [1, 2, 3], alpha: [1, 0], beta: [1, 1, 0], noise_sd: 0.1}", network, 1);
    let mut fit = fit("inward: z1 + z2, outward: v1, tests: false", &sample.data);
    sample.truth.score(&sample.data, &mut fit);
    assert!(fit.terms.iter().all(|term| (term.estimate - term.truth).abs() < 4.0 * term.std_error));
    let scores =
        ["alpha_exact", "alpha_tpr", "alpha_fpr", "beta_exact", "beta_fpr"].map(|name| fit.stats[name]);
    assert_eq!(scores, [0.0, 1.0, 1.0, 1.0, 0.0]);
    assert_close(fit.stats["gamma_mean_error"], 0.0, 0.01);
}

#[test]
fn given_columns_and_errors_take_the_place_of_draws() {
    let mut base = Dataset::from_network(awkward_network(Shape::Directed, 50, &mut stream(1)));
    let given: Vec<f64> = (0..50).map(|node| f64::from(node % 2)).collect();
    base.table.set("z1", given.clone());
    base.table.set("e", vec![0.25; 50]);

    // With lambda at zero, the response is its own shock.
    let process = "eta: [1, 2], alpha: [1], beta: [-60], overlap: true, noise: e, noise_sd: 2";
    let data = testing::simulate::<Influence>(process, base, 1).data;
    assert_eq!(data.table.numbers("x1").unwrap(), given);
    for (y, x) in data.table.numbers("y").unwrap().iter().zip(&given) {
        assert_close(*y, 1.5 + 2.0 * x, 1e-12);
    }
}
