//! Sentences on how a fit or a test was made.

use super::homogeneity::hypothesis;
use crate::models::degree::{Adjust, describe_adjustment};
use crate::models::ioni::estimate::{Selected, Test};
use crate::models::ioni::link::Link;
use crate::models::ioni::prior;
use crate::models::ioni::problem::Problem;
use crate::models::ioni::settings::{Ioni, IoniTest, Prior, Variances};
use crate::numeric::log_det::LogDet;

/// An index multiplies the level of the followees' responses, which no adjustment of the mean takes out.
const ON_ORIGIN: &str = "The indices depend on the response's origin, even with `adjust: degree`. If its zero is \
                         arbitrary, as under a logarithm, add a constant to it and see which findings still hold.";

pub fn of_fit(settings: &Ioni, problem: &Problem, selected: &Selected) -> Vec<String> {
    let Selected { estimate, engine, .. } = selected;
    let link = estimate.choice.link;

    let mut notes = vec![on_model(link), engine.describe(&estimate.accuracy)];
    if settings.adjust == Adjust::Degree {
        notes.push(describe_adjustment(problem.degree_columns));
    }
    if estimate.inference.is_some() {
        notes.push(ON_ORIGIN.to_owned());
    }
    if settings.prior == Prior::Weak {
        notes.push(format!(
            "alpha and beta have normal priors with a standard deviation of {} on standardised attributes. Their \
             intervals and p-values are from the penalised profile likelihood, and so are not symmetric.",
            prior::scale(link)
        ));
    }
    if settings.fixed.is_some() {
        notes.push("alpha and beta are fixed by the study, not estimated.".to_owned());
    }
    if settings.start.is_some() {
        notes.push("The search starts from the study's values of alpha and beta, not from zero.".to_owned());
    }
    notes
}

pub fn of_test(settings: &IoniTest, problem: &Problem, engine: &LogDet, test: &Test) -> Vec<String> {
    let method = match settings.variances {
        Variances::Equal => engine.describe(&test.accuracy),
        Variances::Unequal => "The test is from moments that hold under unequal variances.".to_owned(),
    };

    let mut notes = vec![
        format!("The null hypothesis is that {}.", hypothesis(settings.constant)),
        on_model(settings.link),
        method,
    ];
    if settings.adjust == Adjust::Degree {
        notes.push(describe_adjustment(problem.degree_columns));
    }
    notes
}

fn on_model(link: Link) -> String {
    format!(
        "Weights are standardised by row, and a node without followees keeps a zero row. The link is {}.",
        link.name()
    )
}
