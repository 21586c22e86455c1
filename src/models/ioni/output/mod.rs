//! An analysis as terms, stats, findings, tables, figures and notes.

mod figures;
mod findings;
mod homogeneity;
mod model;
mod notes;
mod quadrants;
mod selection;

use super::estimate::{Analysis, HomogeneityTest, Selected};
use super::problem::Problem;
use super::settings::{Ioni, IoniTest, Selection, Variances};
use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::models::Fit;
use crate::models::degree_checks::DegreeChecks;

pub fn present(
    settings: &Ioni,
    data: &Dataset,
    problem: &Problem,
    analysis: &Analysis,
    detailed: bool,
) -> Fit {
    let Selected { estimate, path, .. } = analysis.best();

    let mut fit = Fit::default();
    fit.set_stat("n", problem.nodes() as f64);
    model::add(settings, problem, analysis, &mut fit);
    homogeneity::add(&analysis.tests, settings.variances, &mut fit);
    if !detailed {
        return fit;
    }

    fit.notes = notes::of_fit(settings, problem, analysis.best());
    model::add_labels(&mut fit);
    if settings.selection != Selection::None {
        selection::add_path(path, settings.prior, &mut fit);
    }
    if analysis.candidates.len() > 1 {
        selection::add_links(problem, &analysis.candidates, &mut fit);
    }
    if let (Some(inference), Some(classification)) = (&estimate.inference, &analysis.quadrants) {
        quadrants::add(&settings.quadrants, classification, &mut fit);
        figures::add(inference, classification, &mut fit);
    }

    fit.findings = findings::of_fit(settings, data, analysis, &fit);
    fit
}

pub fn present_test(
    settings: &IoniTest,
    problem: &Problem,
    test: HomogeneityTest,
    checks: &DegreeChecks,
) -> Result<Fit> {
    let Some(result) = &test.result else {
        return Err(Error::unfit(homogeneity::untestable(settings.variances)));
    };

    let mut fit = Fit::default();
    for (name, label, value) in [
        ("n", "Nodes", problem.nodes() as f64),
        ("statistic", "Test statistic", result.statistic),
        ("df", "Degrees of freedom", result.degrees as f64),
        ("p_value", "p-value", result.p_value),
    ] {
        fit.set_stat(name, value);
        fit.label_stat(name, label);
    }

    homogeneity::warn(test.constant, result, &mut fit);
    checks.warn_of_mean("the test", &mut fit);
    if settings.variances == Variances::Equal {
        checks.warn_of_variance(
            "The test assumes one variance, so its p-value may be off. Set `variances: unequal`.",
            &mut fit,
        );
    }

    fit.add_finding(findings::of_test(test.constant, result));
    fit.notes = notes::of_test(settings, problem, &test.engine, result);
    Ok(fit)
}
