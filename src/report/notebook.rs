//! The parts that a report's text can place or quote, and a note of which it did.

use std::sync::Mutex;

use indexmap::{IndexMap, IndexSet};

use super::draft::Draft;
use super::markdown::{blocks, escape};
use super::numbering::Kind;
use super::sections::findings;
use super::sections::fit::{FitView, named};
use super::{chart, regression, table, verdicts};
use crate::error::{Error, Result};
use crate::study::{Filter, Labels, Study, TableKind, describe};
use crate::summary::{Estimate, restrict};
use crate::system::parallel::lock;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Part {
    Table(String),
    Figure(String),
    /// By the outcome's position.
    Model(usize),
    Verdicts,
}

pub struct Notebook {
    pub draft: Draft,
    placed: Mutex<IndexMap<Part, String>>,
}

impl Notebook {
    pub fn new(draft: Draft) -> Self {
        Self { draft, placed: Mutex::default() }
    }

    pub fn is_placed(&self, part: &Part) -> bool {
        lock(&self.placed).contains_key(part)
    }

    pub fn place(&self, part: Part) -> Result<String> {
        if let Some(known) = lock(&self.placed).get(&part) {
            return Ok(known.clone());
        }

        let draft = &self.draft;
        let markdown = match &part {
            Part::Table(name) => {
                let view = named("table", &draft.study().tables, name)?;
                let render = match view.layout.kind {
                    TableKind::Results => table::render,
                    TableKind::Regression => regression::of_study,
                };
                render(draft, name, &view.selection, &view.layout).map_err(|error| view.node.blame(error))?
            }
            Part::Figure(name) => {
                let view = named("figure", &draft.study().figures, name)?;
                chart::of_study(draft, name, &view.selection, &view.plot)
                    .map_err(|error| view.node.blame(error))?
            }
            Part::Model(position) => self.fit(*position).map_or(Ok(String::new()), |view| view.in_full())?,
            Part::Verdicts => verdicts::section(draft)?,
        };

        lock(&self.placed).insert(part, markdown.clone());
        Ok(markdown)
    }

    fn fit(&self, position: usize) -> Option<FitView<'_>> {
        FitView::of(&self.draft, &self.draft.summary.outcomes[position])
    }

    /// The position of the one outcome with these labels. `None` if this run left it out.
    fn outcome(&self, only: &Filter, has_value: impl Fn(usize) -> bool) -> Result<Option<usize>> {
        let summary = &self.draft.summary;
        let outcomes = &summary.outcomes;
        let mut found: Vec<usize> =
            (0..outcomes.len()).filter(|&at| only.admits(&outcomes[at].keys)).collect();

        if !summary.is_partial() {
            only.check(&Vec::from_iter(outcomes.iter().map(|outcome| outcome.keys.clone())))?;
            if found.is_empty() {
                let wanted: Labels =
                    only.pairs().map(|(key, label)| (key.to_owned(), label.to_owned())).collect();
                return Err(Error::input(format!("no result has {}", describe(&wanted))));
            }
        }

        if found.len() > 1 {
            found.retain(|&at| has_value(at));
        }
        match found[..] {
            [first, second, ..] => Err(ambiguous(&outcomes[first].keys, &outcomes[second].keys)),
            _ => Ok(found.first().copied()),
        }
    }

    /// The one fit to real data with these labels. `None` if this run left it out, or it failed.
    fn sound_fit(&self, only: &Filter) -> Result<Option<FitView<'_>>> {
        let Some(position) = self.outcome(only, |_| true)? else { return Ok(None) };
        let simulated =
            || Error::input("only a study of real data can show a model's own tables and figures");
        Ok(Some(self.fit(position).ok_or_else(simulated)?).filter(|view| view.fit.failure.is_none()))
    }

    /// `None` if this run left it out.
    pub fn estimate(&self, measure: &str, only: &Filter) -> Result<Option<Estimate>> {
        let estimates = self.draft.summary.estimates(measure.trim())?;
        self.draft.summary.check_truths(measure.trim())?;
        Ok(self.outcome(only, |at| estimates[at].replicates > 0)?.map(|at| estimates[at]))
    }

    /// One of the study's own tables or figures, or with labels, one that a model made.
    pub fn show(&self, kind: Kind, name: &str, only: &Filter) -> Result<String> {
        match kind {
            Kind::Table if only.is_empty() => self.place(Part::Table(name.to_owned())),
            Kind::Figure if only.is_empty() => self.place(Part::Figure(name.to_owned())),
            Kind::Table => self.sound_fit(only)?.map_or(Ok(String::new()), |view| view.table(name)),
            Kind::Figure => self.sound_fit(only)?.map_or(Ok(String::new()), |view| view.figure(name)),
        }
    }

    /// `Table 2` or `Figure 1`, as a link. `name` may start with `table:` or `figure:`.
    pub fn reference(&self, name: &str, only: &Filter) -> Result<String> {
        let study = self.draft.study();
        let (kind, name) = match name.split_once(':') {
            Some(("table", name)) => (Some(Kind::Table), name),
            Some(("figure", name)) => (Some(Kind::Figure), name),
            _ => (None, name),
        };

        if only.is_empty() {
            let kind = kind_of(name, kind, study.tables.keys().map(String::as_str), study.figures.keys())?;
            return Ok(self.draft.numbering.reference(kind, name));
        }

        let Some(view) = self.sound_fit(only)? else { return Ok("(not shown)".to_owned()) };
        let tables = view.fit.details.keys().map(String::as_str).chain(["terms", "stats"]);
        let kind = kind_of(name, kind, tables, view.fit.figures.keys())?;
        Ok(self.draft.numbering.reference(kind, &view.item(name)))
    }

    /// All that one fit has to say.
    pub fn model(&self, only: &Filter) -> Result<String> {
        let Some(position) = self.outcome(only, |_| true)? else { return Ok(String::new()) };
        let found = self.fit(position).map(|view| findings::of_fit(&self.draft, view.fit).to_markdown());
        Ok(blocks([found.unwrap_or_default(), self.place(Part::Model(position))?]))
    }

    /// The sentences that would open the default report, or with labels, those of one fit.
    pub fn findings(&self, only: &Filter) -> Result<String> {
        if only.is_empty() {
            return Ok(blocks(findings::opening(&self.draft).iter().map(findings::Finding::to_markdown)));
        }
        let found = self.sound_fit(only)?.map(|view| findings::of_fit(&self.draft, view.fit).to_markdown());
        Ok(found.unwrap_or_default())
    }

    /// The labels in a column of one of the study's tables.
    pub fn column(&self, name: &str, column: &str, only: &Filter) -> Result<Vec<String>> {
        let view = named("table", &self.draft.study().tables, name)?;
        let frame = self.draft.summary.select(&view.selection, None)?;
        if frame.rows() == 0 {
            return Ok(Vec::new());
        }

        let values = restrict(&frame, only)?.column_or_expression(column)?;
        let shown = |row: usize| {
            let value = values.label(row);
            self.draft
                .names
                .level_label(column, &value)
                .map_or_else(|| escape(&value), |label| label.to_markdown())
        };
        Ok((0..values.rows()).map(shown).collect())
    }
}

fn ambiguous(first: &Labels, second: &Labels) -> Error {
    let differing = first.iter().find(|(key, label)| second[*key] != **label);
    let (key, label) = differing.map_or(("model", ""), |(key, label)| (key, label));
    Error::input(format!("results with several values of `{key}` match"))
        .hint(format!("choose one, as in `{key}=\"{label}\"`"))
}

/// Whether `name` is that of a table or of a figure.
fn kind_of<'a>(
    name: &str,
    wanted: Option<Kind>,
    tables: impl Iterator<Item = &'a str>,
    figures: impl Iterator<Item = &'a String>,
) -> Result<Kind> {
    let all = tables.map(|name| (Kind::Table, name)).chain(figures.map(|name| (Kind::Figure, name.as_str())));
    let candidates: Vec<(Kind, &str)> =
        all.filter(|(kind, _)| wanted.is_none_or(|wanted| wanted == *kind)).collect();
    let kinds: IndexSet<Kind> =
        candidates.iter().filter(|(_, known)| *known == name).map(|(kind, _)| *kind).collect();

    match kinds.len() {
        1 => Ok(kinds[0]),
        0 => Err(Error::input(format!("there is no table or figure `{name}` to refer to"))
            .suggest(name, candidates.iter().map(|(_, known)| known))),
        _ => Err(Error::input(format!("both a table and a figure are called `{name}`"))
            .hint(format!("write `table:{name}` or `figure:{name}`"))),
    }
}

/// The measures that a study's tables, figures, printed values and text are seen to need, so that
/// the replicates are read once. Text that is no measure does no harm here.
pub fn expected_measures(study: &Study) -> IndexSet<String> {
    let tables = study.tables.values().map(|view| (view.selection.clone(), None));
    let figures = study.figures.values().map(|view| chart::selection(study, &view.selection, &view.plot));

    let mut measures = IndexSet::new();
    for (selection, beside) in tables.chain(figures).filter(|(selection, _)| selection.from.is_none()) {
        measures.extend(selection.expressions().into_iter().flatten().map(|(_, text)| text).chain(beside));
    }

    let printed = study.published.iter().flat_map(|published| &published.cells);
    measures.extend(
        printed.flat_map(|cell| cell.all_comparisons()).flat_map(|comparison| comparison.measure_text()),
    );

    for text in study.template.iter().map(|template| &template.text) {
        let quoted = |quote| {
            text.split(quote).filter(|part: &&str| part.len() < 200).map(|part| part.trim().to_owned())
        };
        measures.extend(quoted('"').chain(quoted('\'')));
    }
    measures
}
