//! Checks of a setting's value, whose errors name its key.

use std::fmt;

use super::{Error, Result};
use crate::text::grouped;

/// Checks a setting: `require(p <= 1.0, "probability", "must be at most 1")`.
pub fn require(holds: bool, key: &str, problem: impl fmt::Display) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::setting(key, problem)) }
}

pub fn require_between(key: &str, value: usize, least: usize, most: usize) -> Result<()> {
    let problem = format_args!("must lie between {} and {}", grouped(least), grouped(most));
    require((least..=most).contains(&value), key, problem)
}

pub fn require_positive(key: &str, value: f64) -> Result<()> {
    require(value > 0.0, key, "must be above 0")
}

pub fn require_probability(key: &str, value: f64) -> Result<()> {
    require((0.0..=1.0).contains(&value), key, format_args!("is {value}, but must lie between 0 and 1"))
}

/// A probability that is neither 0 nor 1.
pub fn require_fraction(key: &str, value: f64) -> Result<()> {
    require(value > 0.0 && value < 1.0, key, "must lie strictly between 0 and 1")
}
