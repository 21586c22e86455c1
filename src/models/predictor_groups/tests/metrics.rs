//! The metrics and their covariance against NumPy, each other and simulation.

use serde::Deserialize;

use super::fixtures::{fixture, sample, scored, try_group, with_formula};
use crate::models::predictor_groups::estimate::Grouping;
use crate::models::predictor_groups::predictors::Predictors;
use crate::models::predictor_groups::settings::Settings;
use crate::testing::{assert_close, estimate, settings, stream, term};

#[test]
fn metrics_covariances_and_groups_match_numpy() {
    #[derive(Deserialize)]
    struct Case {
        settings: String,
        values: Vec<f64>,
        covariance: Vec<f64>,
        groups: Vec<usize>,
        chosen: usize,
    }
    let json = include_str!("../../../../tests/fixtures/predictor_groups/metrics.json");
    for case in serde_json::from_str::<Vec<Case>>(json).unwrap() {
        let yaml = format!("selection: none, {}", case.settings);
        let model: Settings = settings(&with_formula(&format!("{yaml}, groups: 3")));
        let predictors = Predictors::of(&fixture(), &model.formula, model.weight).unwrap();
        let grouping = Grouping::estimate(&model, &predictors, false, &mut stream(1)).unwrap();

        let estimates = grouping.network.unwrap().estimates(model.metric);
        for (k, expected) in case.covariance.iter().enumerate() {
            assert_close(estimates.values[k % 6], case.values[k % 6], 1e-9);
            assert_close(estimates.covariance[(k / 6, k % 6)], *expected, 1e-9);
        }

        let groups = grouping.groups.into_values().map(|group| group.unwrap_or(0));
        assert_eq!(Vec::from_iter(groups), case.groups, "{yaml}");
        assert_eq!(try_group(&fixture(), &yaml).unwrap().stats["groups"], case.chosen as f64, "{yaml}");
    }
}

#[test]
fn the_bootstrap_approaches_the_plug_in_formula() {
    let sample = sample("rows: 600, coefficients: [0.6, 0.3, -0.5], within: 0.4, between: 0.4", 1);
    for network in ["weight: f2", "weight: f1", "score: coefficient"] {
        let [bootstrap, plugin] = ["bootstrap", "plugin"].map(|method| {
            scored::<Settings>(&sample, &format!("selection: none, {network}, covariance: {method}"))
        });
        for (a, b) in bootstrap.terms.iter().zip(&plugin.terms).take(4) {
            assert_close(a.std_error / b.std_error, 1.0, 0.1);
        }
    }
}

#[test]
fn intervals_cover_the_population_metrics() {
    let process = "rows: 200, coefficients: [1, 1, -1, 0.5], within: 0.5, between: 0.2";
    let mut covered = [0.0; 4];
    for seed in 0..200 {
        let fit = scored::<Settings>(
            &sample(process, seed),
            "selection: none, covariance: plugin, metric: clustering",
        );
        for (share, name) in
            covered.iter_mut().zip(["degree[x3]", "clustering[x1]", "mean_degree", "partial_correlation[x3]"])
        {
            let term = fit.term(name).unwrap();
            *share += f64::from((term.conf_low..term.conf_high).contains(&term.truth)) / 200.0;
        }
    }
    covered.iter().for_each(|&share| assert_close(share, 0.94, 0.05));
}

#[test]
fn the_true_mean_degree_is_the_one_the_paper_prints() {
    let sample =
        sample("rows: 50, coefficients: [1, 1, 1, 1, 1, 1, 1, 2, 2, 2], score: partial_correlation", 1);
    let fit = scored::<Settings>(&sample, "selection: none, covariance: plugin");
    assert_close(fit.term("mean_degree").unwrap().truth, 9.748, 5e-4);
}

#[test]
fn the_small_sample_correction_widens_errors_by_its_factor() {
    let [plain, corrected] = [false, true].map(|small_sample| {
        try_group(&fixture(), &format!("selection: none, small_sample: {small_sample}")).unwrap()
    });
    for name in ["degree[x1]", "mean_degree"] {
        assert_eq!(estimate(&corrected, name), estimate(&plain, name));
        let ratio = term(&corrected, name).std_error / term(&plain, name).std_error;
        assert_close(ratio, f64::sqrt(60.0 / 53.0), 1e-12);
    }
}

#[test]
fn the_standardised_degree_is_the_mean_weight_of_a_nodes_edges() {
    let sample = sample("rows: 80, coefficients: [1, 2, -1, 0.5]", 1);
    let fit = scored::<Settings>(&sample, "selection: none, covariance: plugin, metric: standardised_degree");

    let degree = term(&fit, "degree[x2]");
    let standardised = term(&fit, "standardised_degree[x2]");
    assert_close(standardised.estimate, degree.estimate / 3.0, 1e-12);
    assert_close(standardised.std_error, degree.std_error / 3.0, 1e-12);
    assert_close(standardised.truth, degree.truth / 3.0, 1e-12);
}

/// The figures are from R: `cor` of the residuals of `lm`, and `summary(lm(y ~ .))`.
#[test]
fn partial_correlations_have_their_sign_and_match_r() {
    let fit = try_group(&fixture(), "selection: none, covariance: plugin, score: coefficient").unwrap();
    for (name, correlation, statistic, low) in
        [("x2", 0.5306846081, 4.558260803, 0.3088734547), ("x3", -0.7675273411, -8.716914337, -0.8580964791)]
    {
        let found = term(&fit, &format!("partial_correlation[{name}]"));
        assert_close(found.estimate, correlation, 1e-9);
        assert_close(found.statistic, statistic, 1e-8);
        assert_close(found.conf_low, low, 1e-9);
    }
}
