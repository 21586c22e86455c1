//! Awkward data get a warning or an error that says why.

use super::fixtures::{fixture, sample, scored, try_group};
use crate::models::predictor_groups::settings::Settings;
use crate::testing::warning;

#[test]
fn too_few_selected_predictors_are_explained_and_not_a_failure() {
    let fit = scored::<Settings>(&sample("rows: 100, predictors: 5, coefficients: [2, -2]", 1), "splits: 3");
    assert!(
        warning(&fit, "fewer than three predictors").unwrap().starts_with("Selection kept 2 predictors.")
    );
    assert_eq!((fit.stats["groups"], fit.stats["all_correct"], fit.failure), (0.0, 0.0, None));
}

#[test]
fn selection_sets_constant_and_collinear_columns_aside() {
    let fit = try_group(&fixture(), "formula: y ~ . + I(2 * x1) + I(0 * x1 + 0.1), splits: 2, resamples: 20")
        .unwrap();
    assert!(warning(&fit, "constant predictors").unwrap().contains("`I(0 * x1 + 0.1)`"));
    assert!(
        warning(&fit, "collinear predictors")
            .unwrap()
            .starts_with("`I(2 * x1)` is a linear combination of `x1`")
    );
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
        let message = try_group(&fixture(), yaml).expect_err(yaml).to_string();
        assert!(message.contains(expected), "{yaml}: {message}");
    }
}
