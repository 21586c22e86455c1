//! A measure's value and Monte Carlo error, accumulated a batch at a time.

use std::sync::Arc;

use super::estimate::{Estimate, Z_95};
use super::measure::{Aggregate, Measure};
use super::quantity;
use crate::error::{Error, Result};
use crate::models::Record;
use crate::numeric::describe::{dot, quantile, sorted};

/// Running means and co-moments (Welford, 1962) of two features per leaf: its distance from its
/// first value, and that squared. Only a median needs the values themselves.
pub struct Accumulator {
    measure: Arc<Measure>,
    count: usize,
    all_binary: bool,
    all_equal: bool,
    leaves: Vec<LeafState>,
    means: Vec<f64>,
    co_moments: Vec<f64>,
}

#[derive(Clone, Default)]
struct LeafState {
    origin: f64,
    /// For a median.
    values: Vec<f64>,
    /// The sum of the infinite values, which would turn the running moments to NaN.
    infinities: f64,
}

/// A leaf's value, how it depends on its two features' means, and any error of its own.
struct Linearised {
    value: f64,
    slopes: [f64; 2],
    own_error: f64,
}

impl Accumulator {
    pub fn new(measure: impl Into<Arc<Measure>>) -> Self {
        let measure: Arc<Measure> = measure.into();
        let leaves = measure.leaves.len();

        Self {
            measure,
            count: 0,
            all_binary: true,
            all_equal: true,
            leaves: vec![LeafState::default(); leaves],
            means: vec![0.0; 2 * leaves],
            co_moments: vec![0.0; 4 * leaves * leaves],
        }
    }

    pub fn add(&mut self, records: &[&Record]) -> Result<()> {
        let columns = self.measure.leaves.iter().map(|leaf| quantity::evaluate(&leaf.quantity, records));
        self.add_columns(&columns.collect::<Result<Vec<_>>>()?)
    }

    /// Takes each leaf's values in some replicates, and passes over those in which any is missing.
    pub fn add_columns(&mut self, columns: &[Vec<f64>]) -> Result<()> {
        let is_complete = |row: &usize| columns.iter().all(|column| !column[*row].is_nan());
        let mut gaps = vec![0.0; self.means.len()];

        for row in (0..columns[0].len()).filter(is_complete) {
            for (leaf, column) in columns.iter().enumerate() {
                let distance = self.take_in(leaf, column[row])?;
                gaps[2 * leaf] = distance - self.means[2 * leaf];
                gaps[2 * leaf + 1] = distance * distance - self.means[2 * leaf + 1];
            }

            self.count += 1;
            let n = self.count as f64;
            for (i, gap) in gaps.iter().enumerate() {
                self.means[i] += gap / n;
                for (j, other) in gaps.iter().enumerate() {
                    self.co_moments[i * gaps.len() + j] += gap * other * (n - 1.0) / n;
                }
            }
        }

        Ok(())
    }

    /// Returns what the value adds to the running moments.
    fn take_in(&mut self, leaf: usize, value: f64) -> Result<f64> {
        let state = &mut self.leaves[leaf];
        if self.count == 0 && value.is_finite() {
            state.origin = value;
        }

        let is_binary = value == 0.0 || value == 1.0;
        self.all_binary &= is_binary;
        self.all_equal &= value == state.origin;

        match self.measure.leaves[leaf].aggregate {
            Aggregate::Median => state.values.push(value),
            Aggregate::Proportion if !is_binary => {
                return Err(Error::input(format!("`proportion` needs values of 0 or 1, and met {value}"))
                    .hint("use `mean`, or a comparison such as `proportion(x > 0)`"));
            }
            _ if value.is_infinite() => state.infinities += value,
            _ => return Ok(value - state.origin),
        }

        Ok(0.0)
    }

    fn linearise(&self, leaf: usize) -> Linearised {
        let state = &self.leaves[leaf];
        let n = self.count as f64;
        let mean_distance = self.means[2 * leaf];
        let plain = |value, slopes| Linearised { value, slopes, own_error: 0.0 };

        match self.measure.leaves[leaf].aggregate {
            aggregate if state.infinities != 0.0 => {
                let value = if aggregate == Aggregate::Sd { f64::INFINITY } else { state.infinities };
                Linearised { value, slopes: [0.0; 2], own_error: f64::NAN }
            }
            Aggregate::Mean => plain(state.origin + mean_distance, [1.0, 0.0]),
            Aggregate::Proportion => plain(((state.origin + mean_distance) * n).round() / n, [1.0, 0.0]),
            Aggregate::Sd => {
                let sd = (self.co_moments[2 * leaf * (self.means.len() + 1)] / (n - 1.0)).sqrt();
                plain(sd, if sd > 0.0 { [-mean_distance / sd, 0.5 / sd] } else { [0.0; 2] })
            }
            Aggregate::Median => {
                let values = sorted(&state.values);
                Linearised {
                    value: quantile(&values, 0.5),
                    slopes: [0.0; 2],
                    own_error: median_error(&values),
                }
            }
        }
    }

    /// The variance of a weighted sum of the features' means.
    fn variance(&self, weights: &[f64]) -> f64 {
        let n = self.count as f64;
        let rows = self.co_moments.chunks(weights.len()).zip(weights).filter(|(_, weight)| **weight != 0.0);

        rows.map(|(row, weight)| weight * dot(row, weights)).sum::<f64>().abs() / (n * (n - 1.0))
    }

    /// The measure with one leaf moved by each of `shifts`.
    fn shifted(&self, leaves: &[Linearised], moved: usize, shifts: &[f64]) -> Result<Vec<f64>> {
        let mut points: Vec<Vec<f64>> = leaves.iter().map(|leaf| vec![leaf.value; shifts.len()]).collect();
        points[moved] = shifts.iter().map(|shift| leaves[moved].value + shift).collect();

        self.measure.at(&points)
    }

    /// The delta method, with a median taken as independent of the other leaves.
    fn delta_error(&self, leaves: &[Linearised]) -> Result<f64> {
        let mut weights = Vec::new();
        let mut own_variance = 0.0;

        for (at, leaf) in leaves.iter().enumerate() {
            let mut alone = vec![0.0; self.means.len()];
            alone[2 * at..2 * at + 2].copy_from_slice(&leaf.slopes);
            let step = 1e-3 * (self.variance(&alone).sqrt() + leaf.own_error);

            let around = self.shifted(leaves, at, &[-step, step])?;
            let slope = if step == 0.0 { 0.0 } else { (around[1] - around[0]) / (2.0 * step) };

            weights.extend(leaf.slopes.map(|inner| slope * inner));
            own_variance += (slope * leaf.own_error).powi(2);
        }

        Ok((self.variance(&weights) + own_variance).sqrt())
    }

    /// A few other replicates would not move a median, so a measure of medians alone has none.
    fn unit(&self, leaves: &[Linearised]) -> Result<Option<f64>> {
        let mut unit = None;

        for (at, leaf) in self.measure.leaves.iter().enumerate() {
            if leaf.aggregate != Aggregate::Median {
                let moved = self.shifted(leaves, at, &[0.0, 1.0])?;
                unit = Some((moved[1] - moved[0]).abs().max(unit.unwrap_or(0.0)));
            }
        }

        Ok(unit)
    }

    pub fn finish(&self) -> Result<Estimate> {
        if self.count == 0 {
            return Ok(Estimate::ABSENT);
        }
        let leaves: Vec<Linearised> = (0..self.leaves.len()).map(|leaf| self.linearise(leaf)).collect();

        let proportion_scale = self.measure.multiple_of(Aggregate::Proportion);
        let mcse = match proportion_scale {
            Some(scale) => {
                scale.abs() * (leaves[0].value * (1.0 - leaves[0].value) / self.count as f64).sqrt()
            }
            None => self.delta_error(&leaves)?,
        };

        // A true value that never varies is a constant of the design, which no further replicate would change.
        let may_yet_vary = self.all_equal && !self.measure.is_of_truths_alone();

        Ok(Estimate {
            value: self.shifted(&leaves, 0, &[0.0])?[0],
            mcse,
            replicates: self.count,
            proportion_scale,
            binary_scale: self.measure.multiple_of(Aggregate::Mean).filter(|_| self.all_binary),
            unit_if_constant: if may_yet_vary { self.unit(&leaves)? } else { None },
        })
    }
}

/// From the distribution-free 95% interval (McKean and Schrader, 1984).
pub fn median_error(sorted: &[f64]) -> f64 {
    let reach = Z_95 * 0.5 / (sorted.len() as f64).sqrt();
    (quantile(sorted, 0.5 + reach) - quantile(sorted, 0.5 - reach)) / (2.0 * Z_95)
}
