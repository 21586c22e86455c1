//! The checks of whether residuals follow degree, and the settings that they name.

use super::helpers::{columbus, fit, try_fit};
use crate::data::Dataset;
use crate::testing::{assert_close, estimate, load, topics, warning};

fn college() -> Dataset {
    load("data/collegemsg", "table: nodes.csv, network: edges.csv")
}

#[test]
fn nodes_that_follow_nobody_tie_rho_to_the_origin_until_they_have_a_mean() {
    let college = college();
    let at_both_origins = |rest: &str| {
        ["log_sent_after", "I(log_sent_after - 3)"]
            .map(|response| fit(&format!("formula: {response} ~ {rest}"), &college))
    };

    for plain in at_both_origins("1") {
        assert!(warning(&plain, "nodes that follow nobody").unwrap().contains("`adjust: degree`"));
        assert!(warning(&plain, "mean follows degree").is_some());
    }

    // spatialreg gives 0.209 for this model.
    for flagged in at_both_origins("I(out_degree == 0)") {
        assert_close(estimate(&flagged, "rho"), 0.209, 0.001);
        assert!(warning(&flagged, "nodes that follow nobody").is_none());
    }

    let [repaired, shifted] = at_both_origins("1, adjust: degree, method: moments");
    assert_close(estimate(&repaired, "rho"), estimate(&shifted, "rho"), 1e-6);
    assert!(topics(&repaired).is_empty(), "{:?}", topics(&repaired));
}

#[test]
fn the_adjustment_is_its_columns_written_out() {
    let college = college();
    let strata = "factor(pmin(ceiling(log2(out_degree + 1)), 6))";
    let written = format!("formula: 'log_sent_after ~ {strata} + log1p(out_degree) + log1p(in_degree)'");
    let adjusted = fit("formula: log_sent_after ~ 1, adjust: degree", &college);

    assert_close(estimate(&adjusted, "rho"), estimate(&fit(&written, &college), "rho"), 1e-6);
    assert!(adjusted.terms[3..].iter().all(|term| term.name.starts_with("degree[")));
    assert_eq!(topics(&adjusted), ["variance follows degree"]);
    assert!(adjusted.warnings[0].text.contains("`method: moments`"));
}

#[test]
fn the_score_tests_are_read_without_advising_what_is_done() {
    let directed = load("tests/fixtures/ioni", "table: nodes.csv, network: edges.csv");
    let reading =
        |rest: &str| fit(&format!("formula: y ~ x1 + x2, {rest}"), &directed).findings.pop().unwrap();
    assert!(
        reading("dependence: lag").ends_with("which this model allows for."),
        "{}",
        reading("dependence: lag")
    );
    assert!(reading("dependence: error").contains("compare with `dependence: lag`"));

    // Neither robust test rejects on Columbus.
    let undecided = fit("formula: CRIME ~ INC + HOVAL", &columbus()).findings.pop().unwrap();
    assert!(undecided.contains("cannot tell"));
}

#[test]
fn settings_that_cannot_work_are_refused() {
    let message = |yaml| try_fit(yaml, &columbus()).unwrap_err().to_string();
    assert!(message("formula: CRIME ~ INC, method: moments, dependence: both").contains("`dependence: lag`"));
    assert!(message("formula: CRIME ~ 1, dependence: both").contains("cannot be told apart"));
}
