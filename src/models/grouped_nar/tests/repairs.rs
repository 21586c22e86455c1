//! Node levels, short panels and nodes that follow nobody: the warnings, and what they advise.

use faer::Mat;

use super::{THREE_GROUPS, fit, germany, simulate, three_groups, values};
use crate::data::Dataset;
use crate::models::grouped_nar::estimate::node_effects::remaining_bias;
use crate::models::grouped_nar::process::GroupedProcess;
use crate::models::grouped_nar::settings::GroupedNar;
use crate::models::{Fit, Term};
use crate::numeric::describe::{dot, mean};
use crate::numeric::least_squares::LeastSquares;
use crate::testing::{assert_close, drawn_network, estimate, replicates, term, topics, try_fit, warning};

/// The covariate is a level of each node's own to a fit that leaves it out.
const WITH_LEVELS: &str = "groups: [{share: 1, network: 0.2, momentum: 0.3, covariates: 0.5}]";

fn followers(nodes: usize) -> Dataset {
    drawn_network(&format!("kind: power_law, nodes: {nodes}, exponent: 2.5, followees_if_none: 3"), 1)
}

fn fits(process: &str, model: &str, count: u64) -> Vec<Fit> {
    replicates::<GroupedProcess, GroupedNar>(process, model, &followers(200), count)
}

/// Of the terms whose names start so.
fn coverage(fits: &[Fit], start: &str) -> f64 {
    let terms = fits.iter().flat_map(|fit| &fit.terms).filter(|term| term.name.starts_with(start));
    let covers = |term: &Term| f64::from((term.conf_low..term.conf_high).contains(&term.truth));
    mean(&terms.map(covers).collect::<Vec<_>>())
}

fn warned(fits: &[Fit], topic: &str) -> f64 {
    mean(&fits.iter().map(|fit| f64::from(topics(fit).contains(&topic))).collect::<Vec<_>>())
}

#[test]
fn node_levels_get_a_warning_and_node_effects_repair_them() {
    let process = format!("periods: 27, {WITH_LEVELS}");
    let plain = fits(&process, "groups: 1", 50);
    assert!(coverage(&plain, "momentum") < 0.05);
    assert_eq!(warned(&plain, "node levels"), 1.0);
    assert!(warning(&plain[0], "node levels").unwrap().ends_with("Set `node_effects: true`."));

    let repaired = fits(&process, "groups: 1, node_effects: true", 200);
    for name in ["network", "momentum", "sigma2"] {
        assert_close(coverage(&repaired, name), 0.95, 0.045);
    }
    assert!(repaired.iter().all(|fit| fit.warnings.is_empty()));

    let explained = fits(&process, "formula: value ~ x1, groups: 1", 100);
    assert!(warned(&explained, "node levels") <= 0.02);
}

/// Least squares with a dummy for each node, on the transitions into `periods`.
fn slopes_with_dummies(data: &Dataset, periods: std::ops::Range<usize>) -> Vec<f64> {
    let nodes = data.nodes();
    let panel: Vec<&[f64]> = data.panel().unwrap().values["value"].chunks(nodes).collect();
    let weights = data.network().unwrap().row_standardised();

    let cells: Vec<(usize, usize)> = periods.flat_map(|t| (0..nodes).map(move |node| (t, node))).collect();
    let x = Mat::from_fn(cells.len(), nodes + 2, |row, column| {
        let (t, node) = cells[row];
        match column {
            0 => weights.row_times(node, panel[t - 1]),
            1 => panel[t - 1][node],
            _ => f64::from(column - 2 == node),
        }
    });
    let y: Vec<f64> = cells.iter().map(|&(t, node)| panel[t][node]).collect();
    LeastSquares::from_design(x.as_ref()).unwrap().regress(&x, &y).coefficients[..2].to_vec()
}

#[test]
fn node_effects_are_the_jackknife_of_regressions_with_dummies() {
    let data = simulate(15, &format!("periods: 12, {WITH_LEVELS}")).data;
    let fit = fit(&data, "groups: 1, node_effects: true");

    let slopes = [1..12, 1..6, 6..12].map(|periods| slopes_with_dummies(&data, periods));
    for (at, name) in ["network[1]", "momentum[1]"].into_iter().enumerate() {
        let expected = dot(&[2.0, -5.0 / 11.0, -6.0 / 11.0], &slopes.each_ref().map(|slopes| slopes[at]));
        assert_close(estimate(&fit, name), expected, 1e-10);
    }
}

#[test]
fn node_effects_make_the_slopes_free_of_each_nodes_origin() {
    let mut data = three_groups(30, 60).data;
    let models =
        ["", ", std_errors: by_period"].map(|errors| format!("groups: 2, node_effects: true{errors}"));
    let before = models.each_ref().map(|model| fit(&data.clone(), model));
    for (cell, value) in values(&mut data).iter_mut().enumerate() {
        *value += (cell % 30) as f64;
    }

    for (model, before) in models.iter().zip(before) {
        let after = fit(&data, model);
        for name in ["network[1]", "momentum[2]"] {
            assert_close(estimate(&after, name), estimate(&before, name), 1e-6);
            assert_close(term(&after, name).std_error, term(&before, name).std_error, 1e-6);
        }
    }
}

#[test]
fn modelling_the_first_period_lifts_the_coverage_of_a_short_panel() {
    let process = "periods: 10, groups: [
        {share: 0.4, network: 0.1, momentum: 0.3}, {share: 0.6, intercept: 0.5, network: 0.2, momentum: 0.7}]";
    let plain = fits(process, "groups: 2, starts: 2", 150);
    let modelled = fits(process, "groups: 2, starts: 2, first_period: modelled", 150);

    assert!(coverage(&plain, "momentum") < 0.8);
    assert!(coverage(&modelled, "momentum") > 0.87);
    let misclassified =
        |fits: &[Fit]| mean(&fits.iter().map(|fit| fit.stats["misclassified"]).collect::<Vec<_>>());
    assert!(misclassified(&modelled) < misclassified(&plain));

    let advises = |fit: &Fit| warning(fit, "few periods").is_some_and(|text| text.contains("first_period"));
    assert!(plain.iter().any(advises) && !modelled.iter().any(advises));
}

#[test]
fn a_large_short_panel_is_told_how_far_its_first_period_moves_a_slope() {
    let groups = "groups: [{share: 0.4, momentum: 0.3}, {share: 0.6, intercept: 0.6, momentum: 0.7}]";
    let process = format!("periods: 10, {groups}");
    let fits =
        replicates::<GroupedProcess, GroupedNar>(&process, "groups: 2, starts: 2", &followers(1500), 10);
    let names_the_shift =
        |fit: &Fit| warning(fit, "few periods").is_some_and(|text| text.contains("Modelling them moves"));

    assert!(fits.iter().all(names_the_shift));
}

#[test]
fn the_bias_that_the_jackknife_leaves_is_that_of_a_large_panel() {
    for (periods, momentum) in [(5, 0.3), (6, 0.7), (10, 0.7)] {
        let process = format!("periods: {periods}, groups: [{{share: 1, momentum: {momentum}}}]");
        let model = "groups: 1, network_lags: 0, node_effects: true";
        let fits = replicates::<GroupedProcess, GroupedNar>(&process, model, &followers(5000), 20);

        let estimates: Vec<f64> = fits.iter().map(|fit| estimate(fit, "momentum[1]")).collect();
        assert_close((mean(&estimates) - momentum).abs(), remaining_bias(momentum, periods - 1), 0.01);
    }
}

#[test]
fn errors_by_period_are_neither_advised_nor_trusted_with_few_periods() {
    let plain = fit(&germany(), "groups: 1, periods: {to: 20}");
    assert!(!warning(&plain, "correlated noise").unwrap().contains("by_period"));

    let clustered = fit(&germany(), "groups: 1, periods: {to: 4}, std_errors: by_period");
    assert!(warning(&clustered, "few periods").unwrap().contains("rests here on 3"));

    let long = fit(&germany(), "groups: 1, std_errors: by_period");
    assert!(warning(&long, "few periods").is_none());
}

#[test]
fn nodes_that_follow_nobody_get_a_warning_whose_advice_frees_the_origin() {
    let network = drawn_network("kind: erdos_renyi, nodes: 200, probability: 0.008", 1);
    let process = "periods: 30, groups: [{share: 1, network: 0.4, momentum: 0.2}]";
    let data = crate::testing::simulate::<GroupedProcess>(process, network, 1).data;
    assert!(fit(&data, "groups: 1").warnings.is_empty());

    let shifted = fit(&data, "formula: I(value + 10) ~ 1, groups: 1");
    assert!(estimate(&shifted, "network[1]") < 0.1);
    assert!(warning(&shifted, "nodes that follow nobody").unwrap().contains("`I(out_degree == 0)`"));

    let marked = ["value", "I(value + 10)"]
        .map(|response| fit(&data, &format!("formula: {response} ~ I(out_degree == 0), groups: 1")));
    assert_close(estimate(&marked[1], "network[1]"), estimate(&marked[0], "network[1]"), 1e-9);
    assert!(marked[1].warnings.is_empty());
}

#[test]
fn a_variance_that_follows_degree_gets_a_warning_whose_advice_ends_it() {
    let mut data = simulate(300, "periods: 40, groups: [{share: 1, momentum: 0.3}]").data;
    let degrees = data.network().unwrap().out_degrees();
    for (value, degree) in values(&mut data).iter_mut().zip(degrees.iter().cycle()) {
        *value *= (1.0 + degree).sqrt();
    }

    for (periods, advice) in [("{}", "std_errors: by_period"), ("{to: 25}", "node_effects: true")] {
        let model = format!("groups: 1, periods: {periods}");
        let plain = fit(&data, &model);
        assert!(warning(&plain, "variance follows degree").unwrap().contains(advice));
        assert!(fit(&data, &format!("{model}, {advice}")).warnings.is_empty());
    }
}

#[test]
fn clean_panels_rarely_get_a_warning() {
    let process = format!("periods: 50, {THREE_GROUPS}");
    let fits = fits(&process, "formula: value ~ x1, groups: 3, starts: 3", 60);
    assert!(fits.iter().filter(|fit| !fit.warnings.is_empty()).count() <= 3);
}

#[test]
fn repairs_that_cannot_apply_are_refused() {
    let mut data = three_groups(12, 8).data;
    values(&mut data)[..12].fill(0.0);
    for (model, expected) in [
        ("node_effects: true, formula: value ~ x1", "must end in `~ 1`"),
        ("node_effects: true, groups: per_node", "has no use with `groups: per_node`"),
        ("node_effects: true, holdout: 4", "needs 4 periods beyond the lags"),
        ("first_period: modelled, labels: group", "helps only EM"),
        ("first_period: modelled, node_effects: true", "cannot be modelled with `node_effects`"),
        ("first_period: modelled", "period 1 vary too little"),
    ] {
        let message = try_fit::<GroupedNar>(model, &data).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
