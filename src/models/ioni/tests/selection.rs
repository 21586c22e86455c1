//! Choosing the attributes and the link.

use super::helpers::{LINKS, SIDES, assert_estimates, expected, fit, fixture};
use crate::testing::assert_close;

#[test]
fn selection_and_one_sided_models_match_a_dense_implementation() {
    let data = fixture();
    for (link, rest, quantity) in [
        ("logit", format!("{SIDES}, selection: bic"), "selected_true"),
        ("probit", format!("{SIDES}, selection: bic, keep_intercept: false"), "selected_false"),
        ("cloglog", format!("{SIDES}, selection: bic, keep_intercept: false"), "selected_false"),
        ("probit", "inward: z1 + z2 + z3".to_owned(), "inward_only"),
        ("cloglog", "outward: v1 + v2 + v3".to_owned(), "outward_only"),
    ] {
        assert_estimates(
            &fit(&format!("{rest}, link: {link}, tests: false"), &data),
            &expected(link, quantity),
        );
    }
}

#[test]
fn the_chosen_link_has_the_highest_likelihood() {
    let best = LINKS.map(|link| expected(link, "log_lik")[0]).into_iter().fold(f64::MIN, f64::max);
    let fit = fit(&format!("{SIDES}, link: auto, tests: false"), &fixture());
    assert_close(fit.stats["log_lik"], best, 0.02);
    assert_eq!(fit.details["links"].table.rows(), 3);
}

#[test]
fn elimination_by_p_value_stops_as_told() {
    let data = fixture();
    let rest = "inward: z2 + z3, outward: v1 + v2, selection: p_value, tests: false";
    let all = fit(rest, &data);
    let mut slopes =
        all.terms.iter().filter(|term| !term.name.contains("Intercept") && term.name != "sigma2");
    assert!(slopes.all(|term| term.p_value < 0.05));
    assert!(all.term("beta[v1]").is_some() && all.term("beta[v2]").is_none());
    assert_eq!(fit(&format!("{rest}, until: any_significant"), &data).terms.len(), 9);
}
