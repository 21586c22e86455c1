//! The order of a report's sections.

use std::sync::Arc;

use super::markdown::{blocks, section};
use super::notebook::{Notebook, Part};
use super::numbering::Numbered;
use super::rich::{Rich, bullets};
use super::sections::findings::{self, Finding};
use super::sections::{fit, simulation, warnings};
use super::{failures, functions, regression};
use crate::error::Result;
use crate::study::TableKind;

/// The report's Markdown, and the findings that open it.
pub fn write(notebook: &Arc<Notebook>) -> Result<(Numbered, Vec<Finding>)> {
    let draft = &notebook.draft;
    let study = draft.study();

    let body = match &study.template {
        Some(template) => without_blank_runs(&functions::render(notebook, template)?),
        None => default_body(notebook)?,
    };
    let found = if study.template.is_none() { findings::opening(draft) } else { Vec::new() };
    let verdicts = unplaced(notebook, [Part::Verdicts])?;
    let more = unplaced(notebook, declared(notebook))?;

    let is_unplaced = |(position, _): &(usize, _)| !notebook.is_placed(&Part::Model(*position));
    let other_fits: Vec<_> = fit::all(draft).enumerate().filter(is_unplaced).map(|(_, view)| view).collect();

    let marked = blocks([
        format!("# {}", Rich::with_formulas(&study.title).to_markdown()),
        warnings::overrides(study),
        section("Findings", (!found.is_empty()).then(|| findings::to_markdown(draft, &found))),
        warnings::all(draft),
        body,
        section("More results", more),
        section("Against the printed values", verdicts),
        fit::in_brief(draft, &other_fits),
        failures::section(draft),
        section("Data", [bullets(draft.summary.data().notes.iter().map(|note| Rich::prose(note)))]),
        simulation::design(&draft.summary),
    ]) + "\n";

    let numbered = draft.numbering.resolve(&marked);
    let numbered = numbered.map_err(|error| match &study.template {
        Some(template) => error.at(template.place.clone()),
        None => error,
    })?;
    Ok((numbered, found))
}

fn declared(notebook: &Notebook) -> impl Iterator<Item = Part> {
    let study = notebook.draft.study();
    study.tables.keys().cloned().map(Part::Table).chain(study.figures.keys().cloned().map(Part::Figure))
}

fn unplaced(notebook: &Notebook, parts: impl IntoIterator<Item = Part>) -> Result<Vec<String>> {
    parts.into_iter().filter(|part| !notebook.is_placed(part)).map(|part| notebook.place(part)).collect()
}

/// The main tables and figure, and then the rest of each fit.
fn default_body(notebook: &Notebook) -> Result<String> {
    let draft = &notebook.draft;
    let study = draft.study();
    let mut results = unplaced(notebook, declared(notebook))?;

    if study.is_simulation() {
        if study.tables.is_empty() {
            results.push(simulation::default_results(draft)?);
        }
        return Ok(section("Results", results));
    }

    let has_own_comparison = study.tables.values().any(|view| view.layout.kind == TableKind::Regression);
    let comparisons = if has_own_comparison { Vec::new() } else { regression::by_response(draft) };
    let first = fit::all(draft).find(|view| view.fit.failure.is_none());
    let is_compared = has_own_comparison || !comparisons.is_empty();

    results.extend(
        first.filter(|view| view.fit.main_detail.is_some() || !is_compared).map(|view| view.main_table()),
    );
    results.extend(comparisons);

    let has_figure = |view: &fit::FitView| view.fit.failure.is_none() && view.fit.main_figure.is_some();
    results.extend(fit::all(draft).find(has_figure).map(|view| view.main_figure()).transpose()?);

    // A lone fit needs no name, unless the study has one for it.
    let heading = |view: &fit::FitView| match draft.names.label(&view.outcome.name) {
        None if draft.summary.outcomes.len() == 1 => "The fit in detail".to_owned(),
        _ => view.name().to_markdown(),
    };

    let mut parts = vec![section("Results", results)];
    for (position, view) in fit::all(draft).enumerate() {
        let found =
            (position >= findings::MOST_AT_THE_TOP).then(|| findings::of_fit(draft, view.fit).to_markdown());
        parts.push(format!("## {}", heading(&view)));
        parts.push(found.unwrap_or_default());
        parts.push(notebook.place(Part::Model(position))?);
    }
    Ok(blocks(parts))
}

/// Placed tables bring blank lines of their own, which may double the text's.
fn without_blank_runs(text: &str) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    lines.dedup_by(|line, before| line.is_empty() && before.is_empty());
    lines.join("\n")
}
