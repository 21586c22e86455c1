//! The shared helpers, with this family's model and process filled in.

use crate::data::Dataset;
use crate::error::Result;
use crate::models::sar::process::Autoregression;
use crate::models::sar::settings::Sar;
use crate::models::{Fit, Sample};
use crate::network::Network;
use crate::testing::{self, assert_close, load, term};

pub fn columbus() -> Dataset {
    load("data/columbus", "table: nodes.csv, network: edges.csv")
}

pub fn try_fit(yaml: &str, data: &Dataset) -> Result<Fit> {
    testing::try_fit::<Sar>(yaml, data)
}

pub fn fit(yaml: &str, data: &Dataset) -> Fit {
    testing::fit::<Sar>(yaml, data)
}

pub fn simulate(yaml: &str, network: Network, seed: u64) -> Sample {
    testing::simulate::<Autoregression>(yaml, Dataset::from_network(network), seed)
}

/// Each name's estimate and standard error, to within this share of the standard error.
#[track_caller]
pub fn assert_terms(fit: &Fit, share: f64, expected: &[(&str, f64, f64)]) {
    for &(name, estimate, std_error) in expected {
        assert_close(term(fit, name).estimate, estimate, share * std_error);
        assert_close(term(fit, name).std_error, std_error, share * std_error);
    }
}
