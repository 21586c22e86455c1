mod distributions;
mod observing;
mod seeds;
mod series;
mod variables;

use super::Simulation;
use crate::data::Dataset;
use crate::error::Result;
use crate::models::{Fit, Sample, Term};

/// `section` is the YAML under `simulate`.
fn read(section: &str) -> Result<Simulation> {
    Simulation::read(crate::yaml::parse(section, "test.yaml".as_ref())?)
}

fn replicate(section: &str, number: usize) -> Sample {
    let sample = read(section).and_then(|simulation| simulation.draw(&Dataset::default(), 1, number));
    sample.unwrap_or_else(|error| panic!("{error}"))
}

fn draw(section: &str) -> Dataset {
    replicate(section, 1).data
}

fn refusal(section: &str) -> String {
    let sample = read(section).and_then(|simulation| simulation.draw(&Dataset::default(), 1, 1));
    sample.err().unwrap_or_else(|| panic!("{section} was accepted")).to_string()
}

fn column<'a>(data: &'a Dataset, name: &str) -> &'a [f64] {
    data.table.numbers(name).unwrap()
}

fn truth_of(sample: &Sample, term: &str) -> f64 {
    let mut fit = Fit { terms: vec![Term::point(term, 0.0)], ..Fit::default() };
    sample.truth.score(&sample.data, &mut fit);
    fit.terms[0].truth
}
