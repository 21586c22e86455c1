//! The ends of rho's range.

use super::helpers::{fit, simulate};
use crate::data::Dataset;
use crate::network::Network;
use crate::testing::assert_close;

#[test]
fn an_explosive_response_is_flagged() {
    let mut data =
        Dataset::from_network(Network::from_edges(6, (0..6).map(|i| (i, (i + 1) % 6)).collect(), false));
    let y = vec![1.0, 4.0, 2.0, 8.0, 5.0, 7.0];
    let lag = data.network().unwrap().row_standardised().multiply(&y);
    data.table.set("x", y.iter().zip(lag).map(|(y, lag)| y - 1.2 * lag).collect::<Vec<_>>());
    data.table.set("y", y);
    let fit = fit("formula: y ~ x", &data);
    assert!(fit.terms[0].estimate < 1.0);
    assert_eq!(fit.stats["near_bound"], 1.0);
    assert_eq!(fit.warnings[0].topic, "rho near a bound");
}

#[test]
fn rho_can_lie_on_the_bound_of_a_directed_network() {
    let triangles = (0..30).map(|i| (i, i / 3 * 3 + (i + 1) % 3)).collect();
    let mut data = simulate("{rho: 0, coefficients: [1]}", Network::from_edges(30, triangles, true), 1).data;
    let y = data.table.numbers("y").unwrap();
    let noise = data.table.numbers("x1").unwrap();
    let lag = data.network().unwrap().multiply(y);
    data.table.set("x", (0..30).map(|i| y[i] + 1.5 * lag[i] + 0.01 * noise[i]).collect::<Vec<_>>());
    let fit = fit("formula: y ~ x", &data);
    assert_close(fit.terms[0].estimate, -1.0, 1e-5);
    assert!(fit.terms[0].std_error.is_nan());
    assert_eq!(fit.warnings[0].topic, "rho on a bound");
}

#[test]
fn without_cycles_any_rho_is_valid() {
    let chain = Network::from_edges(40, (1..40).map(|i| (i, i / 2)).collect(), true);
    let data = simulate("{rho: 1.5, coefficients: [3], standardise: none}", chain, 1).data;
    let fit = fit("formula: y ~ 0 + x1", &data);
    assert_close(fit.terms[0].estimate, 1.5, 3.0 * fit.terms[0].std_error);
    assert!(fit.notes[0].contains("any rho") && fit.notes[1].contains("1 node without followees: 1"));
}
