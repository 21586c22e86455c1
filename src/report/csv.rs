//! The CSV files of a report.

use super::folder::Files;
use super::warnings::{warning_rows, warnings_csv};
use crate::data::{Table, csv_after, text_cell, to_csv};
use crate::models::Fit;
use crate::summary::{Judgement, Summary, verdict_table};
use crate::text::significant;

const DIGITS: usize = 8;
/// Monte Carlo error leaves no meaning in more.
const SIMULATION_DIGITS: usize = 6;
const ERROR_DIGITS: usize = 3;

pub fn add(files: &mut Files, summary: &Summary, judgements: &[Judgement]) {
    if summary.study().is_simulation() {
        files.insert("summary.csv".to_owned(), to_csv(&measures(summary), 15).into());
    } else {
        files.insert("terms.csv".to_owned(), by_model(summary, Fit::term_table).into());
        files.insert("stats.csv".to_owned(), by_model(summary, Fit::stat_table).into());
    }
    if !judgements.is_empty() {
        files.insert("verdicts.csv".to_owned(), to_csv(&verdict_table(judgements), 15).into());
    }

    let warnings = warning_rows(summary);
    if !warnings.is_empty() {
        files.insert("warnings.csv".to_owned(), warnings_csv(&warnings).into());
    }
}

/// The file of values per node, if the data are real. It may be long, and needs nothing of the report's text.
pub fn per_node_file(summary: &Summary) -> Files {
    let mut files = Files::new();
    if !summary.study().is_simulation() {
        files.insert("per_node.csv".to_owned(), per_node(summary).into());
    }
    files
}

/// Each fit's name, the nodes' ids and its columns. Names and ids are written straight into the text,
/// since a million of each would take longer to put in a table than to fit.
fn per_node(summary: &Summary) -> String {
    let mut tables = Vec::new();
    let mut owners = Vec::new();
    let mut first_rows = vec![0];

    for outcome in &summary.outcomes {
        let Some(fit) = outcome.fit.as_ref().filter(|fit| fit.per_node.columns().len() > 0) else { continue };
        first_rows.push(first_rows[owners.len()] + fit.per_node.rows());
        owners.push((text_cell(&outcome.name), summary.data_of(outcome.cell)));
        tables.push(fit.per_node.clone());
    }

    let push_keys = |row: usize, text: &mut String| {
        let owner = first_rows.partition_point(|&first| first <= row) - 1;
        let (name, data) = &owners[owner];
        text.push_str(name);
        text.push(',');
        text.push_str(&text_cell(&data.id(row - first_rows[owner])));
    };
    csv_after(&["model", "id"], push_keys, &Table::stack(tables), DIGITS)
}

/// Each fit's table under the one before, with the fit's name in a first column.
fn by_model(summary: &Summary, table_of: fn(&Fit) -> Table) -> String {
    let mut tables = Vec::new();
    for outcome in &summary.outcomes {
        let Some(fit) = &outcome.fit else { continue };
        let table = table_of(fit);
        let names = Table::default().with("model", vec![outcome.name.clone(); table.rows()]);
        tables.push(names.beside(table));
    }
    to_csv(&Table::stack(tables), DIGITS)
}

fn measures(summary: &Summary) -> Table {
    let rows = summary.measured();
    let outcomes = || rows.iter().map(|(outcome, ..)| outcome);
    let estimates = || rows.iter().map(|(.., estimate)| estimate);
    let rounded = |value: f64, digits| -> f64 { significant(value, digits).parse().unwrap_or(f64::NAN) };

    let mut table = Table::default();
    for key in summary.outcomes[0].keys.keys() {
        table.set(key, summary.study().key_column(key, outcomes().map(|outcome| &outcome.keys[key])));
    }
    table
        .with("measure", Vec::from_iter(rows.iter().map(|(_, measure, _)| measure.clone())))
        .with("value", Vec::from_iter(estimates().map(|estimate| rounded(estimate.value, SIMULATION_DIGITS))))
        .with("mcse", Vec::from_iter(estimates().map(|estimate| rounded(estimate.mcse, ERROR_DIGITS))))
        .with("replicates", Vec::from_iter(estimates().map(|estimate| estimate.replicates as f64)))
        .with("failed", Vec::from_iter(outcomes().map(|outcome| outcome.tally.failed as f64)))
}
