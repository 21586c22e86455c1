//! An estimate as terms, stats, findings, notes, warnings and figures.

mod figures;
mod findings;
mod notes;
mod numbers;
mod warnings;

use super::estimate::Estimate;
use super::problem::{Problem, less};
use super::settings::Sar;
use crate::data::{Dataset, Table};
use crate::models::Fit;

pub fn present(settings: &Sar, data: &Dataset, problem: &Problem, estimate: Estimate, detailed: bool) -> Fit {
    let mut fit = Fit { terms: numbers::terms(problem, &estimate), ..Fit::default() };
    numbers::add_stats(problem, &estimate, &mut fit);
    warnings::add(settings, &estimate, &mut fit);
    if !detailed {
        return fit;
    }

    let is_directed = data.network().is_ok_and(|network| network.is_directed());
    let others = if is_directed { "followees" } else { "neighbours" };

    numbers::add_range(&estimate, &mut fit);
    numbers::add_labels(problem, &estimate, others, &mut fit);
    fit.notes = notes::notes(settings, data, problem, &estimate);
    if fit.failure.is_none() {
        fit.findings = findings::findings(settings, problem, &estimate, is_directed, &fit);
    }

    let fitted = less(&problem.response, 1.0, &estimate.residuals);
    fit.per_node = Table::default().with("fitted", fitted).with("residual", estimate.residuals);
    figures::add(settings, problem, &mut fit);
    fit
}
