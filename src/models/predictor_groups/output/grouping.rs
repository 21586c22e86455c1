//! The metrics, the groups and the votes of `predictor_groups`.

use std::cmp::Reverse;

use super::{correlations, figures, findings, groups, warnings};
use crate::data::Table;
use crate::models::predictor_groups::estimate::{Grouping, Votes};
use crate::models::predictor_groups::network::{Metric, Network, Weight};
use crate::models::predictor_groups::predictors::Predictors;
use crate::models::predictor_groups::settings::{Selection, Settings, StartFrom};
use crate::models::{Fit, Term};
use crate::numeric::describe::mean;
use crate::text::count;

/// The terms that each predictor may have.
const TERM_LABELS: [(&str, &str); 5] = [
    ("degree", "Degree"),
    ("standardised_degree", "Standardised degree"),
    ("clustering", "Clustering"),
    ("group", "Group"),
    ("partial_correlation", "Partial correlation"),
];

pub fn of_grouping(settings: &Settings, predictors: &Predictors, grouping: &Grouping, detailed: bool) -> Fit {
    let mut fit = Fit::default();
    if let Some(network) = &grouping.network {
        add_metric(&mut fit, predictors, network, Metric::Degree);
        if settings.metric != Metric::Degree {
            add_metric(&mut fit, predictors, network, settings.metric);
        }
    }

    groups::add(&mut fit, predictors, &grouping.groups, detailed);
    correlations::add_terms(&mut fit, predictors, &grouping.correlations);

    fit.set_stat("selected", grouping.groups.len() as f64);
    fit.set_stat("placed", grouping.groups.values().flatten().count() as f64);
    if settings.selects() {
        fit.set_stat("penalty", mean(&grouping.penalties));
    }
    if let Some(agreement) = &grouping.agreement {
        fit.set_stat("split_agreement", agreement.least);
    }

    warnings::add(&mut fit, settings, predictors, grouping);
    if !detailed {
        return fit;
    }

    fit.notes = notes(settings, predictors);
    findings::add(&mut fit, settings, predictors, grouping);
    label_terms(&mut fit, predictors, grouping);
    if let Some(folds) = &grouping.folds {
        fit.per_node.set("fold", Vec::from_iter(folds.iter().map(|&fold| fold as f64)));
    }
    if !grouping.correlations.is_empty() {
        let caption = "Each selected predictor's group, and its partial correlation with the response given the \
                       others, with a 95% interval.";
        let table = correlations::table(predictors, &grouping.groups, &grouping.correlations);
        fit.add_main_detail("predictors", caption, table);
    }
    if settings.splits() > 1 && !grouping.votes.is_empty() {
        let caption = "The share of splits that selected each predictor, that placed it in any group, \
                       and that chose its commonest group.";
        fit.add_detail("votes", caption, votes_table(settings, predictors, grouping));
    }
    if let Some(network) = &grouping.network {
        figures::add(&mut fit, predictors, network, &grouping.groups, settings.metric);
    }
    fit
}

fn add_metric(fit: &mut Fit, predictors: &Predictors, network: &Network, metric: Metric) {
    // A sum of weights is never zero, so a test of zero would say nothing.
    let term = |name, estimate, std_error| Term::normal(name, estimate, std_error).untested();
    let estimates = network.estimates(metric);

    for (node, &predictor) in network.members.iter().enumerate() {
        let name = format!("{}[{}]", metric.name(), predictors.name(predictor));
        fit.terms.push(term(name, estimates.values[node], estimates.std_error(node)));
    }

    let name = format!("mean_{}", metric.name());
    fit.terms.push(term(name, mean(&estimates.values), estimates.std_error_of_mean()));
}

fn label_terms(fit: &mut Fit, predictors: &Predictors, grouping: &Grouping) {
    for &predictor in grouping.groups.keys() {
        let name = predictors.name(predictor);
        for (term, label) in TERM_LABELS {
            fit.label_term(&format!("{term}[{name}]"), format!("{label} of {name}"));
        }
    }
    for metric in Metric::ALL {
        fit.label_term(
            &format!("mean_{}", metric.name()),
            format!("Mean {}", metric.name().replace('_', " ")),
        );
    }
}

fn votes_table(settings: &Settings, predictors: &Predictors, grouping: &Grouping) -> Table {
    let mut rows: Vec<(&usize, &Votes)> = grouping.votes.iter().collect();
    rows.sort_by_key(|(_, votes)| Reverse(votes.selected));

    let names = rows.iter().map(|&(&predictor, _)| predictors.name(predictor).to_owned());
    let shares = |count: fn(&Votes) -> usize| {
        Vec::from_iter(rows.iter().map(|(_, votes)| count(votes) as f64 / settings.splits() as f64))
    };
    let favourites = rows.iter().map(|(_, votes)| votes.favourite());
    let commonest =
        favourites.map(|favourite| favourite.map_or(f64::NAN, |favourite| favourite.group as f64));

    Table::default()
        .with("predictor", Vec::from_iter(names))
        .with("selected", shares(|votes| votes.selected))
        .with("placed", shares(|votes| votes.placed.values().sum()))
        .with("commonest_group", Vec::from_iter(commonest))
        .with("in_that_group", shares(|votes| votes.favourite().map_or(0, |favourite| favourite.votes)))
}

fn notes(settings: &Settings, predictors: &Predictors) -> Vec<String> {
    let mut notes = vec![use_of_rows(settings, predictors)];
    let mut note = |text: &str| notes.push(text.to_owned());

    if settings.screen.all_rows && settings.screen.correlation.is_some() {
        note("The screen by correlation saw all rows, so the two halves are not independent.");
    }
    if predictors.weight == Weight::Interaction {
        note("An edge's weight is the interaction's share of the total sum of squares.");
    }
    if predictors.has_split_factors() {
        note("Each level of a factor, against the first, is a predictor of its own.");
    }
    if settings.small_sample {
        note("The metrics' standard errors, and so the tests, are corrected for the number of predictors.");
    }
    note(match settings.start_from {
        StartFrom::Largest => "Group 1 has the largest metrics.",
        StartFrom::Smallest => "Group 1 has the smallest metrics.",
    });
    notes
}

fn use_of_rows(settings: &Settings, predictors: &Predictors) -> String {
    let half = count(predictors.rows() / 2, "row");
    match (settings.selection, settings.splits()) {
        (Selection::None, _) => "Every predictor is kept, and all rows are used for grouping.".to_owned(),
        (_, 1) => format!("The metrics and groups come from {half} that played no part in selection."),
        (_, splits) => format!(
            "The groups are voted on by {splits} splits, each selecting on one half and grouping on the other \
             {half}. The metrics shown are refitted on all rows, so their intervals ignore the selection."
        ),
    }
}
