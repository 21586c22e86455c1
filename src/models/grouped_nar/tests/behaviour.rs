//! What a user sees on ordinary, awkward and wrong input.

use super::*;
use crate::testing::assert_close;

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
fn hardening_removes_the_doubt_between_two_halves_of_a_group() {
    let groups = "groups: [{share: 0.5, intercept: 9, momentum: 0.1}, {share: 0.5, momentum: 0.5}]";
    let data = simulate(60, &format!("periods: 200, {groups}")).data;
    let model = "groups: 3, network_lags: 0, start_from: pooled";
    assert!(fit(&data, model).stats["certainty"] < 1.0);
    assert_eq!(fit(&data, &format!("{model}, harden: true")).stats["certainty"], 1.0);
}

#[test]
fn a_high_level_costs_no_accuracy() {
    let mut data = germany();
    let low = fit(&data.clone(), "groups: 2");
    values(&mut data).iter_mut().for_each(|value| *value += 1e7);
    let high = fit(&data, "groups: 2");
    assert_close(high.stats["log_lik"], low.stats["log_lik"], 1e-3);
    assert_close(estimate(&high, "network[2]"), estimate(&low, "network[2]"), 1e-5);
}

#[test]
fn a_range_of_periods_and_flags_choose_what_is_scored() {
    let data = germany();
    let model = "groups: 1, periods: {from: 60, to: 151}, holdout: 10";
    let all = fit(&data, model);
    assert_eq!([all.stats["transitions"], all.stats["holdout_values"]], [44.0 * 81.0, 440.0]);
    let flags = &data.panel().unwrap().values["imputed"];
    let measured = (141 * 44..151 * 44).filter(|&cell| flags[cell] + flags[cell - 44] == 0.0).count();
    assert!(measured < 440);
    assert_eq!(fit(&data, &format!("{model}, imputed: imputed")).stats["holdout_values"], measured as f64);
}

#[test]
fn forecasts_bridge_a_last_gap_and_tend_to_the_long_run_means() {
    let mut data = three_groups(20, 40).data;
    let earlier = fit(&data.clone(), "labels: group, periods: {to: 39}, forecast: 2");
    values(&mut data)[39 * 20..].fill(f64::NAN);
    let gapped = fit(&data, "labels: group, forecast: 400");
    let at = |fit: &Fit, column: &str| fit.per_node.numbers(column).unwrap()[7];
    assert_close(at(&gapped, "forecast_1"), at(&earlier, "forecast_2"), 1e-10);
    assert_close(at(&gapped, "forecast_400"), at(&gapped, "long_run_mean"), 1e-8);
}

#[test]
fn an_explosive_fit_has_a_warning_and_no_long_run_means() {
    let data = simulate(20, "periods: 60, burn_in: 0, groups: [{share: 1, momentum: 1.05}]").data;
    let fit = fit(&data, "groups: 1, network_lags: 0");
    assert_eq!(topics(&fit), ["not stationary"]);
    assert_close(fit.stats["spectral_radius"], estimate(&fit, "momentum[1]"), 1e-9);
    assert!(fit.per_node.get("long_run_mean").is_none());
}

#[test]
fn constant_and_absent_nodes_are_reported() {
    let mut data = three_groups(30, 20).data;
    for period in values(&mut data).chunks_mut(30) {
        period[..10].fill(0.7);
        period[29] = f64::NAN;
    }
    for method in ["em", "two_step"] {
        let fit = fit(&data, &format!("groups: 3, network_lags: 0, method: {method}"));
        assert!(fit.terms.iter().all(|term| term.estimate.is_finite()));
        assert!(fit.warnings[0].text.contains("no transition for 30,"));
        assert!(method != "em" || topics(&fit).contains(&"group without noise"));
    }
    assert!(topics(&fit(&data, "groups: per_node")).contains(&"nodes without noise"));
}

#[test]
fn tiny_panels_give_a_fit_or_an_error() {
    for (nodes, periods) in [(3, 2), (3, 3), (4, 4), (9, 2), (9, 5)] {
        let data = three_groups(nodes, periods).data;
        for model in [
            "groups: auto",
            "groups: 3, method: two_step",
            "groups: 3, std_errors: by_period",
            "labels: group",
        ] {
            match try_fit(&data, &format!("formula: value ~ x1, {model}")) {
                Ok(fit) => assert!(fit.terms.iter().all(|term| term.estimate.is_finite())),
                Err(error) => assert!(nodes * (periods - 1) <= 4, "{error}"),
            }
        }
    }
}

#[test]
fn mistakes_are_explained() {
    let mut data = three_groups(12, 8).data;
    data.table.set("share", data.table.numbers("x1").unwrap().to_vec());
    for (model, expected) in [
        ("groups: 2, labels: group", "cannot be given with `groups`"),
        ("groups: 13", "more than the 12 nodes"),
        ("clustering: average", "needs `method: two_step`"),
        ("formula: valeu ~ 1", "did you mean `value`?"),
        ("formula: value ~ x1 + I(2 * x1)", "a linear combination of `x1`"),
        ("groups: per_node, std_errors: by_period", "has no use with `groups: per_node`"),
        ("formula: value ~ sqrt(value)", "covariates come from the node table"),
        ("formula: value ~ x1, groups: per_node", "must end in `~ 1`"),
        ("holdout: 7", "1 period to fit cannot support 1 lag"),
        ("groups: 2, map: [x1, y]", "no column `y`"),
    ] {
        let message = try_fit(&data, model).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    let clash =
        crate::models::checks::require_distinct_terms(&fit(&data, "formula: value ~ share, groups: 1"));
    assert!(clash.unwrap_err().to_string().contains("write it as `I(share)`"));
    let mut unlinked = data.clone();
    unlinked.network = Some(crate::network::Network::from_edges(12, Vec::new(), true).into());
    assert!(try_fit(&unlinked, "groups: 2").unwrap_err().to_string().contains("the network has edges"));
}
