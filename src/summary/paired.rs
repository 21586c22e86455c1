//! A measure of several models, over the replicates in which all of them gave a value.
//!
//! The models of a cell see the same datasets, so their errors are correlated. Putting each
//! replicate's values side by side lets the delta method use that.

use std::collections::HashMap;

use super::accumulator::{Accumulator, median_error};
use super::measure::{Aggregate, Measure};
use super::results::Results;
use super::{Estimate, Outcome, quantity};
use crate::error::Result;
use crate::numeric::describe::{mean, quantile, sorted, std_dev};

/// Has no value in a cell that lacks one of the models.
pub fn paired_estimate(results: &dyn Results, outcome: &Outcome, measure: &Measure) -> Result<Estimate> {
    let models = &results.study().cells[outcome.cell].models;

    let mut by_leaf: Vec<HashMap<usize, f64>> = Vec::new();
    for leaf in &measure.leaves {
        let model = match &leaf.model {
            None => Some(outcome.model),
            Some(name) => models.iter().position(|model| model.name == *name),
        };
        let Some(model) = model else { return Ok(Estimate::ABSENT) };
        let values = quantity::by_replicate(results, outcome.cell, model, &leaf.quantity)?;
        by_leaf.push(values.into_iter().collect());
    }

    let in_all = |replicate: &usize| by_leaf.iter().all(|values| values.contains_key(replicate));
    let mut shared: Vec<usize> = by_leaf[0].keys().copied().filter(in_all).collect();
    shared.sort_unstable();

    let column = |values: &HashMap<usize, f64>| shared.iter().map(|replicate| values[replicate]).collect();
    of_columns(measure.clone(), by_leaf.iter().map(column).collect())
}

/// `columns` has each leaf's value in each replicate.
pub fn of_columns(mut measure: Measure, mut columns: Vec<Vec<f64>>) -> Result<Estimate> {
    for (leaf, column) in measure.leaves.iter_mut().zip(&mut columns) {
        if leaf.aggregate == Aggregate::Median {
            *column = median_pseudo_values(column);
            leaf.aggregate = Aggregate::Mean;
        }
    }

    let mut accumulator = Accumulator::new(measure);
    accumulator.add_columns(&columns)?;
    accumulator.finish()
}

/// Values whose mean is the median and has its error. A replicate moves a median only by the side
/// that it falls on, so these vary with another model's as the two medians do.
fn median_pseudo_values(values: &[f64]) -> Vec<f64> {
    let in_order = sorted(values);
    let median = quantile(&in_order, 0.5);

    let sides: Vec<f64> =
        values.iter().map(|&value| f64::from(value > median) - f64::from(value < median)).collect();
    let centre = mean(&sides);
    let scale = median_error(&in_order) * (values.len() as f64).sqrt() / std_dev(&sides);

    let scale = if scale.is_finite() { scale } else { 0.0 };
    sides.iter().map(|side| median + scale * (side - centre)).collect()
}
