//! The process, and fits scored against it.

use super::{fit, simulate, stacked, three_groups};
use crate::data::Panel;
use crate::models::Sample;
use crate::models::grouped_nar::process::GroupedProcess;
use crate::numeric::describe::{dot, mean};
use crate::testing::{self, assert_close, drawn_network, estimate, topics};

#[test]
fn the_process_has_the_coefficients_and_noise_that_it_is_given() {
    let groups = "groups: [{share: 1, intercept: 2, network: [0.2, -0.1], momentum: [0.3, 0.2], covariates: [1, -1], noise_sd: 2}]";
    let Sample { data, truth } = simulate(30, &format!("periods: 600, noise_correlation: 0.3, {groups}"));
    let mut fit = fit(
        &data,
        "formula: value ~ x1 + x2, groups: 1, network_lags: 2, momentum_lags: 2, std_errors: by_period",
    );
    truth.score(&data, &mut fit);
    let truths: Vec<f64> = fit.terms.iter().map(|term| term.truth).collect();
    assert_eq!(truths, [2.0, 0.2, -0.1, 0.3, 0.2, 1.0, -1.0, 4.0, 1.0]);
    fit.terms[..8].iter().for_each(|term| assert_close(term.estimate, term.truth, 3.5 * term.std_error));
    assert_close(fit.stats["residual_correlation"], 0.3, 0.04);
}

#[test]
fn bic_finds_the_groups_and_scoring_names_them_after_the_truth() {
    let Sample { data, truth } = three_groups(100, 100);
    let mut fit = fit(&data, "formula: value ~ x1");
    assert_eq!(fit.details["bic"].table.numbers("groups").unwrap(), [1.0, 2.0, 3.0, 4.0, 5.0]);
    assert_close(estimate(&fit, "share[1]"), 0.5, 0.02);
    assert!(topics(&fit).is_empty());
    truth.score(&data, &mut fit);
    assert_close(estimate(&fit, "share[1]"), 0.2, 0.02);
    assert!(fit.stats["misclassified"] < 0.03 && fit.stats["squared_error_momentum"] < 0.03f64.powi(2));
}

#[test]
fn the_fitted_rmse_is_the_gap_between_conditional_means() {
    let Sample { data, truth } = three_groups(20, 30);
    let mut fit = fit(&data, "formula: value ~ x1, groups: 1, momentum_lags: 2, holdout: 5");
    truth.score(&data, &mut fit);
    let ours: Vec<f64> = fit.terms[..5].iter().map(|term| term.estimate).collect();
    let truths = [
        (0..4, [0.0, 0.1, 0.3, 0.0, 1.0]),
        (4..10, [0.2, -0.3, 0.2, 0.0, -1.0]),
        (10..20, [0.5, 0.2, 0.7, 0.0, 0.0]),
    ];
    let mut gaps = Vec::new();
    for (nodes, truth) in truths {
        let rows = stacked(&data, nodes).into_iter().filter(|row| row.0 < 25);
        gaps.extend(rows.map(|(_, x, _)| (dot(&x, &ours) - dot(&x, &truth)).powi(2)));
    }
    assert_close(fit.stats["fitted_rmse"], mean(&gaps).sqrt(), 1e-10);
    assert!(fit.stats["misclassified"].is_nan());
}

#[test]
fn the_process_uses_a_given_covariate_and_given_noise() {
    let mut base = drawn_network("kind: lattice, rows: 1, columns: 2", 1);
    base.table.set("x1", vec![0.0, 1.0]);
    let periods = vec!["1".to_owned(), "2".to_owned(), "3".to_owned()];
    base.panel =
        Some(Panel { periods, values: [("e".to_owned(), vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0])].into() });

    let process =
        "periods: 2, burn_in: 1, noise: e, groups: [{share: 1, momentum: 0.5, covariates: 10, noise_sd: 2}]";
    let data = testing::simulate::<GroupedProcess>(process, base, 1).data;
    assert_eq!(data.table.numbers("x1").unwrap(), [0.0, 1.0]);
    // The period of burn-in has the values 2 and 14.
    assert_eq!(data.panel().unwrap().values["value"], [7.0, 25.0, 13.5, 34.5]);
}

#[test]
fn the_findings_give_each_groups_effects_and_every_term_has_a_label() {
    let fit = fit(&three_groups(100, 100).data, "formula: value ~ x1, describe: true");
    assert!(fit.findings[0].contains("the BIC puts the 100 nodes in 3 groups"));
    assert!(fit.findings[1].contains(&testing::term(&fit, "momentum[1]").in_words()));
    assert_eq!(fit.term_labels.len(), fit.terms.len());
    assert_eq!(fit.main_figure.as_deref(), Some("groups"));
    assert_eq!(fit.figures["values"].table.rows(), 100 * 100);
}
