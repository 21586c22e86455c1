//! An estimate as terms, stats, notes and warnings.

mod notes;
mod numbers;
mod warnings;

use super::estimate::Estimate;
use super::problem::{Problem, less};
use crate::data::{Dataset, Table};
use crate::models::Fit;

pub fn present(data: &Dataset, problem: &Problem, estimate: Estimate, detailed: bool) -> Fit {
    let mut fit = Fit { terms: numbers::terms(problem, &estimate), ..Fit::default() };
    numbers::add_stats(problem, &estimate, &mut fit);
    warnings::add(&estimate, &mut fit);
    if !detailed {
        return fit;
    }

    numbers::add_range(estimate.range, &mut fit);
    fit.notes = notes::notes(data, problem, &estimate);

    let fitted = less(&problem.response, 1.0, &estimate.residuals);
    fit.per_node = Table::default().with("fitted", fitted).with("residual", estimate.residuals);
    fit
}
