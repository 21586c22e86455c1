//! Simulating and fitting from YAML, as a study does, and reading the fit.

use serde::de::DeserializeOwned;

use super::basics::{keys, stream};
use crate::data::Dataset;
use crate::error::Result;
use crate::models::{Context, Fit, Model, Process, Sample, Term};

/// Checks the settings of a process, and adds its draws to `base`.
pub fn try_simulate<P: Process + DeserializeOwned>(yaml: &str, base: Dataset, seed: u64) -> Result<Sample> {
    let process: P = keys(yaml);
    process.check()?;
    process.simulate(base, &mut stream(seed))
}

pub fn simulate<P: Process + DeserializeOwned>(yaml: &str, base: Dataset, seed: u64) -> Sample {
    try_simulate::<P>(yaml, base, seed).unwrap_or_else(|error| panic!("{error}"))
}

/// Checks the settings of a model, and fits it in full detail.
pub fn try_fit<M: Model + DeserializeOwned>(yaml: &str, data: &Dataset) -> Result<Fit> {
    let model: M = keys(yaml);
    model.check()?;
    model.fit(data, &mut Context::for_test(1))
}

pub fn fit<M: Model + DeserializeOwned>(yaml: &str, data: &Dataset) -> Fit {
    try_fit::<M>(yaml, data).unwrap_or_else(|error| panic!("{error}"))
}

/// A fit with the sample's true values and scores filled in.
pub fn scored_fit<M: Model + DeserializeOwned>(yaml: &str, sample: &Sample) -> Fit {
    let mut fit = fit::<M>(yaml, &sample.data);
    sample.truth.score(&sample.data, &mut fit);
    fit
}

/// The scored fits of `count` samples on one `base`, failed fits included, without the detail that
/// only a reader needs.
pub fn replicates<P, M>(process: &str, model: &str, base: &Dataset, count: u64) -> Vec<Fit>
where
    P: Process + DeserializeOwned,
    M: Model + DeserializeOwned,
{
    let process: P = keys(process);
    let model: M = keys(model);
    process.check().unwrap();
    model.check().unwrap();

    let replicate = |seed: u64| {
        let sample = process.simulate(base.clone(), &mut stream(seed)).unwrap();
        let mut context = Context { detailed: false, ..Context::for_test(!seed) };
        let mut fit = model.fit(&sample.data, &mut context).unwrap();
        sample.truth.score(&sample.data, &mut fit);
        fit
    };
    (0..count).map(replicate).collect()
}

#[track_caller]
pub fn term<'a>(fit: &'a Fit, name: &str) -> &'a Term {
    let Some(term) = fit.term(name) else {
        let names: Vec<&str> = fit.terms.iter().map(|term| term.name.as_str()).collect();
        panic!("no term `{name}` among {names:?}");
    };
    term
}

#[track_caller]
pub fn estimate(fit: &Fit, name: &str) -> f64 {
    term(fit, name).estimate
}

/// The topics of the fit's warnings, in order.
pub fn topics(fit: &Fit) -> Vec<&str> {
    fit.warnings.iter().map(|warning| warning.topic.as_str()).collect()
}

/// The text of the fit's warning on a topic.
pub fn warning<'a>(fit: &'a Fit, topic: &str) -> Option<&'a str> {
    let warning = fit.warnings.iter().find(|warning| warning.topic == topic)?;
    Some(&warning.text)
}
