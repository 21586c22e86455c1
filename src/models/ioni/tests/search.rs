//! A starting point, a cap on steps, and the two kinds of step.

use super::helpers::{SIDES, assert_estimates, expected, fit, fixture, try_fit};
use crate::testing::topics;

#[test]
fn each_search_rises_from_its_start_to_the_same_maximum() {
    let data = fixture();
    let start = "[0.5, 0, 0, 1, 1, 0, 0]";
    let at_start = fit(&format!("{SIDES}, tests: false, fixed: {start}"), &data).stats["log_lik"];

    for search in ["newton", "bfgs"] {
        let model = format!("{SIDES}, tests: false, search: {search}, start: {start}");
        let capped = [0, 1, 2].map(|steps| fit(&format!("{model}, max_steps: {steps}"), &data));
        let [none, one, two] = capped.each_ref().map(|fit| fit.stats["log_lik"]);
        assert!(at_start == none && none < one && one < two, "{at_start} {none} {one} {two}");
        assert_eq!(topics(&capped[1]), ["stopped early"]);

        let converged = fit(&format!("{model}, max_steps: 150"), &data);
        assert_estimates(&converged, &expected("logit", "estimates"));
        assert!(topics(&converged).is_empty());
    }
}

#[test]
fn a_start_must_fit_the_model() {
    let message = |rest| try_fit(rest, &fixture()).unwrap_err().to_string();
    assert!(message("outward: v1, start: [1]").contains("beta[(Intercept)], beta[v1]"));
    assert!(message("outward: v1, max_steps: 1, selection: bic").contains("cannot go with `selection`"));
}
