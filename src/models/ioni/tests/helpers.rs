//! The fixture, and the shared helpers with this family's model and process filled in.

use crate::data::Dataset;
use crate::error::Result;
use crate::models::ioni::process::Influence;
use crate::models::ioni::settings::Ioni;
use crate::models::{Fit, Sample};
use crate::network::Network;
use crate::testing::{self, assert_close, load};

pub const LINKS: [&str; 3] = ["logit", "probit", "cloglog"];
pub const SIDES: &str = "inward: z1 + z2 + z3, outward: v1 + v2 + v3";

pub fn fixture() -> Dataset {
    load("tests/fixtures/ioni", "table: nodes.csv, network: edges.csv")
}

/// What the dense implementation found on the fixture.
pub fn expected(link: &str, quantity: &str) -> Vec<f64> {
    let lines = include_str!("../../../../tests/fixtures/ioni/expected.csv").lines();
    let values = lines.filter_map(|line| line.strip_prefix(&format!("{link},{quantity},")));
    values.flat_map(|values| values.split(' ')).map(|value| value.parse().unwrap()).collect()
}

/// `rest` holds the settings after the formula.
pub fn try_fit(rest: &str, data: &Dataset) -> Result<Fit> {
    testing::try_fit::<Ioni>(&format!("formula: y ~ x1 + x2, {rest}"), data)
}

pub fn fit(rest: &str, data: &Dataset) -> Fit {
    try_fit(rest, data).unwrap()
}

pub fn simulate(yaml: &str, network: Network, seed: u64) -> Sample {
    testing::simulate::<Influence>(yaml, Dataset::from_network(network), seed)
}

/// A column of the values per node, as text.
pub fn labels(fit: &Fit, name: &str) -> Vec<String> {
    let column = fit.per_node.column(name).unwrap();
    (0..column.rows()).map(|node| column.label(node).into_owned()).collect()
}

#[track_caller]
pub fn assert_estimates(fit: &Fit, expected: &[f64]) {
    assert_eq!(fit.terms.len(), expected.len());
    for (term, &expected) in fit.terms.iter().zip(expected) {
        assert_close(term.estimate, expected, 0.01 * term.std_error);
    }
}
