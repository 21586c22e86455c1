//! What the data can and cannot identify.

use super::helpers::{fit, fixture, simulate, try_fit};
use crate::testing::{Shape, assert_close, awkward_network, stream};

#[test]
fn a_maximum_at_infinity_gives_no_estimates() {
    let network = awkward_network(Shape::Directed, 150, &mut stream(1));
    let data = simulate("{eta: [1, 2, 3], beta: [0, 1000], noise_sd: 0.05}", network, 1).data;
    let fit = fit("outward: v1, tests: false", &data);
    assert!(fit.terms.is_empty());
    assert!(fit.failure.as_ref().unwrap().contains("lies at infinity"), "{:?}", fit.failure);
}

#[test]
fn unidentified_attributes_are_refused() {
    let data = fixture();
    let message = |rest| try_fit(rest, &data).unwrap_err().to_string();
    assert!(message("inward: z1 + I(0 * z1 + 2)").contains("linear combination of `(Intercept)`"));
    assert!(message("outward: 0 + v1").contains("cannot remove an intercept"));
    assert!(message("outward: v1, fixed: [1]").contains("beta[(Intercept)], beta[v1]"));
}

#[test]
fn units_change_only_the_coefficients() {
    let data = fixture();
    let plain = fit("inward: z1, outward: v1, tests: false", &data);
    let rescaled = fit("inward: I(z1 / 1000), outward: I(2000 + 5 * v1), tests: false", &data);
    assert_close(rescaled.stats["log_lik"], plain.stats["log_lik"], 1e-6);
    assert_close(rescaled.terms[3].statistic, plain.terms[3].statistic, 1e-3);
}
