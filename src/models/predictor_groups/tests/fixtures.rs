//! The samples that the tests share, and fits whose formula is `y ~ .` unless they give one.

use serde::de::DeserializeOwned;

use crate::data::Dataset;
use crate::error::Result;
use crate::models::predictor_groups::process::LinearModel;
use crate::models::predictor_groups::settings::Settings;
use crate::models::{Fit, Model, Sample};
use crate::testing::{load, scored_fit, simulate, try_fit};

pub const THREE_GROUPS: &str = "coefficients: [1, 1, 1, -1, -1, -1, 3, 3, 3]";

/// Sixty rows of `y` and six predictors, for which NumPy's results are kept.
pub fn fixture() -> Dataset {
    load("tests/fixtures/predictor_groups", "table: sample.csv")
}

pub fn sample(process: &str, seed: u64) -> Sample {
    simulate::<LinearModel>(process, Dataset::default(), seed)
}

pub fn with_formula(yaml: &str) -> String {
    let formula = if yaml.contains("formula") { "" } else { "formula: y ~ ., " };
    format!("{{{formula}{yaml}}}")
}

pub fn try_group(data: &Dataset, yaml: &str) -> Result<Fit> {
    try_fit::<Settings>(&with_formula(yaml), data)
}

pub fn scored<M: Model + DeserializeOwned>(sample: &Sample, yaml: &str) -> Fit {
    scored_fit::<M>(&with_formula(yaml), sample)
}
