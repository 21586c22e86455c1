//! What one fit to real data has to show: its tables, figures and notes.

use indexmap::IndexMap;

use crate::data::Table;
use crate::error::{Error, Result};
use crate::models::{Fit, Term};
use crate::report::chart;
use crate::report::draft::Draft;
use crate::report::markdown::{MAX_ROWS, TextTable, blocks, code, escape, section};
use crate::report::names::Names;
use crate::report::numbering::Kind;
use crate::report::rich::{Rich, bullets};
use crate::report::table::listing;
use crate::summary::Outcome;
use crate::text::{examples, fixed, readable};

const TERMS: &str = "terms";
const STATS: &str = "stats";

#[derive(Clone, Copy)]
pub struct FitView<'a> {
    draft: &'a Draft,
    pub outcome: &'a Outcome,
    pub fit: &'a Fit,
}

/// Every fit to real data, in the study's order.
pub fn all(draft: &Draft) -> impl Iterator<Item = FitView<'_>> {
    draft.summary.outcomes.iter().filter_map(|outcome| FitView::of(draft, outcome))
}

impl<'a> FitView<'a> {
    /// `None` in a simulation.
    pub fn of(draft: &'a Draft, outcome: &'a Outcome) -> Option<Self> {
        Some(Self { draft, outcome, fit: outcome.fit.as_ref()? })
    }

    pub fn name(&self) -> Rich {
        self.draft.names.outcome(self.outcome)
    }

    /// The report's name for one of the fit's tables or figures.
    pub fn item(&self, name: &str) -> String {
        format!("{} {name}", self.outcome.name)
    }

    /// The fit's settings, tables, notes and figures, but for those that the report has shown already.
    pub fn in_full(&self) -> Result<String> {
        let fit = self.fit;
        let mut parts = vec![format!("Fitted by {}.", self.settings())];

        parts.extend(fit.main_detail.iter().map(|name| self.new_table(name)));
        parts.push(self.new_table(TERMS));
        parts.push(self.main_figure()?);
        parts.push(self.new_table(STATS));
        parts.push(bullets(fit.notes.iter().map(|note| self.draft.names.sentence(note))));

        parts.extend(fit.details.keys().map(|name| self.new_table(name)));
        for name in fit.figures.keys() {
            parts.push(self.new_figure(name)?);
        }
        Ok(blocks(parts))
    }

    /// The model's own choice, or else the terms.
    pub fn main_table(&self) -> String {
        self.new_table(self.fit.main_detail.as_deref().unwrap_or(TERMS))
    }

    pub fn main_figure(&self) -> Result<String> {
        self.fit.main_figure.as_ref().map_or(Ok(String::new()), |name| self.new_figure(name))
    }

    /// A table that the text asks for. There `terms` and `stats` are whole, as in the CSV files.
    pub fn table(&self, name: &str) -> Result<String> {
        let (caption, table) = match name {
            TERMS => ("The estimates.", &self.fit.term_table()),
            STATS => ("The statistics of the fit.", &self.fit.stat_table()),
            _ => {
                let detail = named("table", &self.fit.details, name)?;
                (detail.caption.as_str(), &detail.table)
            }
        };
        Ok(self.numbered(name, caption, &self.listing(table)))
    }

    pub fn figure(&self, name: &str) -> Result<String> {
        let figure = named("figure", &self.fit.figures, name)?;
        chart::of_fit(self.draft, &self.item(name), self.caption(&figure.caption), figure, self.outcome)
    }

    fn new_figure(&self, name: &str) -> Result<String> {
        let is_shown = self.draft.numbering.has_caption(Kind::Figure, &self.item(name));

        // A failed fit has lost the columns that a figure of its nodes would need.
        let has_no_rows =
            self.fit.failure.is_some() && self.fit.figures.get(name).is_some_and(|figure| figure.is_of_nodes);
        if is_shown || has_no_rows {
            return Ok(String::new());
        }

        // Several fits may draw the same data. An author's text may refer to each of those figures.
        let figure = self.figure(name)?;
        let is_withdrawn =
            self.draft.study().template.is_none() && self.draft.withdraw_if_repeated(&self.item(name));
        Ok(if is_withdrawn { String::new() } else { figure })
    }

    fn new_table(&self, name: &str) -> String {
        if self.draft.numbering.has_caption(Kind::Table, &self.item(name)) {
            return String::new();
        }

        match (name, self.fit.details.get(name)) {
            (_, Some(detail)) => self.numbered(name, &detail.caption, &self.listing(&detail.table)),
            (TERMS, None) => self.numbered(name, "The estimates.", &self.terms()),
            (STATS, None) if self.fit.stat_labels.is_empty() => {
                self.numbered(name, "Statistics of the fit.", &self.stats())
            }
            (STATS, None) => {
                self.numbered(name, "The main statistics of the fit. All are in stats.csv.", &self.stats())
            }
            _ => String::new(),
        }
    }

    fn listing(&self, table: &Table) -> TextTable {
        let names = &self.draft.names;
        let header = |name: &str| names.label(name).unwrap_or_else(|| in_words(names, name));
        listing(table, None, MAX_ROWS, names, header)
    }

    fn numbered(&self, name: &str, caption: &str, table: &TextTable) -> String {
        let rows = table.to_markdown();
        if rows.is_empty() { rows } else { self.draft.table(&self.item(name), &self.caption(caption), &rows) }
    }

    /// Among several fits, a caption says whose it is.
    fn caption(&self, text: &str) -> Rich {
        let caption = self.draft.names.sentence(text);
        if self.draft.summary.outcomes.len() > 1 {
            self.name().then_text(": ").then(caption)
        } else {
            caption
        }
    }

    fn terms(&self) -> TextTable {
        let terms = &self.fit.terms[..self.fit.terms.len().min(MAX_ROWS)];
        let label =
            |term: &Term| self.draft.names.with_default(&term.name, self.fit.term_labels.get(&term.name));

        let mut table = TextTable::default();
        table.omitted = self.fit.terms.len() - terms.len();
        table.markup("Term", terms.iter().map(|term| label(term).to_cell()), false);

        let mut add = |header: &str, cell: fn(&Term) -> String| {
            let cells: Vec<String> = terms.iter().map(cell).collect();
            if cells.iter().any(|cell| !cell.is_empty()) {
                table.numbers(header, cells);
            }
        };
        add("Estimate", |term| readable(term.estimate));
        add("Std. error", |term| readable(term.std_error));
        add("95% interval", interval);
        add("p-value", |term| p_value(term.p_value));
        table
    }

    fn stats(&self) -> TextTable {
        let Fit { stats, stat_labels, .. } = self.fit;
        let names: Vec<&String> = if stat_labels.is_empty() {
            stats.keys().collect()
        } else {
            stat_labels.keys().filter(|name| stats.get(*name).is_some_and(|value| !value.is_nan())).collect()
        };
        let shown = &names[..names.len().min(MAX_ROWS)];
        let label = |name: &&String| self.draft.names.with_default(name, stat_labels.get(*name)).to_cell();

        let mut table = TextTable::default();
        table.omitted = names.len() - shown.len();
        table.markup("Statistic", shown.iter().map(label), false);
        table.numbers("Value", shown.iter().map(|name| readable(stats[*name])));
        table
    }

    fn settings(&self) -> String {
        let named = &self.draft.study().cells[self.outcome.cell].models[self.outcome.model];
        match named.settings.to_flow().as_str() {
            "{}" => format!("{} with its default settings", code(named.kind)),
            written => format!("{} with {}", code(named.kind), code(&written[1..written.len() - 1])),
        }
    }
}

/// The heading of a column that a model named as in a CSV file.
fn in_words(names: &Names, column: &str) -> Rich {
    match column {
        "std_error" => Rich::text("std. error"),
        "p_value" => Rich::text("p-value"),
        "conf_low" => Rich::text("lower limit"),
        "conf_high" => Rich::text("upper limit"),
        "log_lik" => Rich::text("log-likelihood"),
        "aic" | "bic" | "ebic" | "rmse" | "sd" => Rich::text(&column.to_uppercase()),
        _ if column.chars().all(|letter| letter.is_ascii_lowercase() || letter == '_') => {
            Rich::text(&column.replace('_', " "))
        }
        _ => names.name(column),
    }
}

fn interval(term: &Term) -> String {
    if term.conf_low.is_nan() || term.conf_high.is_nan() {
        return String::new();
    }
    format!("{} to {}", readable(term.conf_low), readable(term.conf_high))
}

fn p_value(p: f64) -> String {
    if p < 0.001 { escape("<0.001") } else { fixed(p, 3) }
}

pub fn named<'a, T>(what: &str, items: &'a IndexMap<String, T>, name: &str) -> Result<&'a T> {
    let unknown = || Error::input(format!("there is no {what} `{name}`")).suggest(name, items.keys());
    items.get(name).ok_or_else(unknown)
}

/// The settings and notes of fits that the text did not show in full.
pub fn in_brief(draft: &Draft, fits: &[FitView]) -> String {
    let settings = fits.iter().map(|view| format!("- {}: {}", view.name().to_markdown(), view.settings()));

    let mut noted: IndexMap<&String, Vec<String>> = IndexMap::new();
    for view in fits {
        for note in &view.fit.notes {
            noted.entry(note).or_default().push(view.name().to_plain());
        }
    }
    let notes = noted.iter().map(|(note, names)| {
        let note = draft.names.sentence(note);
        if names.len() == fits.len() { note } else { note.then_text(&format!(" ({})", examples(names, 4))) }
    });

    blocks([
        section("Models", [Vec::from_iter(settings).join("\n")]),
        section("Notes on the fits", [bullets(notes)]),
    ])
}
