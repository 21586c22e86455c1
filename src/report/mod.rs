//! Tables, figures and templates from a summary.

mod chart;
mod csv;
mod failures;
mod figure;
mod folder;
mod format;
mod formula;
mod html;
mod index;
mod manifest;
mod markdown;
mod notebook;
mod sections;
mod table;
mod template;
mod tex;
mod verdicts;
mod warnings;

use std::sync::Arc;

pub use folder::{Files, WATCH_SCRIPT, is_report_file, write};
pub use format::Format;
pub use index::refresh as refresh_index;
pub use manifest::{MANIFEST, Manifest, reports_below};
pub use markdown::{MAX_ROWS, TextTable, blocks, escape, section};
pub use notebook::expected_measures;
pub use warnings::{WarningRow, warning_rows};

use crate::error::Result;
use crate::study::Study;
use crate::summary::{Results, Summary, check_selection};
use markdown::bullets;
use notebook::{Notebook, Part};

pub struct Report {
    pub files: Files,
    /// The main results in a few lines, for the terminal.
    pub headline: String,
}

/// Finds the mistakes in tables, figures and text that show before there are results.
pub fn check(study: &Study) -> Result<()> {
    for view in study.tables.values() {
        let keys = view.layout.rows.iter().chain(&view.layout.columns);
        check_selection(study, &view.selection, keys).map_err(|error| view.node.blame(error))?;
    }
    for view in study.figures.values() {
        let (selection, _) = chart::selection(study, view);
        let keys = view.plot.colour.iter().chain(&view.plot.panels);
        check_selection(study, &selection, keys).map_err(|error| view.node.blame(error))?;
    }
    study.template.iter().try_for_each(template::check)
}

pub fn build(results: Arc<dyn Results>, formats: &[Format]) -> Result<Report> {
    let expected = notebook::expected_measures(results.study());
    let notebook = Arc::new(Notebook::new(Summary::new(results, &expected)?)?);
    let (summary, study) = (&notebook.summary, notebook.summary.study());
    let body = match &study.template {
        Some(template) => notebook.render(template)?,
        None => default_body(&notebook)?,
    };
    let verdicts = unplaced(&notebook, [Part::Verdicts])?;
    let text = blocks([
        format!("# {}", escape(&study.title)),
        sections::overrides(study),
        sections::data_warnings(summary.data()),
        without_blank_runs(&body),
        section("More results", unplaced(&notebook, declared(study))?),
        section("Against the printed values", verdicts),
        sections::other_models(&notebook),
        failures::section(summary),
        section("Data", [bullets(&summary.data().notes)]),
        sections::design(summary),
    ]) + "\n";
    let figures = notebook.figures();
    let mut files = Files::new();
    csv::add(&mut files, summary, &notebook.judgements);
    if formats.contains(&Format::Html) {
        files.insert("report.html".to_owned(), html::page(&study.title, &text, &figures).into());
    }
    if formats.contains(&Format::Tex) {
        files.insert("tables.tex".to_owned(), tex::tables(&text).into());
    }
    let headline = sections::headline(&notebook, &text);
    files.insert("report.md".to_owned(), text.into());
    files.extend(figures.into_iter().map(|(path, svg)| (path, svg.into())));
    Ok(Report { files, headline })
}

fn declared(study: &Study) -> impl Iterator<Item = Part> {
    study.tables.keys().cloned().map(Part::Table).chain(study.figures.keys().cloned().map(Part::Figure))
}

fn unplaced(notebook: &Notebook, parts: impl IntoIterator<Item = Part>) -> Result<Vec<String>> {
    parts.into_iter().filter(|part| !notebook.is_placed(part)).map(|part| notebook.place(part)).collect()
}

fn default_body(notebook: &Notebook) -> Result<String> {
    let (summary, study) = (&notebook.summary, notebook.summary.study());
    let mut parts = unplaced(notebook, declared(study))?;
    if !study.is_simulation() {
        for outcome in &summary.outcomes {
            parts.push(section(&outcome.name, [notebook.place(Part::Model(outcome.name.clone()))?]));
        }
    } else if study.tables.is_empty() {
        parts.push(sections::default_tables(summary)?);
    }
    Ok(blocks(parts))
}

/// Placed tables bring blank lines of their own, which may double the text's.
fn without_blank_runs(text: &str) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    lines.dedup_by(|line, before| line.is_empty() && before.is_empty());
    lines.join("\n")
}
