//! An outcome as terms, stats and words.

mod figures;

use std::collections::{BTreeMap, BTreeSet};

use super::network::{FEWEST_NODES, Metric, Network, Weight};
use super::predictors::Predictors;
use super::settings::{Selection, Settings};
use super::splits::{Outcome, Troubles, Votes};
use crate::data::Table;
use crate::models::{Fit, Term};
use crate::numeric::describe::mean;
use crate::text::{count, examples};

/// Beyond this share of lost resamples, the rest may misjudge the covariance.
const TOLERABLE_LOSS: f64 = 0.05;
/// The search for collinear columns is cubic in their number.
const MOST_SEARCHED: usize = 1000;
const MOST_NAMED: usize = 200;

pub fn fit(settings: &Settings, predictors: &Predictors, outcome: &Outcome, detailed: bool) -> Fit {
    let mut fit = Fit::default();
    if let Some(network) = &outcome.network {
        add_metric(&mut fit, predictors, network, Metric::Degree);
        if settings.metric != Metric::Degree {
            add_metric(&mut fit, predictors, network, settings.metric);
        }
    }
    add_groups(&mut fit, predictors, &outcome.groups, detailed);
    fit.set_stat("selected", outcome.groups.len() as f64);
    fit.set_stat("placed", outcome.groups.values().filter(|&&group| group > 0).count() as f64);
    if settings.selects() {
        fit.set_stat("penalty", mean(&outcome.lambdas));
    }
    warn_of_splits(&mut fit, settings, predictors, outcome);
    if detailed {
        warn_of_columns(&mut fit, settings, predictors);
        fit.notes = notes(settings, predictors);
        if settings.splits() > 1 && !outcome.votes.is_empty() {
            let caption = "The share of splits that selected each predictor, that placed it in any group, \
                           and that chose its commonest group.";
            fit.add_detail("votes", caption, votes(settings, predictors, outcome));
        }
        if let Some(network) = &outcome.network {
            figures::add(&mut fit, predictors, network, &outcome.groups, settings.metric);
        }
    }
    fit
}

fn add_metric(fit: &mut Fit, predictors: &Predictors, network: &Network, metric: Metric) {
    // A sum of weights is never zero, so a test of zero would say nothing.
    let term = |name, estimate, std_error| Term::normal(name, estimate, std_error).untested();
    let (estimates, metric) = (network.estimates(metric), metric.name());
    for (node, &predictor) in network.members.iter().enumerate() {
        let name = format!("{metric}[{}]", predictors.name(predictor));
        fit.terms.push(term(name, estimates.values[node], estimates.std_error(node)));
    }
    let (mean, std_error) = estimates.mean();
    fit.terms.push(term(format!("mean_{metric}"), mean, std_error));
}

/// What every way of grouping reports, from each predictor's group or 0.
pub fn add_groups(fit: &mut Fit, predictors: &Predictors, groups: &BTreeMap<usize, usize>, detailed: bool) {
    let term =
        |(&predictor, &group)| Term::point(format!("group[{}]", predictors.name(predictor)), group as f64);
    fit.terms.extend(groups.iter().map(term));
    let formed: BTreeSet<usize> = groups.values().copied().filter(|&group| group > 0).collect();
    fit.set_stat("n", predictors.rows() as f64);
    fit.set_stat("predictors", predictors.count() as f64);
    fit.set_stat("groups", formed.len() as f64);
    if !detailed || groups.is_empty() {
        return;
    }
    let members =
        |group: usize| groups.iter().filter(move |(_, g)| **g == group).map(|(&p, _)| predictors.name(p));
    let shown: Vec<usize> = formed.into_iter().chain(members(0).next().map(|_| 0)).collect();
    let table = Table::default()
        .with("group", Vec::from_iter(shown.iter().map(|&group| label(group))))
        .with("size", Vec::from_iter(shown.iter().map(|&group| members(group).count() as f64)))
        .with("predictors", Vec::from_iter(shown.iter().map(|&group| examples(members(group), MOST_NAMED))));
    fit.add_detail("groups", "The groups of predictors.", table);
}

fn label(group: usize) -> String {
    if group == 0 { "Selected, in no group".to_owned() } else { format!("Group {group}") }
}

fn votes(settings: &Settings, predictors: &Predictors, outcome: &Outcome) -> Table {
    let mut rows: Vec<(&usize, &Votes)> = outcome.votes.iter().collect();
    rows.sort_by_key(|(_, votes)| std::cmp::Reverse(votes.selected));
    let column = |value: &dyn Fn(&Votes) -> f64| Vec::from_iter(rows.iter().map(|(_, votes)| value(votes)));
    let share = |votes: usize| votes as f64 / settings.splits() as f64;
    Table::default()
        .with("predictor", Vec::from_iter(rows.iter().map(|(p, _)| predictors.name(**p).to_owned())))
        .with("selected", column(&|votes| share(votes.selected)))
        .with("placed", column(&|votes| share(votes.placed.values().sum())))
        .with(
            "commonest_group",
            column(&|votes| votes.favourite().map_or(f64::NAN, |(group, _)| group as f64)),
        )
        .with("in_that_group", column(&|votes| share(votes.favourite().map_or(0, |(_, votes)| votes))))
}

fn notes(settings: &Settings, predictors: &Predictors) -> Vec<String> {
    let half = count(predictors.rows() / 2, "row");
    let mut notes = vec![match (settings.selection, settings.splits()) {
        (Selection::None, _) => "Every predictor is kept, and all rows are used for grouping.".to_owned(),
        (_, 1) => format!("The metrics and groups come from {half} that played no part in selection."),
        (_, splits) => format!(
            "The groups are voted on by {splits} splits, each selecting on one half and grouping on the other \
             {half}. The metrics shown are refitted on all rows, so their intervals ignore the selection."
        ),
    }];
    if settings.screen.all_rows && settings.screen.correlation.is_some() {
        notes.push(
            "The screen by correlation saw all rows, so the two halves are not independent.".to_owned(),
        );
    }
    if predictors.weight == Weight::Interaction {
        notes.push("An edge's weight is the interaction's share of the total sum of squares.".to_owned());
    }
    if predictors.has_split_factors() {
        notes.push("Each level of a factor, against the first, is a predictor of its own.".to_owned());
    }
    notes.push(
        "Group 1 has the largest metrics. Predictors share a group when no test tells them apart, which does \
         not show that they are equal."
            .to_owned(),
    );
    notes
}

fn warn_of_splits(fit: &mut Fit, settings: &Settings, predictors: &Predictors, outcome: &Outcome) {
    let Troubles { too_few, unconverged, failures, lost_resamples, resamples, inestimable } =
        &outcome.troubles;
    let of_splits = |some: usize| format!("{some} of {}", count(settings.splits(), "split"));
    if outcome.groups.len() < FEWEST_NODES {
        let text = format!(
            "Selection kept {}. A network needs at least three, since two nodes always have equal degrees. \
             Try `t_tests: plain`, a lower `threshold`, or `selection: none`.",
            count(outcome.groups.len(), "predictor")
        );
        fit.warn("fewer than three predictors", text);
    } else if *too_few > 0 {
        let text = format!(
            "In {}, fewer than three predictors were selected and none was placed.",
            of_splits(*too_few)
        );
        fit.warn("splits with too few predictors", text);
    }
    if let Some(first) = failures.first() {
        let text = format!(
            "{} could not be estimated, the first because {}.",
            count(failures.len(), "network"),
            first.cause()
        );
        fit.warn("network not estimated", text);
    }
    if !inestimable.is_empty() {
        let names = predictors.quote(inestimable.iter().copied());
        let text = format!("Left out of a network for being constant or collinear in its rows: {names}.");
        fit.warn("predictors left out of a network", text);
    }
    if *lost_resamples as f64 > TOLERABLE_LOSS * *resamples as f64 {
        let text = format!(
            "The weights were undefined in {lost_resamples} of {resamples} resamples, which were set aside. \
             Compare with `covariance: plugin`."
        );
        fit.warn("resamples set aside", text);
    }
    if *unconverged > 0 {
        let text = format!(
            "The penalised fit did not converge in {}. Look for nearly collinear predictors.",
            of_splits(*unconverged)
        );
        fit.warn("selection did not converge", text);
    }
}

/// Selection copes with what a plain regression refuses, but the reader should know.
fn warn_of_columns(fit: &mut Fit, settings: &Settings, predictors: &Predictors) {
    if !settings.selects() || predictors.weight == Weight::Interaction {
        return;
    }
    if predictors.constants().next().is_some() {
        fit.warn(
            "constant predictors",
            format!("Constant, and so never selected: {}.", predictors.quote(predictors.constants())),
        );
    }
    if predictors.count() < predictors.rows().min(MOST_SEARCHED)
        && let Err(error) = predictors.require_independent()
    {
        let text =
            format!("{}. Selection chooses among these columns arbitrarily; leave one out.", error.cause());
        fit.warn("collinear predictors", text);
    }
}
