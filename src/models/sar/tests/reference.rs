//! Dependent errors, moments and average impacts, against what `tests/fixtures/sar/expected.R` found.

use super::helpers::{columbus, fit};
use crate::data::Dataset;
use crate::testing::{assert_close, load, term};

fn directed() -> Dataset {
    load("tests/fixtures/ioni", "table: nodes.csv, network: edges.csv")
}

/// Estimates must be within this share of a standard error, and so must the standard errors.
#[track_caller]
fn assert_case(case: &str, yaml: &str, data: &Dataset, share: f64) {
    let fit = fit(yaml, data);
    let lines = include_str!("../../../../tests/fixtures/sar/expected.csv").lines();
    let rows: Vec<Vec<&str>> = lines.map(|line| line.split(',').collect()).collect();
    let rows: Vec<&Vec<&str>> = rows.iter().filter(|row| row[0] == case).collect();
    assert!(rows.len() >= 5);

    for row in rows {
        let estimate: f64 = row[2].parse().unwrap();
        if let Some(&stat) = fit.stats.get(row[1]) {
            assert_close(stat, estimate, 10.0 * share);
            continue;
        }

        let term = term(&fit, row[1]);
        assert_close(term.estimate, estimate, share * term.std_error);
        if let Ok(std_error) = row[3].parse() {
            assert_close(term.std_error, std_error, share * term.std_error);
        }
    }
}

const CRIME: &str = "formula: CRIME ~ INC + HOVAL";

#[test]
fn dependent_errors_are_as_in_errorsarlm() {
    let columbus = columbus();
    assert_case("error", &format!("{CRIME}, dependence: error"), &columbus, 1e-5);
    assert_case("error_binary", &format!("{CRIME}, dependence: error, standardise: none"), &columbus, 1e-5);
    assert_case("error_durbin", &format!("{CRIME}, dependence: error, lagged: INC"), &columbus, 1e-5);
    assert_case("error_directed", "formula: y ~ x1 + x2, dependence: error", &directed(), 0.02);
}

#[test]
fn the_combined_model_is_as_in_sacsarlm() {
    let columbus = columbus();
    assert_case("both", &format!("{CRIME}, dependence: both"), &columbus, 1e-4);
    assert_case("both_binary", &format!("{CRIME}, dependence: both, standardise: none"), &columbus, 1e-4);
    assert_case("both_directed", "formula: y ~ x1 + x2, dependence: both", &directed(), 0.02);

    let exact = "formula: y ~ x1 + x2, dependence: both, log_determinant: exact";
    assert_case("both_directed", exact, &directed(), 1e-4);
}

#[test]
fn moments_and_their_sandwich_match_dense_algebra() {
    assert_case(
        "moments",
        "formula: y ~ x1 + x2, method: moments, log_determinant: exact",
        &directed(),
        1e-3,
    );
    assert_case("moments", "formula: y ~ x1 + x2, method: moments", &directed(), 0.01);
}

#[test]
fn impacts_through_squares_and_interactions_are_average_effects() {
    let yaml = "formula: CRIME ~ INC + I(INC^2) + HOVAL * factor(CP), lagged: I(INC^2)";
    assert_case("averaged", yaml, &columbus(), 1e-4);
}
