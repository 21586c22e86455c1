//! Replicates that failed or warned, which no report leaves out.

use indexmap::IndexMap;

use super::markdown::{self, MAX_ROWS, TextTable, bullets, escape};
use crate::study::{Labels, describe};
use crate::summary::Summary;
use crate::text::count;

const FAILED: &str = "failed";
const MOST_CAUSES: usize = 5;

/// So many of the replicates with these labels.
struct Incident {
    keys: Labels,
    what: String,
    replicates: usize,
    attempted: usize,
}

pub fn section(summary: &Summary) -> String {
    let mut incidents = by_outcome(summary);
    if incidents.is_empty() {
        return String::new();
    }
    let mut totals: IndexMap<&String, usize> = IndexMap::new();
    incidents.iter().for_each(|incident| *totals.entry(&incident.what).or_default() += incident.replicates);
    let totals = totals.iter().map(|(what, total)| format!("{} {what}", count(*total, "fit")));
    let opening = format!(
        "In all, {}. Failed replicates are left out of the measures and never redrawn.",
        Vec::from_iter(totals).join("; ")
    );
    if incidents.len() > MAX_ROWS {
        incidents = by_model(summary, incidents);
    }
    let mut table = TextTable::default();
    table.omitted = incidents.len().saturating_sub(MAX_ROWS);
    incidents.sort_by_key(|incident| incident.what != FAILED);
    incidents.truncate(MAX_ROWS);
    for key in incidents[0].keys.keys() {
        table.labels(key, incidents.iter().map(|incident| &incident.keys[key]));
    }
    table.labels("what", incidents.iter().map(|incident| &incident.what));
    table.numbers(
        "replicates",
        incidents.iter().map(|row| format!("{} of {}", row.replicates, row.attempted)),
    );
    markdown::section(
        "Failures and warnings",
        [escape(&opening), table.to_markdown(), bullets(causes(summary).take(MOST_CAUSES))],
    )
}

/// A sentence for each cause of failure, with the first replicate that it struck.
pub fn causes(summary: &Summary) -> impl Iterator<Item = String> {
    let mut causes: IndexMap<&String, String> = IndexMap::new();
    for outcome in summary.outcomes.iter().filter(|outcome| outcome.fit.is_none()) {
        for (cause, replicate) in &outcome.tally.causes {
            let sentence = || format!("Replicate {replicate} of {} failed: {cause}", describe(&outcome.keys));
            causes.entry(cause).or_insert_with(sentence);
        }
    }
    causes.into_values()
}

fn by_outcome(summary: &Summary) -> Vec<Incident> {
    let mut incidents = Vec::new();
    for outcome in summary.outcomes.iter().filter(|outcome| outcome.fit.is_none()) {
        let (keys, tally) = (&outcome.keys, &outcome.tally);
        let failed = (tally.failed > 0).then(|| (FAILED.to_owned(), tally.failed));
        let warned = tally.warnings.iter().map(|(topic, count)| (format!("warned: {topic}"), *count));
        let incident = |(what, replicates)| Incident {
            keys: keys.clone(),
            what,
            replicates,
            attempted: tally.attempted,
        };
        incidents.extend(failed.into_iter().chain(warned).map(incident));
    }
    incidents
}

/// Summed over the grid, for when a row for each cell would be too many.
fn by_model(summary: &Summary, incidents: Vec<Incident>) -> Vec<Incident> {
    let mut totals: IndexMap<(String, String), usize> = IndexMap::new();
    for Incident { keys, what, replicates, .. } in incidents {
        *totals.entry((keys["model"].clone(), what)).or_default() += replicates;
    }
    let incident = |((model, what), replicates): ((String, String), usize)| {
        let of_model = summary.outcomes.iter().filter(|outcome| outcome.keys["model"] == model);
        let attempted = of_model.map(|outcome| outcome.tally.attempted).sum();
        Incident { keys: Labels::from([("model".to_owned(), model)]), what, replicates, attempted }
    };
    totals.into_iter().map(incident).collect()
}
