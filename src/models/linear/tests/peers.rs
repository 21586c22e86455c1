//! Against estimatr, AER and pyfixest.

use super::{linear, table};
use crate::testing::{assert_close, term};

const OLS: &str = "formula: y ~ x + d1";
const IV: &str = "formula: y ~ x + d1, endogenous: d1, instruments: z1 + z2";
const TWO_IV: &str = "formula: y ~ x + d1 + d2, endogenous: d1 + d2, instruments: x + z1 + z2 + z3";

fn settings(case: &str) -> String {
    let (model, rest) = match case {
        "classical" => (OLS, "std_errors: classical"),
        "robust" => (OLS, "std_errors: robust"),
        "weighted" => (OLS, "weights: w"),
        "subset" => (OLS, "subset: year > 2"),
        "clustered" => (OLS, "std_errors: {cluster: village}"),
        "one_effect" => (OLS, "absorb: village"),
        "three_effects" => (OLS, "absorb: [village, year + crop], weights: w"),
        "iv_classical" => (IV, "std_errors: classical"),
        "iv_robust" => (TWO_IV, "weights: w"),
        "iv_clustered" => (TWO_IV, "std_errors: {cluster: village}"),
        "iv_effects" => (IV, "absorb: year"),
        "nested" => (OLS, "absorb: village, std_errors: {cluster: village}"),
        "partly_nested" => (OLS, "absorb: [village, year], weights: w, std_errors: {cluster: district}"),
        "not_nested" => (OLS, "absorb: [year, crop], std_errors: {cluster: village}"),
        "two_way" => (OLS, "std_errors: {cluster: [village, year]}"),
        "singletons" => (OLS, "absorb: 'village:year', std_errors: classical"),
        "iv_nested" => (IV, "absorb: [village, year], std_errors: {cluster: village}"),
        other => panic!("no case {other}"),
    };

    format!("{model}, {rest}")
}

/// Returns how many rows it compared.
fn compare(expected: &str) -> usize {
    let data = table();

    for row in expected.lines().skip(1) {
        let [case, name, value, std_error, p_value] = Vec::from_iter(row.split(','))[..] else {
            panic!("{row}")
        };
        let fit = linear(&settings(case), &data);
        let number = |text: &str| text.parse::<f64>().unwrap();
        println!("{row}");

        if std_error.is_empty() {
            assert_close(fit.stats[name], number(value), 1e-9);
        } else {
            assert_close(term(&fit, name).estimate, number(value), 1e-7);
            assert_close(term(&fit, name).std_error, number(std_error), 1e-7);
            assert_close(term(&fit, name).p_value, number(p_value), 1e-5 * number(p_value) + 1e-14);
        }
    }

    expected.lines().count() - 1
}

#[test]
fn estimates_errors_and_tests_are_those_of_estimatr_and_aer() {
    assert_eq!(compare(include_str!("../../../../tests/fixtures/linear/r.csv")), 30);
}

#[test]
fn clustered_errors_beside_absorbed_effects_are_those_of_pyfixest() {
    assert_eq!(compare(include_str!("../../../../tests/fixtures/linear/pyfixest.csv")), 12);
}
