//! Fits side by side: a column for each, with standard errors in brackets under the estimates.

use std::cmp::Reverse;

use indexmap::{IndexMap, IndexSet};

use super::draft::{Draft, caption_or_name};
use super::markdown::{TextTable, blocks};
use super::rich::Rich;
use super::table::{note, number};
use crate::error::{Error, Result};
use crate::models::{Fit, Term};
use crate::study::{Layout, Selection};
use crate::summary::Outcome;
use crate::text::{brief, count};

/// More columns than this do not fit across a page.
const MOST_FITS: usize = 6;
const MOST_TERMS: usize = 30;
const MOST_STATS: usize = 8;
/// A term gets a star for each level that its p-value is below.
const STAR_LEVELS: [f64; 3] = [0.05, 0.01, 0.001];
const LEGEND: &str = "Standard errors are in brackets.";
const STAR_LEGEND: &str = r"Note: \* p < 0.05, \*\* p < 0.01, \*\*\* p < 0.001.";

/// A fit, and its outcome's position in the summary.
#[derive(Clone, Copy)]
struct Fitted<'a> {
    position: usize,
    outcome: &'a Outcome,
    fit: &'a Fit,
}

/// A line under the terms.
struct StatRow {
    label: Rich,
    values: Vec<f64>,
}

fn fits(draft: &Draft) -> impl Iterator<Item = Fitted<'_>> {
    let outcomes = draft.summary.outcomes.iter().enumerate();
    outcomes.filter_map(|(position, outcome)| Some(Fitted { position, outcome, fit: outcome.fit.as_ref()? }))
}

/// A study's table of `kind: regression`.
pub fn of_study(draft: &Draft, name: &str, selection: &Selection, layout: &Layout) -> Result<String> {
    let summary = &draft.summary;
    let fits: Vec<Fitted> =
        fits(draft).filter(|fitted| selection.only.admits(&fitted.outcome.keys)).collect();
    let known: IndexSet<&String> =
        fits.iter().flat_map(|fitted| &fitted.fit.terms).map(|term| &term.name).collect();

    if !summary.is_partial() {
        let keys: Vec<_> = summary.outcomes.iter().map(|outcome| outcome.keys.clone()).collect();
        selection.only.check(&keys).map_err(|error| error.about("where"))?;

        let are_all_fitted = fits.iter().all(|fitted| fitted.fit.failure.is_none());
        if let Some(term) = selection.terms.values().find(|term| are_all_fitted && !known.contains(term)) {
            let error = Error::input(format!("none of these fits has a term `{term}`")).suggest(term, known);
            return Err(error.about("terms"));
        }
    }

    let mut stats = Vec::new();
    for (label, expression) in &selection.show {
        let estimates = summary.estimates(expression).map_err(|error| error.about("show"))?;
        let values = fits.iter().map(|fitted| estimates[fitted.position].value).collect();
        let label =
            if label == expression { stat_label(draft, &fits, label) } else { draft.names.name(label) };
        stats.push(StatRow { label, values });
    }
    if selection.show.is_empty() {
        stats = usual_stats(draft, &fits);
    }

    let term = |(label, name): (&String, &String)| {
        (name.clone(), if label == name { term_label(draft, &fits, name) } else { draft.names.name(label) })
    };
    let (terms, cut) = if selection.terms.is_empty() {
        usual_terms(draft, &fits)
    } else {
        (selection.terms.iter().map(term).collect(), String::new())
    };

    let caption = caption_or_name(selection.caption.as_deref(), name);
    let rows = side_by_side(draft, &fits, &terms, &stats, layout);
    let rows = if rows.is_empty() { "No results.".to_owned() } else { rows };
    Ok(draft.table(
        name,
        &caption.then_sentence(LEGEND),
        &blocks([rows.as_str(), &cut, if layout.stars { STAR_LEGEND } else { "" }, &note(layout)]),
    ))
}

/// A table for each response that several fits with a term in common have.
pub fn by_response(draft: &Draft) -> Vec<String> {
    let mut groups: IndexMap<String, Vec<Fitted>> = IndexMap::new();
    for fitted in fits(draft).filter(|fitted| !fitted.fit.terms.is_empty()) {
        if let Some(response) = response(draft, fitted) {
            groups.entry(response).or_default().push(fitted);
        }
    }

    let mut tables = Vec::new();
    for (response, fits) in groups.iter().filter(|(_, fits)| term_counts(fits).values().any(|&fits| fits > 1))
    {
        let per_table = fits.len().div_ceil(fits.len().div_ceil(MOST_FITS));
        for fits in fits.chunks(per_table) {
            let layout = Layout::default();
            let (terms, cut) = usual_terms(draft, fits);
            let rows = side_by_side(draft, fits, &terms, &usual_stats(draft, fits), &layout);

            let named = draft.names.label(response).unwrap_or_else(|| Rich::code(response));
            let caption = Rich::text("The models of ").then(named).then_text(" side by side.");
            let name = format!("models of {response}");
            tables.push(draft.table(&name, &caption.then_sentence(LEGEND), &blocks([rows, cut])));
        }
    }
    tables
}

fn response(draft: &Draft, Fitted { outcome, fit, .. }: Fitted) -> Option<String> {
    let settings = &draft.study().cells[outcome.cell].models[outcome.model].settings;
    let of_formula = || Some(settings.get("formula")?.text()?.split_once('~')?.0.trim().to_owned());
    fit.response.clone().or_else(of_formula).filter(|response| !response.is_empty())
}

/// How many of the fits have each term. A term that earlier fits lack stands before the next one that they have.
fn term_counts<'a>(fits: &[Fitted<'a>]) -> IndexMap<&'a String, usize> {
    let mut counts: IndexMap<&String, usize> = IndexMap::new();

    for fitted in fits {
        let mut before: IndexMap<&String, Vec<&String>> = IndexMap::new();
        let mut waiting = Vec::new();
        for name in fitted.fit.terms.iter().map(|term| &term.name) {
            if counts.contains_key(name) {
                before.insert(name, std::mem::take(&mut waiting));
            } else {
                waiting.push(name);
            }
        }

        let mut merged = IndexMap::new();
        for (name, count) in counts {
            merged.extend(before.get(name).into_iter().flatten().map(|&new| (new, 1)));
            merged.insert(name, count + usize::from(before.contains_key(name)));
        }
        merged.extend(waiting.into_iter().map(|new| (new, 1)));
        counts = merged;
    }
    counts
}

/// The terms' labels by name, and a sentence on any that were cut. Those that most fits share are kept.
fn usual_terms(draft: &Draft, fits: &[Fitted]) -> (IndexMap<String, Rich>, String) {
    let counts = term_counts(fits);
    let mut kept: Vec<usize> = (0..counts.len()).collect();
    kept.sort_by_key(|&at| Reverse(counts[at]));
    kept.truncate(MOST_TERMS);
    kept.sort_unstable();

    let cut = match counts.len() - kept.len() {
        0 => String::new(),
        more => format!("Not shown: {}. All are in terms.csv.", count(more, "more term")),
    };
    let names = kept.into_iter().filter_map(|at| counts.get_index(at)).map(|(name, _)| *name);
    (names.map(|name| (name.clone(), term_label(draft, fits, name))).collect(), cut)
}

/// The stats that a model labels, if another fit has them too.
fn usual_stats(draft: &Draft, fits: &[Fitted]) -> Vec<StatRow> {
    let labelled: IndexSet<&String> = fits.iter().flat_map(|fitted| fitted.fit.stat_labels.keys()).collect();
    let row = |name: &String| StatRow {
        label: stat_label(draft, fits, name),
        values: fits.iter().map(|fitted| fitted.fit.stats.get(name).copied().unwrap_or(f64::NAN)).collect(),
    };
    let is_shared =
        |row: &StatRow| row.values.iter().filter(|value| !value.is_nan()).count() >= fits.len().min(2);
    labelled.into_iter().map(row).filter(is_shared).take(MOST_STATS).collect()
}

/// A model's own label serves only where no other model gives the name another meaning.
fn term_label(draft: &Draft, fits: &[Fitted], name: &str) -> Rich {
    let labels: IndexSet<&String> =
        fits.iter().filter_map(|fitted| fitted.fit.term_labels.get(name)).collect();
    draft.names.with_default(name, labels.first().filter(|_| labels.len() == 1).copied())
}

/// Where the models word a stat differently, it has all their words, as in `Nodes / Observations`.
fn stat_label(draft: &Draft, fits: &[Fitted], name: &str) -> Rich {
    let labels: IndexSet<&str> =
        fits.iter().filter_map(|fitted| fitted.fit.stat_labels.get(name)).map(String::as_str).collect();
    let joined = Vec::from_iter(labels).join(" / ");
    draft.names.with_default(name, Some(&joined).filter(|joined| !joined.is_empty()))
}

fn side_by_side(
    draft: &Draft,
    fits: &[Fitted],
    terms: &IndexMap<String, Rich>,
    stats: &[StatRow],
    layout: &Layout,
) -> String {
    let shown =
        |value: f64| if layout.decimals.is_some() { number(value, layout.decimals) } else { brief(value) };
    let estimate = |term: &Term| {
        let stars = STAR_LEVELS.iter().filter(|&&level| layout.stars && term.p_value < level).count();
        format!("{}{}", shown(term.estimate), r"\*".repeat(stars))
    };
    let error = |term: &Term| {
        if term.std_error.is_nan() { String::new() } else { format!("({})", shown(term.std_error)) }
    };

    // Each line's label, and its cell for each fit.
    let mut lines: Vec<(String, Vec<String>)> = Vec::new();
    for (name, label) in terms {
        let cells = |cell: &dyn Fn(&Term) -> String| -> Vec<String> {
            fits.iter().map(|fitted| fitted.fit.term(name).map(cell).unwrap_or_default()).collect()
        };
        lines.push((label.to_cell(), cells(&estimate)));

        let errors = cells(&error);
        if errors.iter().any(|error| !error.is_empty()) {
            lines.push((String::new(), errors));
        }
    }
    for StatRow { label, values } in stats {
        let decimals = layout.decimals.filter(|_| values.iter().any(|value| value.fract().abs() > 0.0));
        lines.push((label.to_cell(), values.iter().map(|&value| number(value, decimals)).collect()));
    }

    let mut table = TextTable::default();
    table.column(String::new(), lines.iter().map(|(label, _)| label.clone()), false);
    for (at, fitted) in fits.iter().enumerate() {
        let header = draft.names.outcome(fitted.outcome).to_cell();
        table.column(header, lines.iter().map(|(_, cells)| cells[at].clone()), true);
    }
    table.to_markdown()
}
