//! Sentences on how a fit was made.

use crate::data::Dataset;
use crate::models::sar::estimate::Estimate;
use crate::models::sar::problem::Problem;
use crate::models::sar::settings::Standardise;
use crate::models::sar::weights::ValidRange;
use crate::text::{count, examples, significant};

pub fn notes(data: &Dataset, problem: &Problem, estimate: &Estimate) -> Vec<String> {
    let mut notes = vec![on_weights(problem.weights.standardise, estimate.range)];
    notes.extend(on_nodes_without_followees(data, problem));
    notes.push(estimate.engine.describe(&estimate.accuracy));
    notes
}

pub fn range_in_words(range: ValidRange) -> String {
    format!("{} to {}", significant(range.low, 4), significant(range.high, 4))
}

fn on_weights(standardise: Standardise, range: ValidRange) -> String {
    let weights = match standardise {
        Standardise::Row => {
            "Weights are standardised by row, so rho multiplies the mean over a node's followees"
        }
        Standardise::None => {
            "Weights are as given, not standardised, so rho multiplies the sum over a node's followees"
        }
    };

    if range.high.is_finite() {
        format!("{weights}. Its valid range is {}.", range_in_words(range))
    } else {
        format!("{weights}. The network has no cycles, so any rho is valid.")
    }
}

fn on_nodes_without_followees(data: &Dataset, problem: &Problem) -> Option<String> {
    let matrix = problem.weights.matrix();
    let nodes: Vec<usize> = (0..data.nodes()).filter(|&node| matrix.columns(node).is_empty()).collect();
    if nodes.is_empty() {
        return None;
    }

    let number = count(nodes.len(), "node");
    let ids = examples(nodes.iter().map(|&node| data.id(node)), 5);
    Some(format!("The fit and the impacts keep a zero row for {number} without followees: {ids}."))
}
