//! Tables of a report: rows as they are, or pivoted by their keys.

use indexmap::{IndexMap, IndexSet};

use super::draft::{Draft, caption_or_name};
use super::markdown::{MAX_ROWS, TextTable, blocks, escape};
use super::names::Names;
use super::rich::Rich;
use crate::data::{Column, Table};
use crate::error::{Error, Result};
use crate::expression::Groups;
use crate::study::{Layout, Selection};
use crate::summary::Summary;
use crate::text::{count, fixed, readable};

const SIMULATION_DECIMALS: usize = 3;
const MAX_PIVOT_ROWS: usize = 1_000;
const MAX_COLUMNS: usize = 100;

/// A numbered table of the selected rows.
pub fn render(draft: &Draft, name: &str, selection: &Selection, layout: &Layout) -> Result<String> {
    let summary = &draft.summary;
    let caption = caption_or_name(selection.caption.as_deref(), name);
    let caption = caption.then(comparison(selection, &draft.names));
    let frame = summary.select(selection, None)?;
    if frame.rows() == 0 {
        return Ok(draft.table(name, &caption, "No results."));
    }

    let table = if selection.is_long() {
        let decimals = layout.decimals.or(summary.study().is_simulation().then_some(SIMULATION_DECIMALS));
        let mut layout = Layout { decimals, ..layout.clone() };
        if needs_model(summary, selection, &frame, &layout) {
            layout.rows.push("model".to_owned());
        }
        pivot(draft, &frame, &layout)?
    } else if layout.rows.is_empty() && layout.columns.is_empty() {
        let shown = shown_columns(summary, &frame, selection)?;
        let most_rows = selection.limit.unwrap_or(MAX_ROWS);
        listing(&shown, layout.decimals, most_rows, &draft.names, |name| draft.names.name(name))
    } else {
        pivot(draft, &melt(summary, &frame, selection, layout)?, layout)?
    };

    let has_errors =
        layout.mcse != Some(false) && selection.from.is_none() && summary.study().is_simulation();
    let caption =
        caption.then_sentence(if has_errors { "Monte Carlo errors are in parentheses." } else { "" });
    let absences = if selection.from.is_none() { absences(&frame) } else { String::new() };
    Ok(draft.table(name, &caption, &blocks([table.to_markdown(), absences, note(layout)])))
}

/// What `versus` did, as a sentence that follows a caption.
pub fn comparison(selection: &Selection, names: &Names) -> Rich {
    selection
        .comparison_in_words()
        .map(|words| Rich::text(" ").then(names.sentence(&words)))
        .unwrap_or_default()
}

/// The author's note under a table.
pub fn note(layout: &Layout) -> String {
    layout
        .note
        .as_ref()
        .map(|note| format!("Note: {}", Rich::authored(note).to_markdown()))
        .unwrap_or_default()
}

/// A note on values that some replicates did not give.
fn absences(frame: &Table) -> String {
    let most = frame.numbers("absent").unwrap_or_default().iter().copied().fold(0.0, f64::max);
    if most == 0.0 {
        return String::new();
    }
    format!(
        "Note: Not every fit gave every value: a cell can lack up to {} beside those that failed. summary.csv counts them.",
        count(most as usize, "replicate")
    )
}

/// Where several models were asked and only one had values, a table must say which.
fn needs_model(summary: &Summary, selection: &Selection, frame: &Table, layout: &Layout) -> bool {
    let asked = summary.outcomes.iter().filter(|outcome| selection.only.admits(&outcome.keys));
    let models: IndexSet<&String> = asked.map(|outcome| &outcome.keys["model"]).collect();
    let is_placed = layout.rows.iter().chain(&layout.columns).any(|key| key == "model");
    models.len() > 1 && frame.is_constant("model") && !is_placed
}

/// The keys of results that tell some of a frame's rows apart.
pub fn varying_keys<'a>(summary: &'a Summary, frame: &Table) -> Vec<&'a str> {
    summary.study().result_keys().filter(|key| !frame.is_constant(key)).collect()
}

fn shown_columns(summary: &Summary, frame: &Table, selection: &Selection) -> Result<Table> {
    let mut shown = Table::default();
    if selection.show.is_empty() {
        let is_key =
            |name: &str| name == "model" || summary.study().factors.iter().any(|factor| factor == name);
        let telling = frame.columns().filter(|(name, _)| !(is_key(name) && frame.is_constant(name)));
        telling.for_each(|(name, column)| shown.set(name, column.clone()));
    }
    for (label, text) in &selection.show {
        shown.set(label, frame.column_or_expression(text).map_err(|error| error.about("show"))?);
    }
    Ok(shown)
}

/// The first rows of a table, without the columns that have no value at all.
pub fn listing(
    table: &Table,
    decimals: Option<usize>,
    most_rows: usize,
    names: &Names,
    header: impl Fn(&str) -> Rich,
) -> TextTable {
    let rows = table.rows().min(most_rows);
    let mut text = TextTable::default();
    text.omitted = table.rows() - rows;
    for (name, column) in table.columns().take(MAX_COLUMNS) {
        let header = header(name).to_cell();
        let level = |row: usize| names.level(name, &column.label(row)).to_cell();
        let has_levels = (0..rows).any(|row| names.level_label(name, &column.label(row)).is_some());
        match column {
            Column::Text(_) => text.column(header, (0..rows).map(level), false),
            Column::Numbers(_) if has_levels => text.column(header, (0..rows).map(level), false),
            Column::Numbers(values) if values.iter().all(|value| value.is_nan()) => {}
            Column::Numbers(values) => {
                let decimals =
                    decimals.filter(|_| values.iter().any(|value| value.fract() != 0.0 && value.is_finite()));
                let is_too_small = |value: f64| name == "p_value" && value == 0.0 && decimals.is_none();
                let shown = |&value: &f64| {
                    if is_too_small(value) { escape("<1e-300") } else { number(value, decimals) }
                };
                text.column(header, values[..rows].iter().map(shown), true);
            }
        }
    }
    text
}

pub fn number(value: f64, decimals: Option<usize>) -> String {
    decimals.filter(|_| value.abs() < 1e9).map_or_else(|| readable(value), |decimals| fixed(value, decimals))
}

/// A number for a sentence.
pub fn quoted_number(value: f64, decimals: Option<usize>) -> String {
    if value.is_nan() {
        "(no value)".to_owned()
    } else {
        number(value, decimals.map(|decimals| decimals.min(17)))
    }
}

/// Turns the shown columns into rows with a `measure` and a `value`, ready to pivot.
fn melt(summary: &Summary, frame: &Table, selection: &Selection, layout: &Layout) -> Result<Table> {
    crate::error::require(!selection.show.is_empty(), "show", "must name the columns to put in the cells")?;
    let placed =
        layout.rows.iter().chain(&layout.columns).map(String::as_str).filter(|&key| key != "measure");
    let mut keys = Table::blank(frame.rows());
    for key in placed.chain(varying_keys(summary, frame)) {
        keys.set(key, frame.column(key)?.clone());
    }
    let part = |(label, text): (&String, &String)| {
        let values = frame.column_or_expression(text)?;
        Ok(keys.clone().with("measure", vec![label.clone(); frame.rows()]).with("value", values))
    };
    Ok(Table::stack(selection.show.iter().map(part).collect::<Result<_>>()?))
}

/// Keys that vary and are not placed go down the side, or for `measure` across the top.
fn pivot(draft: &Draft, frame: &Table, layout: &Layout) -> Result<TextTable> {
    let Draft { summary, names, .. } = draft;
    let mut down: Vec<&str> = layout.rows.iter().map(String::as_str).collect();
    let mut across: Vec<&str> = layout.columns.iter().map(String::as_str).collect();
    for key in varying_keys(summary, frame) {
        if !down.contains(&key) && !across.contains(&key) {
            if key == "measure" { across.push(key) } else { down.push(key) }
        }
    }
    if frame.get("replicate").is_some() && !down.contains(&"replicate") && !across.contains(&"replicate") {
        down.push("replicate");
    }
    if across.is_empty() && !down.contains(&"measure") {
        across.push("measure");
    }

    let (row_labels, row_of) = groups(frame, &down).map_err(|error| error.about("rows"))?;
    let (column_labels, column_of) = groups(frame, &across).map_err(|error| error.about("columns"))?;
    if column_labels.len() > MAX_COLUMNS {
        return Err(Error::setting("columns", format!("makes more than {MAX_COLUMNS} columns")));
    }

    let rows = row_labels.len().min(MAX_PIVOT_ROWS);
    let mut cells = vec![vec![None; rows]; column_labels.len()];
    for at in (0..frame.rows()).filter(|&at| row_of[at] < rows) {
        if cells[column_of[at]][row_of[at]].replace(cell_text(frame, at, layout)?).is_some() {
            return Err(Error::input("several values fall in one cell of this table")
                .hint("add a key to `rows` or `columns`"));
        }
    }

    let mut text = TextTable::default();
    text.omitted = row_labels.len() - rows;
    for (at, key) in down.iter().enumerate() {
        let levels = row_labels.iter().take(rows).map(|labels| names.level(key, &labels[at]).to_cell());
        text.column(names.name(key).to_cell(), levels, false);
    }
    for (labels, cells) in column_labels.iter().zip(cells) {
        let header = names.heading(across.iter().copied().zip(labels.iter().map(String::as_str))).to_cell();
        text.column(header, cells.into_iter().map(Option::unwrap_or_default), true);
    }
    if let Some(counts) = failures(summary, frame, &row_of, rows)? {
        text.numbers("failed", counts);
    }
    Ok(text)
}

/// The distinct combinations of some keys' labels, and the one that each row has.
fn groups(frame: &Table, keys: &[&str]) -> Result<(Vec<Vec<String>>, Vec<usize>)> {
    let columns = keys.iter().map(|key| frame.column(key)).collect::<Result<Vec<_>>>()?;

    // Nested in the keys' order; within its parent, a label stands where it first appears.
    let mut group_of = vec![0; frame.rows()];
    let mut first_rows = Vec::from_iter((frame.rows() > 0).then_some(0));
    for column in &columns {
        let finer = Groups::from_keys((0..frame.rows()).map(|row| (group_of[row], column.label(row))));
        first_rows = finer.first_rows();
        first_rows.sort_by_key(|&row| group_of[row]);

        let mut places = vec![0; finer.count];
        for (place, &row) in first_rows.iter().enumerate() {
            places[finer.codes[row]] = place;
        }
        group_of = finer.codes.iter().map(|&code| places[code]).collect();
    }

    let labels = |row: usize| Vec::from_iter(columns.iter().map(|column| column.label(row).into_owned()));
    Ok((first_rows.into_iter().map(labels).collect(), group_of))
}

fn cell_text(frame: &Table, row: usize, layout: &Layout) -> Result<String> {
    let value = match frame.column("value")? {
        Column::Text(labels) => return Ok(escape(&labels[row])),
        Column::Numbers(values) => number(values[row], layout.decimals),
    };
    Ok(match frame.numbers("mcse").map(|errors| errors[row]) {
        Ok(error) if error.is_finite() && layout.mcse != Some(false) => {
            format!("{value} ({})", number(error, layout.decimals))
        }
        _ => value,
    })
}

/// For each row, the failed replicates of the fits in it, from left to right. `None` if none failed.
fn failures(summary: &Summary, frame: &Table, row_of: &[usize], rows: usize) -> Result<Option<Vec<String>>> {
    let Some(failed) = frame.numbers("failed").ok().filter(|failed| failed.iter().any(|&count| count > 0.0))
    else {
        return Ok(None);
    };
    let keys: Vec<&str> = summary.study().factors.iter().map(String::as_str).chain(["model"]).collect();
    let (_, fit_of) = groups(frame, &keys)?;
    let mut counts = vec![IndexMap::new(); rows];
    for at in (0..frame.rows()).filter(|&at| row_of[at] < rows) {
        counts[row_of[at]].insert(fit_of[at], failed[at].to_string());
    }
    Ok(Some(counts.into_iter().map(|row| Vec::from_iter(row.into_values()).join(", ")).collect()))
}
