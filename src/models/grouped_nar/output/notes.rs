//! Sentences on how the fit was made.

use crate::models::grouped_nar::estimate::Estimate;
use crate::models::grouped_nar::estimate::coefficients::Coefficients;
use crate::models::grouped_nar::estimate::problem::Problem;
use crate::models::grouped_nar::settings::{Clustering, GroupedNar, Method, StdErrors};
use crate::text::count;

pub fn notes(problem: &Problem<'_>, estimate: &Estimate) -> Vec<String> {
    let settings = problem.settings;
    let mut notes = vec![periods_used(problem)];

    if problem.series.lags.network > 0 {
        let note = "Weights are standardised by row, so the network effect is that of the followees' mean.";
        notes.push(note.to_owned());
    }
    if problem.blank_periods() > 0 {
        let blank = count(problem.blank_periods(), "period");
        notes.push(format!("Within that span, the fit leaves out {blank} and any transition across."));
    }
    if problem.lost_transitions() > 0 {
        let lost = count(problem.lost_transitions(), "transition");
        notes.push(format!("A gap in a node's own values or in a followee's leaves out {lost}."));
    }

    match &estimate.coefficients {
        Coefficients::ByNode(_) => {
            notes.push("Each node has its own regression. The terms are means over the nodes.".to_owned());
        }
        Coefficients::ByGroup(grouped) => {
            if settings.labels.is_none() && grouped.found.names.len() > 1 {
                notes.push(method(settings));
            }
        }
    }
    if settings.node_effects {
        let note = "Each node has a level of its own. The slopes are corrected by the half-panel jackknife, and the \
                    log-likelihood is that of each node's deviations from its mean.";
        notes.push(note.to_owned());
        if settings.std_errors == StdErrors::Independent {
            notes.push("Standard errors are clustered by node.".to_owned());
        }
    }
    if settings.models_first_period() {
        let note = "The first period's values count as evidence of the groups, and in the log-likelihood.";
        notes.push(note.to_owned());
    }
    if settings.forecast > 0 {
        notes.push(
            "Forecast intervals assume normal noise, and take what a group estimates as known.".to_owned(),
        );
    }
    if settings.std_errors == StdErrors::ByPeriod {
        notes
            .push("Standard errors allow the noise of one period to be correlated between nodes.".to_owned());
    }
    notes
}

fn periods_used(problem: &Problem<'_>) -> String {
    let first = &problem.series.labels[0];
    let last = &problem.series.labels[problem.fitted - 1];
    let predicted = match problem.held_out() {
        0 => String::new(),
        held_out => format!(", and predicts the next {} one step ahead", count(held_out, "period")),
    };
    format!("The fit uses periods {first} to {last}{predicted}.")
}

fn method(settings: &GroupedNar) -> String {
    let search = match (settings.method, settings.clustering) {
        (Method::Em, _) => format!("EM from {}", count(settings.starts, "start")),
        (Method::TwoStep, Clustering::KMeans) => "k-means of the nodes' own slopes".to_owned(),
        (Method::TwoStep, _) => "linkage of the nodes' own slopes".to_owned(),
    };
    let errors = match settings.method {
        Method::Em => "allow for uncertain labels",
        Method::TwoStep => "take the labels as known",
    };
    format!("Groups are found by {search} and numbered from the largest. Standard errors {errors}.")
}
