//! The parts of a report that need no instructions.

use indexmap::{IndexMap, IndexSet};

use super::markdown::{MAX_ROWS, TextTable, blocks, bullets, code, escape, link, prose, section};
use super::notebook::{Notebook, Part};
use super::table;
use super::verdicts::verdict_counts;
use crate::data::Table;
use crate::error::Result;
use crate::study::{Layout, Selection, Study, describe};
use crate::summary::{Outcome, Summary, TERM_MEASURES, Verdict, quoted};
use crate::text::{count, examples};

pub fn overrides(study: &Study) -> String {
    let arguments = study.overrides.arguments();
    if arguments.is_empty() {
        return String::new();
    }
    format!("> **Not the study as written:** this run used {}.", code(&arguments.join(" ")))
}

pub fn listed(caption: &str, table: &Table) -> String {
    let rows = table::listing(table, None, MAX_ROWS).to_markdown();
    if rows.is_empty() { rows } else { blocks([prose(caption), rows]) }
}

/// Failures and warnings: who they concern, and what they say. Of many warnings on one topic,
/// one is told.
fn cautions<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> Vec<(&'static str, &'a str, String)> {
    const MOST_ON_A_TOPIC: usize = 6;
    let mut cautions = Vec::new();
    let mut topics: IndexMap<&str, IndexMap<&str, Vec<&str>>> = IndexMap::new();
    for (outcome, fit) in outcomes.into_iter().filter_map(|outcome| Some((outcome, outcome.fit.as_ref()?))) {
        cautions
            .extend(fit.failure.iter().map(|cause| ("No estimates", outcome.name.as_str(), cause.clone())));
        for warning in &fit.warnings {
            topics.entry(&warning.topic).or_default().entry(&warning.text).or_default().push(&outcome.name);
        }
    }
    for texts in topics.values() {
        let told = if texts.len() > MOST_ON_A_TOPIC { 1 } else { texts.len() };
        for (at, (text, names)) in texts.iter().enumerate().take(told) {
            let untold = texts.values().skip(told).flatten().filter(|_| at == 0);
            let others: IndexSet<&&str> =
                names[1..].iter().chain(untold).filter(|name| **name != names[0]).collect();
            let likewise =
                (!others.is_empty()).then(|| format!(" Likewise for {}.", examples(others, usize::MAX)));
            cautions.push(("Warning", names[0], format!("{text}{}", likewise.unwrap_or_default())));
        }
    }
    cautions
}

fn quoted_cautions<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> String {
    blocks(
        cautions(outcomes)
            .iter()
            .map(|(what, name, text)| format!("> **{what}** ({}): {}", escape(name), prose(text))),
    )
}

fn settings(study: &Study, outcome: &Outcome) -> String {
    let named = &study.cells[outcome.cell].models[outcome.model];
    match named.settings.to_flow().as_str() {
        "{}" => format!("{} with its default settings", code(named.kind)),
        written => format!("{} with {}", code(named.kind), code(&written[1..written.len() - 1])),
    }
}

/// All that one fit to real data has to say.
pub fn model(notebook: &Notebook, outcome: &Outcome) -> Result<String> {
    let Some(fit) = &outcome.fit else { return Ok(String::new()) };
    let mut parts = vec![format!("Fitted by {}.", settings(notebook.summary.study(), outcome))];
    parts.push(quoted_cautions([outcome]));
    parts.extend([listed("", &fit.term_table()), listed("", &fit.stat_table()), bullets(&fit.notes)]);
    parts.extend(fit.details.values().map(|detail| listed(&detail.caption, &detail.table)));
    for (name, figure) in &fit.figures {
        parts.push(notebook.draw(&format!("{} {name}", outcome.name), figure)?);
    }
    Ok(blocks(parts))
}

/// The settings, warnings and notes of the fits that the text did not show in full.
pub fn other_models(notebook: &Notebook) -> String {
    let summary = &notebook.summary;
    let unplaced =
        || summary.outcomes.iter().filter(|outcome| !notebook.is_placed(&Part::Model(outcome.name.clone())));
    let fits = || unplaced().filter_map(|outcome| Some((outcome, outcome.fit.as_ref()?)));
    let list = fits()
        .map(|(outcome, _)| format!("- {}: {}", escape(&outcome.name), settings(summary.study(), outcome)));
    let mut noted: IndexMap<&String, Vec<&str>> = IndexMap::new();
    for (outcome, fit) in fits() {
        fit.notes.iter().for_each(|note| noted.entry(note).or_default().push(&outcome.name));
    }
    let notes = noted.iter().map(|(note, names)| match names.len() {
        all if all == fits().count() => note.to_string(),
        _ => format!("{note} ({})", examples(names, 4)),
    });
    let cautions = quoted_cautions(unplaced());
    blocks([
        section("Warnings", [cautions]),
        section("Models", [Vec::from_iter(list).join("\n")]),
        section("Notes on the fits", [bullets(notes)]),
    ])
}

/// For a simulation with no tables of its own: each stat's mean, and each term's performance.
pub fn default_tables(summary: &Summary) -> Result<String> {
    const MOST_ACROSS: usize = 6;
    let tallies = || summary.outcomes.iter().map(|outcome| &outcome.tally);
    let mean = |stat: &String| (stat.clone(), format!("mean({})", quoted(stat)));
    let nameable = |name: &&String| !name.contains('`');
    let means = Selection {
        caption: Some("Means over the replicates.".to_owned()),
        show: tallies().flat_map(|tally| &tally.stats).filter(nameable).map(mean).collect(),
        ..Selection::default()
    };
    let performance = Selection {
        caption: Some("How the estimates compare with the truth. Coverage is of 95% intervals.".to_owned()),
        show: TERM_MEASURES.iter().map(|measure| (measure.to_string(), measure.to_string())).collect(),
        terms: tallies()
            .flat_map(|tally| &tally.steady_terms)
            .filter(nameable)
            .map(|term| (term.clone(), term.clone()))
            .collect(),
        ..Selection::default()
    };
    let mut tables = Vec::new();
    if !performance.terms.is_empty() {
        tables.push(table::render(summary, &performance, &Layout::default())?);
    }
    if !means.show.is_empty() {
        let rows = Vec::from_iter((means.show.len() > MOST_ACROSS).then(|| "measure".to_owned()));
        tables.push(table::render(summary, &means, &Layout { rows, ..Layout::default() })?);
    }
    Ok(section("Results", tables))
}

/// Replicates that failed or warned, which no report leaves out.
pub fn incidents(summary: &Summary) -> String {
    let mut rows: Vec<(&Outcome, String, usize)> = Vec::new();
    let mut causes: IndexMap<&String, String> = IndexMap::new();
    for outcome in summary.outcomes.iter().filter(|outcome| outcome.fit.is_none()) {
        let tally = &outcome.tally;
        rows.extend((tally.failed > 0).then(|| (outcome, "failed".to_owned(), tally.failed)));
        rows.extend(
            tally.warnings.iter().map(|(topic, count)| (outcome, format!("warned: {topic}"), *count)),
        );
        for (cause, replicate) in &tally.causes {
            causes.entry(cause).or_insert_with(|| {
                format!("Replicate {replicate} of {} failed: {cause}", describe(&outcome.keys))
            });
        }
    }
    if rows.is_empty() {
        return String::new();
    }
    let mut totals: IndexMap<&String, usize> = IndexMap::new();
    rows.iter().for_each(|(_, what, replicates)| *totals.entry(what).or_default() += replicates);
    let totals = totals.iter().map(|(what, total)| format!("{} {what}", count(*total, "fit")));
    let opening = format!(
        "In all, {}. Failed replicates are left out of the measures and never redrawn.",
        Vec::from_iter(totals).join("; ")
    );
    let mut table = TextTable::default();
    table.omitted = rows.len().saturating_sub(MAX_ROWS);
    rows.sort_by_key(|(_, what, _)| what != "failed");
    rows.truncate(MAX_ROWS);
    for key in rows[0].0.keys.keys() {
        table.labels(key, rows.iter().map(|(outcome, ..)| &outcome.keys[key]));
    }
    table.labels("what", rows.iter().map(|(_, what, _)| what));
    table.numbers(
        "replicates",
        rows.iter().map(|(outcome, _, count)| format!("{count} of {}", outcome.tally.attempted)),
    );
    section(
        "Failures and warnings",
        [escape(&opening), table.to_markdown(), bullets(causes.values().take(5))],
    )
}

/// How a simulation was made, as the study wrote it.
pub fn design(summary: &Summary) -> String {
    let study = summary.study();
    if !study.is_simulation() {
        return String::new();
    }
    let counts = || study.cells.iter().map(|cell| cell.replicates);
    let (fewest, most) = (counts().min().unwrap_or(0), counts().max().unwrap_or(0));
    let range = if fewest == most { String::new() } else { format!("{fewest} to ") };
    let failed: usize = summary.outcomes.iter().map(|outcome| outcome.tally.failed).sum();
    let sentence = format!(
        "{} of {range}{}, from seed {}.{} Every measure is in {}.",
        count(study.cells.len(), "cell"),
        count(most, "replicate"),
        study.seed,
        if failed == 0 { " No replicate failed." } else { "" },
        link("summary.csv", "summary.csv"),
    );
    let written = |key| study.section(key).map(|node| format!("- {key}: {}", code(&node.to_flow())));
    section(
        "Design",
        [sentence, Vec::from_iter(["grid", "simulate", "models"].into_iter().filter_map(written)).join("\n")],
    )
}

/// The report's first table, with anything that should stop a reader from trusting it.
pub fn headline(notebook: &Notebook, text: &str) -> String {
    const MOST_LINES: usize = 14;
    let mut table: Vec<&str> = text
        .lines()
        .skip_while(|line| !line.starts_with('|'))
        .take_while(|line| line.starts_with('|'))
        .collect();
    if table.len() > MOST_LINES {
        table.truncate(MOST_LINES - 1);
        table.push("...");
    }
    let (outcomes, judgements) = (&notebook.summary.outcomes, &notebook.judgements);
    let remark =
        |(what, name, text): (&str, &str, String)| format!("{} ({name}): {text}", what.to_lowercase());
    let mut remarks: Vec<String> = cautions(outcomes).into_iter().map(remark).collect();
    remarks.extend(notebook.summary.study().idle_factor().map(|factor| {
        format!("warning: no setting uses `${factor}`, so cells that differ in `{factor}` are the same")
    }));
    let failed: usize =
        outcomes.iter().filter(|outcome| outcome.fit.is_none()).map(|outcome| outcome.tally.failed).sum();
    remarks.extend((failed > 0).then(|| {
        format!(
            "warning: {} failed; the report says which and why. Failures are stored like results",
            count(failed, "fit")
        )
    }));
    remarks.extend((!judgements.is_empty()).then(|| verdict_counts(Verdict::count(judgements))));
    blocks([table.join("\n"), remarks.join("\n")])
}
