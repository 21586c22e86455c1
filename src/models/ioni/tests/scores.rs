//! The process, and its scores of a fit.

use super::helpers::{fit, simulate};
use crate::testing::{Shape, assert_close, awkward_network, stream};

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
