//! Selection and the vote find the groups that were simulated.

use super::fixtures::{THREE_GROUPS, sample, scored, try_group};
use crate::data::Table;
use crate::models::predictor_groups::settings::Settings;
use crate::models::{Fit, Term};
use crate::testing::{assert_close, estimate, warning};

#[test]
fn voting_finds_the_groups_among_more_predictors_than_rows() {
    let sample =
        sample(&format!("rows: 300, predictors: 400, {THREE_GROUPS}, other_sd: {{uniform: [0.1, 0.9]}}"), 1);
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
    let sample = sample(&format!("rows: 200, predictors: 40, {THREE_GROUPS}"), 1);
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
    let sample = sample("rows: 400, predictors: 12, coefficients: [0.5, 3, -3, 0.5, 3]", 1);
    for all_rows in [true, false] {
        let yaml = format!("splits: 1, covariance: plugin, screen: {{correlation: 3, all_rows: {all_rows}}}");
        let fit = scored::<Settings>(&sample, &yaml);
        assert!(["x2", "x3", "x5"].iter().all(|name| fit.term(&format!("degree[{name}]")).is_some()));
        assert_eq!(fit.stats["missed"], 2.0);
    }
}

#[test]
fn factors_that_interact_form_the_first_group() {
    let mut data = sample("rows: 600, predictors: 5", 1).data;
    let signs = |name: &str| Vec::from_iter(data.table.numbers(name).unwrap().iter().map(|x| x.signum()));
    let x = ["x1", "x2", "x3", "x4", "x5"].map(signs);
    let noise = data.table.numbers("y").unwrap();
    let y = (0..600).map(|i| noise[i] + 1.5 * x[0][i] * x[1][i] + x[..4].iter().map(|x| x[i]).sum::<f64>());
    data.table = Table::default().with("y", Vec::from_iter(y));
    for (name, signs) in ["a", "b", "c", "d", "e"].into_iter().zip(x) {
        data.table.set(name, Vec::from_iter(signs.iter().map(f64::to_string)));
    }
    for covariance in ["bootstrap", "plugin"] {
        let fit = try_group(&data, &format!("splits: 3, resamples: 50, covariance: {covariance}")).unwrap();
        let groups =
            ["a", "b", "c", "d", "e"].map(|name| fit.term(&format!("group[{name}]")).map(|t| t.estimate));
        assert_eq!(groups, [Some(1.0), Some(1.0), Some(2.0), Some(2.0), None]);
    }
}

#[test]
fn scores_compare_groups_as_sets() {
    let sample = sample("rows: 5, predictors: 6, coefficients: [1, 1, 2, 2, -1]", 1);
    let groups = [("x1", 1.0), ("x2", 1.0), ("x3", 2.0), ("x4", 2.0), ("x6", 2.0)];
    let terms = groups.map(|(name, group)| Term::point(format!("group[{name}]"), group)).to_vec();
    let mut fit = Fit { terms, ..Fit::default() };
    sample.truth.score(&sample.data, &mut fit);
    let names =
        ["correct_1", "correct_2", "recovered", "spurious", "all_correct", "missed", "false_positives"];
    assert_eq!(names.map(|name| fit.stats[name]), [0.0, 1.0, 1.0, 1.0, 0.0, 1.0, 1.0]);
}

#[test]
fn starting_from_the_smallest_metric_finds_the_same_groups_in_reverse() {
    let sample = sample(&format!("rows: 300, {THREE_GROUPS}"), 1);
    let fit =
        scored::<Settings>(&sample, "selection: none, covariance: plugin, groups: 3, start_from: smallest");

    assert_eq!(fit.stats["all_correct"], 1.0);
    assert_eq!(["group[x4]", "group[x1]", "group[x7]"].map(|name| estimate(&fit, name)), [1.0, 2.0, 3.0]);
    assert!(fit.findings[1].starts_with("Group 1 is `x4`, `x5` and `x6` (partial correlations -0."));
}

#[test]
fn the_report_says_when_the_groups_change_with_the_split() {
    let model = "selection: given, covariance: plugin";
    let topic = "groups change with the split";

    let distinct = scored::<Settings>(&sample(&format!("rows: 300, {THREE_GROUPS}"), 1), model);
    assert_eq!(warning(&distinct, topic), None);
    assert!(distinct.findings[2].starts_with("The groups hold"));

    let evenly_spread = "rows: 200, coefficients: [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1]";
    let blurred = scored::<Settings>(&sample(evenly_spread, 1), model);
    assert!(warning(&blurred, topic).is_some() && blurred.stats["split_agreement"] < 2.0 / 3.0);
    assert!(blurred.findings[2].starts_with("The groups change with the split"));
}

#[test]
fn the_rows_of_fold_zero_alone_give_a_single_splits_metrics() {
    let data = sample(&format!("rows: 200, {THREE_GROUPS}"), 1).data;
    let split = try_group(&data, "splits: 1, folds: 4, covariance: plugin").unwrap();
    assert_eq!(split.stats["selected"], 9.0);

    let folds = split.per_node.numbers("fold").unwrap();
    let size = |wanted: f64| folds.iter().filter(|&&fold| fold == wanted).count();
    assert_eq!([0.0, 1.0, 2.0, 3.0, 4.0].map(size), [100, 25, 25, 25, 25]);

    let mut half = sample("rows: 100, predictors: 9", 1).data;
    for name in ["y", "x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8", "x9"] {
        let rows = data.table.numbers(name).unwrap().iter().zip(folds);
        half.table.set(name, Vec::from_iter(rows.filter(|(_, fold)| **fold == 0.0).map(|(&value, _)| value)));
    }

    let refitted = try_group(&half, "selection: none, covariance: plugin").unwrap();
    assert_close(estimate(&refitted, "degree[x1]"), estimate(&split, "degree[x1]"), 1e-10);
}
