//! Seeds, settings and tolerances.

use proptest::test_runner::{Config, RngSeed};
use serde::de::DeserializeOwned;

use crate::numeric::random::{self, Stream};

/// Property tests draw the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn stream(seed: u64) -> Stream {
    random::stream(&[&seed.to_le_bytes()])
}

/// Settings as they would be written in a study.
pub fn settings<T: DeserializeOwned>(yaml: &str) -> T {
    let node = crate::yaml::parse(yaml, "test.yaml".as_ref());
    node.and_then(|node| node.read()).unwrap_or_else(|error| panic!("{error}"))
}

/// Settings written as `key: value, key: value`, with or without the braces around them.
pub fn keys<T: DeserializeOwned>(yaml: &str) -> T {
    if yaml.trim_start().starts_with('{') { settings(yaml) } else { settings(&format!("{{{yaml}}}")) }
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not within {tolerance} of {expected}");
}
