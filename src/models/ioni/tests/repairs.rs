//! A mean or a variance that follows degree: the checks, and the settings that they name.

use super::helpers::{fit, fixture};
use crate::data::Dataset;
use crate::models::ioni::settings::{Ioni, IoniTest};
use crate::numeric::describe::add_scaled;
use crate::testing::{self, assert_close, load, topics, warning};

/// The expected values are those that `tests/fixtures/ioni/unequal.R` prints.
#[test]
fn tests_under_unequal_variances_match_dense_algebra() {
    let fit = fit("inward: z2, outward: v1 + v2, variances: unequal", &fixture());
    assert_close(fit.stats["homogeneity"], 19.926_53, 0.02);
    assert_close(fit.stats["inward_homogeneity"], 0.513_304, 0.005);
}

/// The fixture, with so much more of the response for each followee.
fn with_mean_by_degree(slope: f64) -> Dataset {
    let mut data = fixture();
    let mut response = data.table.numbers("y").unwrap().to_vec();
    add_scaled(&mut response, slope, &data.network().unwrap().out_degrees());
    data.table.set("y", response);
    data
}

#[test]
fn a_mean_that_follows_degree_is_found_and_selection_keeps_its_columns() {
    const MODEL: &str = "inward: z1, outward: v1, tests: false";
    assert!(topics(&fit(MODEL, &fixture())).is_empty());

    let data = with_mean_by_degree(0.3);
    assert!(warning(&fit(MODEL, &data), "mean follows degree").is_some());

    let degree_terms = |rest: &str| {
        let fit = fit(&format!("{MODEL}, adjust: degree, prior: weak, {rest}"), &data);
        assert!(warning(&fit, "mean follows degree").is_none());
        fit.terms.iter().filter(|term| term.name.starts_with("eta[degree[")).count()
    };
    assert!(degree_terms("selection: none") >= 4);
    assert_eq!(degree_terms("selection: p_value"), degree_terms("selection: none"));
}

#[test]
fn a_test_names_only_the_settings_that_it_lacks() {
    let college = load("data/collegemsg", "table: nodes.csv, network: edges.csv");
    let test = |rest: &str| {
        testing::fit::<IoniTest>(
            &format!("formula: log_sent_after ~ 1, inward: scale(tenure_days), {rest}"),
            &college,
        )
    };

    let unadjusted = test("variances: unequal");
    assert!(warning(&unadjusted, "mean follows degree").is_some());
    assert!(
        warning(&test("adjust: degree"), "variance follows degree").unwrap().contains("`variances: unequal`")
    );
    assert!(topics(&test("adjust: degree, variances: unequal")).is_empty());
}

#[test]
fn nodes_that_follow_nobody_are_warned_of_until_they_have_a_mean() {
    let college = load("data/collegemsg", "table: nodes.csv, network: edges.csv");
    let fit = |response: &str, rest: &str| {
        let model =
            format!("formula: {response} ~ 1, inward: scale(tenure_days), prior: weak, tests: false, {rest}");
        testing::fit::<Ioni>(&model, &college)
    };

    let plain = fit("log_sent_after", "adjust: none");
    assert!(warning(&plain, "nodes that follow nobody").unwrap().contains("`adjust: degree`"));

    let adjusted = fit("log_sent_after", "adjust: degree");
    assert!(warning(&adjusted, "nodes that follow nobody").is_none());
    assert!(adjusted.terms[4..].iter().all(|term| term.name.starts_with("eta[degree[")));
}
