//! Sentences on how a fit was made.

use crate::data::Dataset;
use crate::models::degree::{Adjust, describe_adjustment};
use crate::models::sar::design::{Covariates, Entry};
use crate::models::sar::estimate::Estimate;
use crate::models::sar::problem::Problem;
use crate::models::sar::settings::{Estimator, Sar};
use crate::models::sar::weights::{Standardise, ValidRange};
use crate::text::{count, examples, quoted_examples, significant};

const BY_MOMENTS: &str = "rho is estimated by moments that hold under unequal variances, and all standard errors are \
                          sandwiches. There is no likelihood. Moran's test and the score tests still assume one variance.";

pub fn notes(settings: &Sar, data: &Dataset, problem: &Problem, estimate: &Estimate) -> Vec<String> {
    let mut notes = vec![on_weights(settings.standardise, estimate)];
    notes.extend(on_nodes_without_followees(data, problem));
    if settings.adjust == Adjust::Degree {
        notes.push(describe_adjustment(problem.degree_columns));
    }
    if !estimate.impacts.is_empty() {
        notes.extend(on_averaged_impacts(&problem.covariates));
    }
    notes.extend(on_missing_impacts(&problem.covariates));
    notes.extend(on_categories_written_two_ways(&problem.covariates));

    notes.push(match settings.method {
        Estimator::Likelihood => estimate.engine.describe(&estimate.accuracy),
        Estimator::Moments => BY_MOMENTS.to_owned(),
    });
    notes
}

pub fn range_in_words(range: ValidRange) -> String {
    format!("{} to {}", significant(range.low, 4), significant(range.high, 4))
}

fn on_weights(standardise: Standardise, estimate: &Estimate) -> String {
    let name = if estimate.rho.is_some() { "rho" } else { "lambda" };
    let weights = match standardise {
        Standardise::Row => {
            format!("Weights are standardised by row, so {name} multiplies the mean over a node's followees")
        }
        Standardise::None => format!(
            "Weights are as given, not standardised, so {name} multiplies the sum over a node's followees, and each \
             `lag[x]` is such a sum too"
        ),
    };

    if estimate.range.high.is_finite() {
        format!("{weights}. Its valid range is {}.", range_in_words(estimate.range))
    } else {
        format!("{weights}. The network has no cycles, so any {name} is valid.")
    }
}

fn on_averaged_impacts(covariates: &Covariates) -> Vec<String> {
    let names_of = |is_wanted: fn(&Entry) -> bool| -> Vec<&String> {
        let wanted = covariates.with_impacts.iter().filter(|covariate| is_wanted(&covariate.entry));
        wanted.map(|covariate| &covariate.name).collect()
    };
    let averaged = names_of(|entry| matches!(entry, Entry::Averaged(_)));
    let partial = names_of(|entry| matches!(entry, Entry::Columns { is_partial: true, .. }));

    let mut notes = Vec::new();
    if !averaged.is_empty() {
        notes.push(format!(
            "The impacts of {} are average effects through every term that holds the variable: its slope at each \
             node, or its change from 0 or the first level, averaged over the nodes.",
            listed(averaged)
        ));
    }
    if !partial.is_empty() {
        notes.push(format!(
            "Any impacts of {} are per column, with the other columns held fixed. They are not effects of a variable, \
             and must not be added to those.",
            listed(partial)
        ));
    }
    notes
}

fn on_missing_impacts(covariates: &Covariates) -> Option<String> {
    (!covariates.without_impacts.is_empty()).then(|| {
        format!(
            "There are no impacts of {}: the formula passes these values between nodes by more than a plain lag.",
            listed(&covariates.without_impacts)
        )
    })
}

fn on_categories_written_two_ways(covariates: &Covariates) -> Option<String> {
    (!covariates.written_two_ways.is_empty()).then(|| {
        format!(
            "There are no impacts of {}: the model writes these categories in more than one way. Write each \
             alike in every term, as in `g + x:g + lag(g)`.",
            listed(&covariates.written_two_ways)
        )
    })
}

fn listed<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    quoted_examples(names, 8)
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
