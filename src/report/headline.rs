//! A report in a few lines, for the terminal.

use indexmap::IndexSet;

use super::draft::Draft;
use super::failures;
use super::markdown::blocks;
use super::sections::findings::Finding;
use super::sections::warnings::{Caution, cautions};
use super::verdicts::verdict_counts;
use crate::summary::Summary;
use crate::summary::Verdict;
use crate::text::{count, quoted_examples};

const MOST_LINES: usize = 14;

/// The findings and the report's first table, with anything that should stop a reader from trusting them.
pub fn headline(draft: &Draft, findings: &[Finding], text: &str, mut remarks: Vec<String>) -> String {
    let mut all = warnings(draft);
    all.append(&mut remarks);
    all.extend((!draft.judgements.is_empty()).then(|| verdict_counts(Verdict::count(&draft.judgements))));

    blocks(findings.iter().map(Finding::to_plain).chain([first_table(text), all.join("\n")]))
}

/// With its caption, which says whose it is.
fn first_table(text: &str) -> String {
    let is_row = |line: &&str| line.starts_with('|');
    let mut rows: Vec<&str> = text.lines().skip_while(|line| !is_row(line)).take_while(is_row).collect();
    if rows.len() > MOST_LINES {
        rows.truncate(MOST_LINES - 1);
        rows.push("...");
    }

    let above = text.lines().take_while(|line| !is_row(line)).filter(|line| !line.is_empty()).last();
    let caption = above.and_then(|line| line.split_once("**Table ")?.1.split_once("** "));
    let lines = Vec::from_iter(rows.into_iter().map(unescaped));
    blocks([unescaped(caption.map_or("", |(_, caption)| caption)), lines.join("\n")])
}

/// Without Markdown's backslashes. Each gives way to a space at the end of its cell, so columns stay in line.
fn unescaped(line: &str) -> String {
    let mut plain = String::new();
    let mut removed = 0;

    let mut letters = line.chars().peekable();
    while let Some(letter) = letters.next() {
        if letter == '\\'
            && let Some(escaped) = letters.next_if(char::is_ascii_punctuation)
        {
            plain.push(escaped);
            removed += 1;
            continue;
        }

        if letter == '|' {
            plain += &" ".repeat(std::mem::take(&mut removed));
        }
        plain.push(letter);
    }
    plain
}

fn warnings(draft: &Draft) -> Vec<String> {
    let summary = &draft.summary;
    let line = |Caution { heading, model, text }| {
        format!("{} ({}): {text}", str::to_lowercase(heading), model.to_plain())
    };
    let mut lines: Vec<String> = cautions(draft).into_iter().map(line).collect();

    lines.extend(draft.study().idle_factor().map(|factor| {
        format!("warning: no setting uses `${factor}`, so cells that differ in `{factor}` are the same")
    }));

    if let Some(first) = failures::causes(summary).next() {
        let simulated = summary.outcomes.iter().filter(|outcome| outcome.fit.is_none());
        let failed = count(simulated.map(|outcome| outcome.tally.failed).sum(), "fit");
        lines.push(format!("warning: {failed} failed, and failures are stored like results. {first}"));
    }
    lines.extend(summary.data().warnings.iter().map(|text| format!("warning: {text}")));

    lines.extend(unused_truths(summary));

    let unused = draft.names.unused();
    if !unused.is_empty() && !summary.is_partial() {
        let unused = quoted_examples(unused.iter(), 5);
        lines.push(format!("warning: `labels` names {unused}, which the report does not show"));
    }
    lines
}

/// A misspelt name under `truth` would otherwise only leave its term without a bias.
fn unused_truths(summary: &Summary) -> Option<String> {
    let without_spaces = |name: &String| name.replace(' ', "");
    let tallies = || summary.outcomes.iter().map(|outcome| &outcome.tally);
    if summary.is_partial() || tallies().any(|tally| tally.failed == tally.attempted) {
        return None;
    }

    let used: IndexSet<String> = tallies().flat_map(|tally| &tally.with_truth).map(without_spaces).collect();
    let simulations = summary.study().cells.iter().filter_map(|cell| cell.simulation.as_ref());
    let stated = simulations.flat_map(|simulation| simulation.terms_with_truth());
    let unused: IndexSet<&String> = stated.filter(|name| !used.contains(&without_spaces(name))).collect();

    let names = quoted_examples(unused.iter(), 5);
    (!unused.is_empty()).then(|| format!("warning: `truth` names {names}, which no model has as a term"))
}
