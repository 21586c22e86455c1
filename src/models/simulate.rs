//! Parts that simulated processes share.

use rand::RngExt;
use rand_distr::StandardNormal;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::error::{Result, require};
use crate::numeric::random::{Stream, normals};
use crate::system::limits::require_memory;
use crate::yaml::NumberOr;

/// A fixed number, or a distribution to draw it from.
pub type Draw = NumberOr<Distribution>;

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Distribution {
    /// Between two ends.
    Uniform([f64; 2]),
    /// With a mean and a standard deviation.
    Normal([f64; 2]),
}

impl Draw {
    pub fn check(&self, key: &str) -> Result<()> {
        match self {
            Self::Number(_) => Ok(()),
            Self::Other(Distribution::Uniform([low, high])) => {
                require(low <= high, key, "needs its lower end first")
            }
            Self::Other(Distribution::Normal([_, sd])) => {
                require(*sd >= 0.0, key, "has a negative standard deviation")
            }
        }
    }

    /// For a standard deviation.
    pub fn check_spread(&self, key: &str) -> Result<()> {
        let (Self::Number(least)
        | Self::Other(Distribution::Uniform([least, _]) | Distribution::Normal([least, _]))) = self;
        require(*least >= 0.0, key, "must not be negative")?;
        self.check(key)
    }

    pub fn draw(&self, rng: &mut Stream) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Other(Distribution::Uniform([low, high])) => low + (high - low) * rng.random::<f64>(),
            Self::Other(Distribution::Normal([mean, sd])) => mean + sd * rng.sample::<f64, _>(StandardNormal),
        }
    }
}

/// `count` standard normal columns, with correlation `correlation^|j - k|` between columns j and k.
pub fn correlated_normals(
    rng: &mut Stream,
    rows: usize,
    count: usize,
    correlation: f64,
) -> Result<Vec<Vec<f64>>> {
    require(correlation.abs() < 1.0, "correlation", "must lie strictly between -1 and 1")?;
    require_memory(8.0 * rows as f64 * count as f64, "the simulated covariates")?;
    let fresh = (1.0 - correlation * correlation).sqrt();
    let mut columns: Vec<Vec<f64>> = Vec::with_capacity(count);
    for _ in 0..count {
        let mut column = normals(rng, rows);
        if let Some(previous) = columns.last() {
            column.iter_mut().zip(previous).for_each(|(x, before)| *x = correlation * before + fresh * *x);
        }
        columns.push(column);
    }
    Ok(columns)
}
