//! From results to a report's files.

use std::sync::Arc;

use indexmap::IndexSet;

use super::document::Document;
use super::draft::{Draft, Drawn};
use super::export::Typeset;
use super::folder::Files;
use super::format::Format;
use super::headline::headline;
use super::names::Names;
use super::notebook::{Notebook, expected_measures};
use super::rich::Rich;
use super::{chart, csv, html, outline, template, tex};
use crate::error::{Error, Result};
use crate::study::{FigureSize, Study, TableKind};
use crate::summary::{Results, Summary, check_selection};
use crate::system::parallel::{both, in_order};
use crate::text::examples;

pub struct Report {
    pub files: Files,
    /// The main results in a few lines, for the terminal.
    pub headline: String,
}

/// Finds the mistakes in labels, tables, figures and text that show before there are results.
pub fn check(study: &Study) -> Result<()> {
    Names::of(study)?;
    FigureSize::read(study.section("figure_size"))?;

    for view in study.tables.values() {
        if view.layout.kind == TableKind::Regression && study.is_simulation() {
            let error =
                Error::input("a regression table shows fits to real data, and this study is a simulation");
            return Err(view
                .node
                .blame(error.hint("summarise the replicates with `terms` and `show`, without `kind`")));
        }

        let keys = view.layout.rows.iter().chain(&view.layout.columns);
        check_selection(study, &view.selection, keys).map_err(|error| view.node.blame(error))?;
    }
    for view in study.figures.values() {
        chart::check(study, &view.selection, &view.plot).map_err(|error| view.node.blame(error))?;
    }
    study.template.iter().try_for_each(template::check)
}

pub fn build(results: Arc<dyn Results>, formats: &[Format]) -> Result<Report> {
    let expected = expected_measures(results.study());
    let notebook = Arc::new(Notebook::new(Draft::new(Summary::new(results, &expected)?)?));
    let draft = &notebook.draft;

    let (text, mut files) = both(|| outline::write(&notebook), || csv::per_node_file(&draft.summary));
    let (numbered, findings) = text?;
    let figures = draft.drawn();

    csv::add(&mut files, &draft.summary, &draft.judgements);

    if formats.contains(&Format::Html) {
        let title = Rich::with_formulas(&draft.study().title).to_plain();
        let page = html::page(&title, &Document::parse(&numbered.text), &figures);
        files.insert("report.html".to_owned(), page.into());
    }
    if formats.contains(&Format::Tex) {
        let documents = tex::files(&Document::parse(&numbered.text), &numbered.tables, &figures);
        files.extend(documents.into_iter().map(|(path, text)| (path, text.into())));
    }
    let remarks = add_figures(&mut files, &figures, formats, &draft.figure_size)?;

    let headline = headline(draft, &findings, &numbered.text, remarks);
    files.insert("report.md".to_owned(), numbered.text.into());
    Ok(Report { files, headline })
}

/// Each figure as SVG and in the other forms asked for. Returns any warning about those.
fn add_figures(
    files: &mut Files,
    figures: &[Drawn],
    formats: &[Format],
    size: &FigureSize,
) -> Result<Vec<String>> {
    files.extend(figures.iter().map(|figure| (figure.path("svg"), figure.svg.clone().into())));

    // LaTeX takes its figures as PDF.
    let wants_pdf = formats.contains(&Format::Pdf) || formats.contains(&Format::Tex);
    let wants_png = formats.contains(&Format::Png);
    if !wants_pdf && !wants_png {
        return Ok(Vec::new());
    }

    let converted = in_order(figures, |figure| {
        let typeset = Typeset::new(&figure.svg)?;
        let mut forms = Files::new();
        if wants_pdf {
            forms.insert(figure.path("pdf"), typeset.pdf()?);
        }
        if wants_png {
            forms.insert(figure.path("png"), typeset.png(size.dots_per_inch())?);
        }
        Ok((forms, typeset.missing_characters()))
    })?;

    let mut missing = IndexSet::new();
    for (forms, characters) in converted {
        files.extend(forms);
        missing.extend(characters.into_iter().filter(|text| !text.is_empty()));
    }
    let warning = format!(
        "warning: the font of PDF and PNG figures lacks {}; the SVG figures have them",
        examples(&missing, 5)
    );
    Ok(Vec::from_iter((!missing.is_empty()).then_some(warning)))
}
