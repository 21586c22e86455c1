//! The sentences that open a report.

use super::groups::{Groups, members};
use crate::models::Fit;
use crate::models::predictor_groups::estimate::Grouping;
use crate::models::predictor_groups::network::Network;
use crate::models::predictor_groups::predictors::Predictors;
use crate::models::predictor_groups::settings::Settings;
use crate::text::{count, fixed, grouped, percent};

const MOST_DESCRIBED: usize = 5;

pub fn add(fit: &mut Fit, settings: &Settings, predictors: &Predictors, grouping: &Grouping) {
    fit.add_finding(overview(settings, predictors, &grouping.groups));

    let descriptions = describe_groups(predictors, &grouping.groups, grouping.network.as_ref());
    if descriptions.is_empty() {
        return;
    }
    fit.add_finding(descriptions.join(" "));

    if let Some(sentence) = stability(settings, predictors, grouping) {
        fit.add_finding(sentence);
    }
    fit.add_finding(
        "Predictors share a group when no test tells them apart, which shows neither that they are equal nor \
         that they cause the response.",
    );
}

fn overview(settings: &Settings, predictors: &Predictors, groups: &Groups) -> String {
    let formed = members(groups).iter().filter(|(group, _)| group.is_some()).count();
    let outcome = match formed {
        0 => "no group was formed".to_owned(),
        _ => format!("they form {}", count(formed, "group")),
    };

    let response = settings.formula.response_name();
    let candidates = count(predictors.count(), "predictor");
    if settings.selects() {
        format!("Selection kept {} of {candidates} of `{response}`, and {outcome}.", grouped(groups.len()))
    } else {
        format!("All {candidates} of `{response}` were compared, and {outcome}.")
    }
}

/// A sentence for each of the first few groups. There are none if no group was formed.
pub fn describe_groups(predictors: &Predictors, groups: &Groups, network: Option<&Network>) -> Vec<String> {
    let mut sentences = Vec::new();
    for (group, members) in members(groups).into_iter().take(MOST_DESCRIBED) {
        let names = predictors.quote(members.iter().copied());
        let strength = network.and_then(|network| correlations(network, &members)).unwrap_or_default();

        match group {
            Some(group) => sentences.push(format!("Group {group} is {names}{strength}.")),
            None if sentences.is_empty() => {}
            None => sentences.push(format!("In no group: {names}.")),
        }
    }
    sentences
}

/// Such as " (partial correlations +0.41 to +0.52)".
fn correlations(network: &Network, members: &[usize]) -> Option<String> {
    let values = members.iter().filter_map(|&predictor| network.partial_correlation_of(predictor));
    let least = values.clone().reduce(f64::min)?;
    let greatest = values.reduce(f64::max)?;

    let signed = |value: f64| format!("{}{}", if value >= 0.005 { "+" } else { "" }, fixed(value, 2));
    Some(match members.len() {
        1 => format!(" (partial correlation {})", signed(least)),
        _ => format!(" (partial correlations {} to {})", signed(least), signed(greatest)),
    })
}

fn stability(settings: &Settings, predictors: &Predictors, grouping: &Grouping) -> Option<String> {
    if settings.splits() == 1 {
        let caution = "These groups rest on one random split of the rows, and another split may give others.";
        return settings.selects().then(|| caution.to_owned());
    }

    let agreement = grouping.agreement.as_ref()?;
    let splits = count(settings.splits(), "split");
    Some(if agreement.least == 1.0 {
        format!("The groups hold from split to split: all {splits} agree on each predictor.")
    } else if agreement.unsettled.is_empty() {
        format!(
            "The groups hold from split to split: at least {} of the {splits} agree on each predictor.",
            percent(agreement.least)
        )
    } else {
        let names = predictors.quote(agreement.unsettled.iter().copied());
        format!(
            "The groups change with the split of the rows: fewer than two thirds of the {splits} agree on {names}."
        )
    })
}
