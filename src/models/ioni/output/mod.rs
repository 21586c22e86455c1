//! An analysis as terms, stats, tables, figures and notes.

mod homogeneity;
mod model;
mod quadrants;
mod selection;

use super::estimate::{Analysis, HomogeneityTest, Selected};
use super::link::Link;
use super::problem::Problem;
use super::settings::{Ioni, IoniTest, Selection};
use crate::error::{Error, Result};
use crate::models::Fit;

pub fn present(settings: &Ioni, problem: &Problem, analysis: &Analysis, detailed: bool) -> Fit {
    let Selected { estimate, path, engine } = analysis.best();

    let mut fit = Fit::default();
    fit.set_stat("n", problem.nodes() as f64);
    model::add(problem, estimate, &mut fit);
    homogeneity::add(&analysis.tests, &mut fit);
    if !detailed {
        return fit;
    }

    fit.notes = vec![model_note(estimate.choice.link), engine.describe(&estimate.accuracy)];
    if settings.fixed.is_some() {
        fit.notes.push("alpha and beta are fixed by the study, not estimated.".to_owned());
    }

    if settings.selection != Selection::None {
        selection::add_path(path, &mut fit);
    }
    if analysis.candidates.len() > 1 {
        selection::add_links(problem, &analysis.candidates, &mut fit);
    }
    if let (Some(inference), Some(classification)) = (&estimate.inference, &analysis.quadrants) {
        quadrants::add(&settings.quadrants, inference, classification, &mut fit);
    }
    fit
}

pub fn present_test(settings: &IoniTest, problem: &Problem, test: HomogeneityTest) -> Result<Fit> {
    let result = test.result.ok_or_else(|| Error::unfit(homogeneity::UNTESTABLE))?;

    let mut fit = Fit::default();
    fit.set_stat("n", problem.nodes() as f64);
    fit.set_stat("statistic", result.statistic);
    fit.set_stat("df", result.degrees as f64);
    fit.set_stat("p_value", result.p_value);
    homogeneity::warn(test.constant, &result, &mut fit);

    fit.notes = vec![
        format!("The null hypothesis is that {}.", homogeneity::hypothesis(test.constant)),
        model_note(settings.link),
        test.engine.describe(&result.accuracy),
    ];
    Ok(fit)
}

fn model_note(link: Link) -> String {
    format!(
        "Weights are standardised by row, and a node without followees keeps a zero row. The link is {}.",
        link.name()
    )
}
