//! What a user sees on awkward and wrong input.

use super::{fit, germany, three_groups, values};
use crate::models::grouped_nar::settings::GroupedNar;
use crate::testing::{assert_close, estimate, topics, try_fit};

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
fn several_ranges_fit_as_the_panel_with_gaps_between_them() {
    let data = germany();
    let mut gapped = data.clone();
    values(&mut gapped)[12 * 44..352 * 44].fill(f64::NAN);
    let winter = "periods: [{to: 12}, {from: 353}]";

    for model in ["groups: 1", "groups: 1, node_effects: true"] {
        // The whole year has the same span, and must not lend its sums to the winter.
        assert_eq!(fit(&data, model).stats["transitions"], 44.0 * 364.0);
        let ranged = fit(&data, &format!("{model}, {winter}"));
        assert_eq!(ranged.stats["transitions"], 44.0 * (11.0 + 12.0));
        assert_eq!(estimate(&ranged, "network[1]"), estimate(&fit(&gapped, model), "network[1]"));

        let doubled = fit(&data, &format!("formula: I(2 * value) ~ 1, {model}, {winter}"));
        assert_close(estimate(&doubled, "network[1]"), estimate(&ranged, "network[1]"), 1e-10);
        assert!(ranged.notes.iter().any(|note| note.contains("leaves out 340 periods")));
        assert!(!ranged.warnings.iter().any(|warning| warning.text.contains("by_period")));
    }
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
            match try_fit::<GroupedNar>(&format!("formula: value ~ x1, {model}"), &data) {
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
        let message = try_fit::<GroupedNar>(model, &data).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    let clash =
        crate::models::checks::require_distinct_terms(&fit(&data, "formula: value ~ share, groups: 1"));
    assert!(clash.unwrap_err().to_string().contains("write it as `I(share)`"));
    let mut unlinked = data.clone();
    unlinked.network = Some(crate::network::Network::from_edges(12, Vec::new(), true).into());
    assert!(
        try_fit::<GroupedNar>("groups: 2", &unlinked)
            .unwrap_err()
            .to_string()
            .contains("the network has edges")
    );
}
