//! `prior: weak` against brute force on the likelihood at fixed values, and where the plain fit fails.

use super::helpers::{fit, fixture, simulate};
use crate::models::ioni::settings::Ioni;
use crate::numeric::describe::dot;
use crate::testing::{self, Shape, assert_close, awkward_network, estimate, load, stream, term};

/// The highest value of a function with one peak between two ends, by golden sections.
fn highest(mut low: f64, mut high: f64, value: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..14 {
        let cut = 0.382 * (high - low);
        if value(low + cut) < value(high - cut) {
            low += cut;
        } else {
            high -= cut;
        }
    }
    value((low + high) / 2.0)
}

#[test]
fn intervals_end_where_the_penalised_profile_has_fallen_far_enough() {
    const MODEL: &str = "inward: z1, link: probit, tests: false";
    let data = fixture();
    let z = data.table.numbers("z1").unwrap();
    let mean_square = dot(z, z) / z.len() as f64;
    let penalised = |alpha: f64, beta: f64| {
        let log_lik = fit(&format!("{MODEL}, fixed: [{alpha}, {beta}]"), &data).stats["log_lik"];
        log_lik - (mean_square * alpha * alpha + beta * beta) / (2.0 * 2.5 * 2.5)
    };

    let fit = fit(&format!("{MODEL}, prior: weak"), &data);
    let alpha = term(&fit, "alpha[z1]");
    let beta = estimate(&fit, "beta[(Intercept)]");
    let peak = penalised(alpha.estimate, beta);
    let twice_the_fall =
        |alpha: f64| 2.0 * (peak - highest(beta - 1.0, beta + 1.0, |beta| penalised(alpha, beta)));

    assert_close(twice_the_fall(alpha.estimate), 0.0, 1e-3);
    assert_close(twice_the_fall(alpha.conf_low), 3.841, 0.03);
    assert_close(twice_the_fall(alpha.conf_high), 3.841, 0.03);
    assert_close(twice_the_fall(0.0), alpha.statistic.powi(2), 0.01);
}

#[test]
fn the_prior_does_not_depend_on_the_attributes_units() {
    let data = fixture();
    let plain = fit("inward: z1, outward: v1, prior: weak, tests: false", &data);
    let rescaled = fit("inward: I(z1 / 1000), outward: I(2000 + 5 * v1), prior: weak, tests: false", &data);

    assert_close(rescaled.stats["log_lik"], plain.stats["log_lik"], 1e-4);
    assert_close(
        5.0 * term(&rescaled, "beta[I(2000 + 5 * v1)]").conf_high,
        term(&plain, "beta[v1]").conf_high,
        0.01,
    );
}

#[test]
fn a_maximum_at_infinity_becomes_finite() {
    let network = awkward_network(Shape::Directed, 150, &mut stream(1));
    let data = simulate("eta: [1, 2, 3], beta: [0, 1000], noise_sd: 0.05", network, 1).data;
    assert!(fit("outward: v1, tests: false", &data).failure.unwrap().contains("`prior: weak`"));

    let fit = fit("outward: v1, prior: weak, tests: false", &data);
    let slope = term(&fit, "beta[v1]");
    assert!(5.0 < slope.conf_low && slope.conf_low < slope.estimate && slope.conf_high < 100.0, "{slope:?}");
}

/// From zero, the search here ends below points of the profile of tenure, which then seems to have no effect at all.
#[test]
fn a_profile_that_rises_above_the_estimate_moves_it() {
    const ATTRIBUTES: &str = "scale(log1p(in_degree)) + scale(log1p(out_degree)) + scale(tenure_days)";
    const LAGS: &str =
        "lag(scale(log1p(in_degree))) + lag(scale(log1p(out_degree))) + lag(scale(tenure_days))";
    let model = format!(
        "formula: I(log1p(received_after) - 3) ~ {LAGS} + {ATTRIBUTES}, inward: {ATTRIBUTES}, outward: {ATTRIBUTES}, \
         adjust: degree, prior: weak, tests: false"
    );
    let fit = testing::fit::<Ioni>(&model, &load("data/collegemsg", "table: nodes.csv, network: edges.csv"));

    let tenure = term(&fit, "alpha[scale(tenure_days)]");
    assert!(tenure.p_value < 1.0 && (tenure.estimate + 0.467).abs() > 0.05, "{tenure:?}");
}
