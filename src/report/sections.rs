//! The parts of a report that need no instructions.

use indexmap::{IndexMap, IndexSet};

use super::markdown::{MAX_ROWS, blocks, bullets, code, escape, link, prose, section};
use super::notebook::{Notebook, Part};
use super::table;
use super::verdicts::verdict_counts;
use crate::data::{Dataset, Table};
use crate::error::Result;
use crate::study::{Layout, Selection, Study};
use crate::summary::{Outcome, Summary, TERM_MEASURES, Verdict, quoted};
use crate::text::{count, examples};

pub fn overrides(study: &Study) -> String {
    let arguments = study.overrides.arguments();
    if arguments.is_empty() {
        return String::new();
    }
    format!("> **Not the study as written:** this run used {}.", code(&arguments.join(" ")))
}

pub fn data_warnings(data: &Dataset) -> String {
    blocks(data.warnings.iter().map(|text| format!("> **Warning** (data): {}", prose(text))))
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
    let of_terms = |caption: &str, measures: &[&str], with_truth| Selection {
        caption: Some(caption.to_owned()),
        show: measures.iter().map(|measure| (measure.to_string(), measure.to_string())).collect(),
        terms: tallies()
            .flat_map(|tally| tally.usual_terms(with_truth))
            .filter(nameable)
            .map(|term| (term.clone(), term.clone()))
            .collect(),
        ..Selection::default()
    };
    let has_models =
        summary.outcomes.iter().any(|outcome| outcome.keys["model"] != summary.outcomes[0].keys["model"]);
    let keys = summary.study().factors.iter().map(String::as_str).chain(has_models.then_some("model"));
    let by_term = Layout { rows: keys.chain(["term"]).map(String::from).collect(), ..Layout::default() };
    let mut tables = Vec::new();
    for selection in [
        of_terms(
            "How the estimates compare with the truth. Coverage is of 95% intervals.",
            &TERM_MEASURES,
            true,
        ),
        of_terms("The estimates for which the process has no true value.", &["mean", "sd"], false),
    ] {
        if !selection.terms.is_empty() {
            tables.push(table::render(summary, &selection, &by_term)?);
        }
    }
    if !means.show.is_empty() {
        let rows = Vec::from_iter((means.show.len() > MOST_ACROSS).then(|| "measure".to_owned()));
        tables.push(table::render(summary, &means, &Layout { rows, ..Layout::default() })?);
    }
    Ok(section("Results", tables))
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
    // Without tables of the study's own, the first is one model's, under its name.
    let above = text.lines().take_while(|line| !line.starts_with('|'));
    let has_several_fits = !notebook.summary.study().is_simulation() && notebook.summary.outcomes.len() > 1;
    let heading = above.filter(|line| has_several_fits && line.starts_with("## ")).last().unwrap_or_default();
    let (outcomes, judgements) = (&notebook.summary.outcomes, &notebook.judgements);
    let remark =
        |(what, name, text): (&str, &str, String)| format!("{} ({name}): {text}", what.to_lowercase());
    let mut remarks: Vec<String> = cautions(outcomes).into_iter().map(remark).collect();
    remarks.extend(notebook.summary.study().idle_factor().map(|factor| {
        format!("warning: no setting uses `${factor}`, so cells that differ in `{factor}` are the same")
    }));
    let failed: usize =
        outcomes.iter().filter(|outcome| outcome.fit.is_none()).map(|outcome| outcome.tally.failed).sum();
    if let Some(first) = super::failures::causes(&notebook.summary).next() {
        remarks.push(format!(
            "warning: {} failed, and failures are stored like results. {first}",
            count(failed, "fit")
        ));
    }
    remarks.extend(notebook.summary.data().warnings.iter().map(|text| format!("warning: {text}")));
    remarks.extend((!judgements.is_empty()).then(|| verdict_counts(Verdict::count(judgements))));
    blocks([heading.to_owned(), table.join("\n"), remarks.join("\n")])
}
