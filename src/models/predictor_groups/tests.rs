//! The family as a study uses it.

use serde::Deserialize;

use super::moments::MomentCovariance;
use super::process::LinearModel;
use super::unsupervised::Unsupervised;
use super::*;
use crate::data::Table;
use crate::models::{Process, Sample, Term};
use crate::testing::{assert_close, settings, stream};

const THREE_GROUPS: &str = "coefficients: [1, 1, 1, -1, -1, -1, 3, 3, 3]";

fn fixture() -> Dataset {
    let mut lines = include_str!("../../../tests/fixtures/predictor_groups/sample.csv").lines();
    let names = lines.next().unwrap().split(',');
    let rows: Vec<Vec<f64>> =
        lines.map(|line| line.split(',').map(|x| x.parse().unwrap()).collect()).collect();
    let mut table = Table::default();
    names.enumerate().for_each(|(j, name)| table.set(name, Vec::from_iter(rows.iter().map(|row| row[j]))));
    Dataset { table, ..Dataset::default() }
}

fn simulate(process: &str, seed: u64) -> Sample {
    let process: LinearModel = settings(&format!("{{{process}}}"));
    process.check().unwrap();
    process.simulate(Dataset::default(), &mut stream(seed)).unwrap()
}

fn read<M: serde::de::DeserializeOwned>(yaml: &str) -> M {
    let formula = if yaml.contains("formula") { "" } else { "formula: y ~ ., " };
    settings(&format!("{{{formula}{yaml}}}"))
}

fn try_fit(data: &Dataset, yaml: &str) -> Result<Fit> {
    let model: Settings = read(yaml);
    model.check().and_then(|()| model.fit(data, &mut Context::for_test(1)))
}

fn scored<M: Model + serde::de::DeserializeOwned>(sample: &Sample, yaml: &str) -> Fit {
    let mut fit = read::<M>(yaml).fit(&sample.data, &mut Context::for_test(1)).unwrap();
    sample.truth.score(&sample.data, &mut fit);
    fit
}

fn warning<'a>(fit: &'a Fit, topic: &str) -> &'a str {
    &fit.warnings.iter().find(|warning| warning.topic == topic).expect(topic).text
}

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
    let json = include_str!("../../../tests/fixtures/predictor_groups/metrics.json");
    for case in serde_json::from_str::<Vec<Case>>(json).unwrap() {
        let yaml = format!("selection: none, {}", case.settings);
        let model: Settings = read(&format!("{yaml}, groups: 3"));
        let predictors = Predictors::of(&fixture(), &model.formula, model.weight).unwrap();
        let outcome = splits::run(&model, &predictors, &mut stream(1)).unwrap();
        let estimates = outcome.network.unwrap().estimates(model.metric);
        for (k, expected) in case.covariance.iter().enumerate() {
            assert_close(estimates.values[k % 6], case.values[k % 6], 1e-9);
            assert_close(estimates.covariance[(k / 6, k % 6)], *expected, 1e-9);
        }
        assert_eq!(Vec::from_iter(outcome.groups.into_values()), case.groups, "{yaml}");
        assert_eq!(try_fit(&fixture(), &yaml).unwrap().stats["groups"], case.chosen as f64, "{yaml}");
    }
}

#[test]
fn the_bootstrap_approaches_the_plug_in_formula() {
    let sample = simulate("rows: 600, coefficients: [0.6, 0.3, -0.5], within: 0.4, between: 0.4", 1);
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
    let mut covered = [0.0; 3];
    for seed in 0..200 {
        let fit = scored::<Settings>(
            &simulate(process, seed),
            "selection: none, covariance: plugin, metric: clustering",
        );
        for (share, name) in covered.iter_mut().zip(["degree[x3]", "clustering[x1]", "mean_degree"]) {
            let term = fit.term(name).unwrap();
            *share += f64::from((term.conf_low..term.conf_high).contains(&term.truth)) / 200.0;
        }
    }
    covered.iter().for_each(|&share| assert_close(share, 0.94, 0.05));
}

#[test]
fn the_true_mean_degree_is_the_one_the_paper_prints() {
    let sample =
        simulate("rows: 50, coefficients: [1, 1, 1, 1, 1, 1, 1, 2, 2, 2], score: partial_correlation", 1);
    let fit = scored::<Settings>(&sample, "selection: none, covariance: plugin");
    assert_close(fit.term("mean_degree").unwrap().truth, 9.748, 5e-4);
}

#[test]
fn voting_finds_the_groups_among_more_predictors_than_rows() {
    let sample = simulate(
        &format!("rows: 300, predictors: 400, {THREE_GROUPS}, other_sd: {{uniform: [0.1, 0.9]}}"),
        1,
    );
    for selection in ["scad", "mcp"] {
        let yaml = format!(
            "selection: {selection}, splits: 5, folds: 3, covariance: plugin, screen: {{variance: 40}}"
        );
        let fit = scored::<Settings>(&sample, &yaml);
        assert_eq!((fit.stats["all_correct"], fit.stats["groups"]), (1.0, 3.0), "{selection}");
        assert_eq!(fit.term("group[x7]").unwrap().estimate, 1.0);
        assert_eq!(fit.details["votes"].table.numbers("selected").unwrap()[..9], [1.0; 9]);
        assert_eq!(fit.figures["network"].links.len(), 36);
    }
}

#[test]
fn pruning_keeps_false_positives_from_displacing_the_last_group() {
    let sample = simulate(&format!("rows: 200, predictors: 40, {THREE_GROUPS}"), 1);
    let last_group_found = |prune: bool| {
        let yaml = format!(
            "selection: lasso, t_tests: plain, alpha: 0.1, folds: 3, groups: 3, covariance: plugin, threshold: 0.8, prune: {prune}"
        );
        scored::<Settings>(&sample, &yaml).stats["correct_3"]
    };
    assert_eq!([last_group_found(true), last_group_found(false)], [1.0, 0.0]);
}

#[test]
fn the_correlation_screen_keeps_the_strongest_of_either_sign() {
    let sample = simulate("rows: 400, predictors: 12, coefficients: [0.5, 3, -3, 0.5, 3]", 1);
    for all_rows in [true, false] {
        let yaml = format!("splits: 1, covariance: plugin, screen: {{correlation: 3, all_rows: {all_rows}}}");
        let fit = scored::<Settings>(&sample, &yaml);
        assert!(["x2", "x3", "x5"].iter().all(|name| fit.term(&format!("degree[{name}]")).is_some()));
        assert_eq!(fit.stats["missed"], 2.0);
    }
}

#[test]
fn factors_that_interact_form_the_first_group() {
    let mut data = simulate("rows: 600, predictors: 5", 1).data;
    let signs = |name: &str| Vec::from_iter(data.table.numbers(name).unwrap().iter().map(|x| x.signum()));
    let x = ["x1", "x2", "x3", "x4", "x5"].map(signs);
    let noise = data.table.numbers("y").unwrap();
    let y = (0..600).map(|i| noise[i] + 1.5 * x[0][i] * x[1][i] + x[..4].iter().map(|x| x[i]).sum::<f64>());
    data.table = Table::default().with("y", Vec::from_iter(y));
    for (name, signs) in ["a", "b", "c", "d", "e"].into_iter().zip(x) {
        data.table.set(name, Vec::from_iter(signs.iter().map(f64::to_string)));
    }
    for covariance in ["bootstrap", "plugin"] {
        let fit = try_fit(&data, &format!("splits: 3, resamples: 50, covariance: {covariance}")).unwrap();
        let groups =
            ["a", "b", "c", "d", "e"].map(|name| fit.term(&format!("group[{name}]")).map(|t| t.estimate));
        assert_eq!(groups, [Some(1.0), Some(1.0), Some(2.0), Some(2.0), None]);
    }
}

#[test]
fn baselines_find_correlated_blocks() {
    let sample = simulate(&format!("rows: 100, {THREE_GROUPS}, within: 0.6"), 1);
    for method in ["k_means", "spectral"] {
        let correct =
            |groups| scored::<Unsupervised>(&sample, &format!("method: {method}, groups: {groups}"));
        assert_eq!([correct(3).stats["all_correct"], correct(2).stats["all_correct"]], [1.0, 0.0]);
    }
}

#[test]
fn moment_covariances_approach_the_normal_formula() {
    let sample = simulate("rows: 3000, coefficients: [1, 1], within: 0.5", 1);
    for covariance in ["plugin", "bootstrap"] {
        let fit = scored::<MomentCovariance>(&sample, &format!("covariance: {covariance}"));
        // The true matrices have norms of 4.8 and 8.5.
        assert!(fit.stats["covariance_error"] < 0.7 && fit.stats["precision_error"] < 1.3, "{:?}", fit.stats);
    }
}

#[test]
fn scores_compare_groups_as_sets() {
    let sample = simulate("rows: 5, predictors: 6, coefficients: [1, 1, 2, 2, -1]", 1);
    let groups = [("x1", 1.0), ("x2", 1.0), ("x3", 2.0), ("x4", 2.0), ("x6", 2.0)];
    let terms = groups.map(|(name, group)| Term::point(format!("group[{name}]"), group)).to_vec();
    let mut fit = Fit { terms, ..Fit::default() };
    sample.truth.score(&sample.data, &mut fit);
    let names =
        ["correct_1", "correct_2", "recovered", "spurious", "all_correct", "missed", "false_positives"];
    assert_eq!(names.map(|name| fit.stats[name]), [0.0, 1.0, 1.0, 1.0, 0.0, 1.0, 1.0]);
}

#[test]
fn too_few_selected_predictors_are_explained_and_not_a_failure() {
    let fit =
        scored::<Settings>(&simulate("rows: 100, predictors: 5, coefficients: [2, -2]", 1), "splits: 3");
    assert!(warning(&fit, "fewer than three predictors").starts_with("Selection kept 2 predictors."));
    assert_eq!((fit.stats["groups"], fit.stats["all_correct"], fit.failure), (0.0, 0.0, None));
}

#[test]
fn selection_sets_constant_and_collinear_columns_aside() {
    let fit = try_fit(&fixture(), "formula: y ~ . + I(2 * x1) + I(0 * x1 + 0.1), splits: 2, resamples: 20")
        .unwrap();
    assert!(warning(&fit, "constant predictors").contains("`I(0 * x1 + 0.1)`"));
    assert!(warning(&fit, "collinear predictors").starts_with("`I(2 * x1)` is a linear combination of `x1`"));
}

#[test]
fn what_cannot_be_fitted_is_explained() {
    for (yaml, expected) in [
        ("formula: y ~ x1 + x2", "has 2 predictors, and at least 3"),
        ("formula: y ~ 1", "has 0 predictors"),
        (
            "formula: y ~ . + I(0 * x1 + 0.1), selection: none",
            "a constant cannot be grouped: `I(0 * x1 + 0.1)`",
        ),
        ("formula: y ~ . + I(x1 - x2 + 1), selection: none", "linear combination of `x1` and `x2`"),
        ("formula: I(x1 + x2) ~ x1 + x2 + x3, selection: none", "fit the response exactly"),
        ("formula: I(0 * y) ~ .", "is constant"),
        ("formula: I(9 * y) ~ ., selection: none, score: coefficient, weight: f1", "between -1 and 1"),
        ("formula: y ~ .^6, selection: none", "the data have 60 rows, and at least 65"),
        ("formula: y ~ .^3, selection: none", "undefined in"),
        ("formula: y ~ . + I(1e200 * x1^2)", "too extreme"),
        ("folds: 31", "at least 62"),
        ("weight: interaction", "`x1` is not one"),
        ("selection: none, splits: 5", "has no effect"),
        ("covariance: homoscedastic", "only with `score: coefficient`"),
    ] {
        let message = try_fit(&fixture(), yaml).expect_err(yaml).to_string();
        assert!(message.contains(expected), "{yaml}: {message}");
    }
}
