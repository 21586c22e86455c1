//! The models that serve the paper's comparisons.

use super::fixtures::{THREE_GROUPS, sample, scored};
use crate::models::predictor_groups::settings::{MomentCovariance, Unsupervised};

#[test]
fn baselines_find_correlated_blocks() {
    let sample = sample(&format!("rows: 100, {THREE_GROUPS}, within: 0.6"), 1);
    for method in ["k_means", "spectral"] {
        let correct =
            |groups| scored::<Unsupervised>(&sample, &format!("method: {method}, groups: {groups}"));
        assert_eq!([correct(3).stats["all_correct"], correct(2).stats["all_correct"]], [1.0, 0.0]);
    }
}

#[test]
fn moment_covariances_approach_the_normal_formula() {
    let sample = sample("rows: 3000, coefficients: [1, 1], within: 0.5", 1);
    for covariance in ["plugin", "bootstrap"] {
        let fit = scored::<MomentCovariance>(&sample, &format!("covariance: {covariance}"));
        // The true matrices have norms of 4.8 and 8.5.
        assert!(fit.stats["covariance_error"] < 0.7 && fit.stats["precision_error"] < 1.3, "{:?}", fit.stats);
    }
}
