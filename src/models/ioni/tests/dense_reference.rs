//! Estimates and tests against a dense implementation in NumPy.

use super::helpers::{LINKS, SIDES, assert_estimates, expected, fit, fixture};
use crate::models::ioni::settings::IoniTest;
use crate::testing::{self, assert_close};

#[test]
fn fits_and_tests_match_a_dense_implementation() {
    let data = fixture();
    for link in LINKS {
        let fit = fit(&format!("{SIDES}, link: {link}"), &data);
        assert_estimates(&fit, &expected(link, "estimates"));
        assert_close(fit.stats["log_lik"], expected(link, "log_lik")[0], 0.02);
        let columns = ["gamma", "gamma_std_error", "lambda", "lambda_std_error"];
        let found = (fit.terms.iter().map(|term| term.std_error))
            .chain(columns.map(|name| fit.per_node.numbers(name).unwrap()[0]));
        for (found, expected) in
            found.zip([expected(link, "std_errors"), expected(link, "first_node")].concat())
        {
            assert_close(found, expected, 0.02 * expected);
        }
        for test in ["homogeneity", "inward_homogeneity", "outward_homogeneity"] {
            let expected = expected(link, test);
            assert_close(fit.stats[test], expected[0], 0.01 * expected[0]);
            assert_close(fit.stats[&format!("{test}_p")].ln(), expected[1].ln(), 0.01 * expected[0]);
        }
    }
}

#[test]
fn exact_traces_match_to_many_digits() {
    let yaml = format!("{{formula: y ~ x1 + x2, {SIDES}, constant: inward, log_determinant: exact}}");
    let test = testing::fit::<IoniTest>(&yaml, &fixture());
    let expected = expected("logit", "inward_homogeneity");
    assert_close(test.stats["statistic"], expected[0], 1e-3);
    assert_close(test.stats["p_value"], expected[1], 1e-4);
}
