mod closed_forms;
mod peers;
mod refusals_and_warnings;

use super::settings::Linear;
use crate::data::Dataset;
use crate::models::Fit;
use crate::testing::{fit, load, try_fit};

fn table() -> Dataset {
    load("tests/fixtures/linear", "table: table.csv")
}

fn linear(settings: &str, data: &Dataset) -> Fit {
    fit::<Linear>(settings, data)
}

fn refusal(settings: &str, data: &Dataset) -> String {
    try_fit::<Linear>(settings, data).map(drop).unwrap_err().to_string()
}
