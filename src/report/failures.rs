//! Replicates that failed or warned, which no report leaves out.

use indexmap::IndexMap;

use super::draft::Draft;
use super::markdown::{self, MAX_ROWS, TextTable, escape};
use super::rich::{Rich, bullets};
use crate::study::{Labels, describe};
use crate::summary::{Outcome, Summary};
use crate::text::{count, grouped};

const FAILED: &str = "failed";
const MOST_CAUSES: usize = 5;

/// So many of the replicates with these labels.
struct Count {
    keys: Labels,
    what: String,
    replicates: usize,
    attempted: usize,
}

/// A sentence that counts the fits that failed or warned, if any did.
pub fn totals(summary: &Summary) -> Option<String> {
    let mut totals: IndexMap<String, usize> = IndexMap::new();
    for row in by_outcome(summary) {
        *totals.entry(row.what).or_default() += row.replicates;
    }

    let attempted = summary.outcomes.iter().map(|outcome| outcome.tally.attempted).sum();
    let parts: Vec<String> =
        totals.iter().map(|(what, total)| format!("{} {what}", grouped(*total))).collect();
    (!parts.is_empty()).then(|| format!("Of {}, {}.", count(attempted, "fit"), parts.join("; ")))
}

pub fn section(draft: &Draft) -> String {
    let Draft { summary, names, .. } = draft;
    let Some(totals) = totals(summary) else { return String::new() };
    let mut rows = by_outcome(summary);

    let mut opening = totals;
    if rows.iter().any(|row| row.what == FAILED) {
        opening += " Failed replicates are left out of the measures and never redrawn.";
    }
    if rows.iter().any(|row| row.what != FAILED) {
        opening += " A warning alone keeps no replicate out of the measures.";
    }

    if rows.len() > MAX_ROWS {
        rows = by_model(summary, rows);
    }
    let mut table = TextTable::default();
    table.omitted = rows.len().saturating_sub(MAX_ROWS);
    rows.sort_by_key(|row| row.what != FAILED);
    rows.truncate(MAX_ROWS);

    for key in rows[0].keys.keys() {
        let levels = rows.iter().map(|row| names.level(key, &row.keys[key]).to_cell());
        table.column(names.name(key).to_cell(), levels, false);
    }
    table.labels("what", rows.iter().map(|row| &row.what));
    table.numbers("replicates", rows.iter().map(|row| format!("{} of {}", row.replicates, row.attempted)));

    let table =
        draft.table("failures", &Rich::text("The replicates that failed or warned."), &table.to_markdown());
    let causes = bullets(causes(summary).take(MOST_CAUSES).map(|cause| Rich::prose(&cause)));
    markdown::section("Failures and warnings", [escape(&opening), table, causes])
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

fn by_outcome(summary: &Summary) -> Vec<Count> {
    let mut counts = Vec::new();
    for outcome in summary.outcomes.iter().filter(|outcome| outcome.fit.is_none()) {
        let Outcome { keys, tally, .. } = outcome;
        let failed = (tally.failed > 0).then(|| (FAILED.to_owned(), tally.failed));
        let warned = tally.warnings.iter().map(|(topic, count)| (format!("warned: {topic}"), *count));
        let row =
            |(what, replicates)| Count { keys: keys.clone(), what, replicates, attempted: tally.attempted };
        counts.extend(failed.into_iter().chain(warned).map(row));
    }
    counts
}

/// Summed over the grid, for when a row for each cell would be too many.
fn by_model(summary: &Summary, counts: Vec<Count>) -> Vec<Count> {
    let mut totals: IndexMap<(String, String), usize> = IndexMap::new();
    for Count { keys, what, replicates, .. } in counts {
        *totals.entry((keys["model"].clone(), what)).or_default() += replicates;
    }
    let row = |((model, what), replicates): ((String, String), usize)| {
        let of_model = summary.outcomes.iter().filter(|outcome| outcome.keys["model"] == model);
        let attempted = of_model.map(|outcome| outcome.tally.attempted).sum();
        Count { keys: Labels::from([("model".to_owned(), model)]), what, replicates, attempted }
    };
    totals.into_iter().map(row).collect()
}
