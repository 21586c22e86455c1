//! What every way of grouping reports: each predictor's group, and each group's members.

use std::collections::BTreeMap;

use crate::data::Table;
use crate::models::predictor_groups::predictors::Predictors;
use crate::models::{Fit, Term};
use crate::text::examples;

const MOST_NAMED: usize = 200;

const STAT_LABELS: [(&str, &str); 6] = [
    ("n", "Rows"),
    ("predictors", "Candidate predictors"),
    ("selected", "Selected"),
    ("placed", "Placed in a group"),
    ("groups", "Groups"),
    ("split_agreement", "Least share of splits that agree on a predictor"),
];

/// The group, from 1, of each selected predictor.
pub type Groups = BTreeMap<usize, Option<usize>>;

pub fn add(fit: &mut Fit, predictors: &Predictors, groups: &Groups, detailed: bool) {
    for (&predictor, group) in groups {
        let name = format!("group[{}]", predictors.name(predictor));
        fit.terms.push(Term::point(name, group.unwrap_or(0) as f64));
    }

    let members = members(groups);
    let formed = members.iter().filter(|(group, _)| group.is_some()).count();
    fit.set_stat("n", predictors.rows() as f64);
    fit.set_stat("predictors", predictors.count() as f64);
    fit.set_stat("groups", formed as f64);

    if !detailed {
        return;
    }

    for (name, label) in STAT_LABELS {
        fit.label_stat(name, label);
    }
    if !groups.is_empty() {
        fit.add_main_detail("groups", "The groups of predictors.", table(predictors, &members));
    }
}

/// Each group with its predictors, in order, and last those in no group.
pub fn members(groups: &Groups) -> Vec<(Option<usize>, Vec<usize>)> {
    let mut members: BTreeMap<Option<usize>, Vec<usize>> = BTreeMap::new();
    for (&predictor, &group) in groups {
        members.entry(group).or_default().push(predictor);
    }

    let mut members = Vec::from_iter(members);
    members.sort_by_key(|(group, _)| group.is_none());
    members
}

fn table(predictors: &Predictors, members: &[(Option<usize>, Vec<usize>)]) -> Table {
    let names =
        |members: &[usize]| examples(members.iter().map(|&member| predictors.name(member)), MOST_NAMED);
    Table::default()
        .with("group", Vec::from_iter(members.iter().map(|&(group, _)| label(group))))
        .with("size", Vec::from_iter(members.iter().map(|(_, members)| members.len() as f64)))
        .with("predictors", Vec::from_iter(members.iter().map(|(_, members)| names(members))))
}

pub fn label(group: Option<usize>) -> String {
    match group {
        Some(group) => format!("Group {group}"),
        None => "Selected, in no group".to_owned(),
    }
}
