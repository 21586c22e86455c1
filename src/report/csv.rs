//! The CSV files of a report.

use super::folder::Files;
use super::warnings::{warning_rows, warnings_csv};
use crate::data::{Table, to_csv};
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
        let (data, no_ids) = (summary.data(), Table::default().with("id", Vec::<String>::new()));
        let per_node = |fit: &Fit| {
            let ids = if fit.per_node.columns().len() > 0 { data.id_table() } else { no_ids.clone() };
            fit.per_node.columns().fold(ids, |table, (name, column)| table.with(name, column.clone()))
        };
        files.insert("terms.csv".to_owned(), by_model(summary, &Fit::term_table).into());
        files.insert("stats.csv".to_owned(), by_model(summary, &Fit::stat_table).into());
        files.insert("per_node.csv".to_owned(), by_model(summary, &per_node).into());
    }
    if !judgements.is_empty() {
        files.insert("verdicts.csv".to_owned(), to_csv(&verdict_table(judgements), 15).into());
    }

    let warnings = warning_rows(summary);
    if !warnings.is_empty() {
        files.insert("warnings.csv".to_owned(), warnings_csv(&warnings).into());
    }
}

fn by_model(summary: &Summary, table_of: &dyn Fn(&Fit) -> Table) -> String {
    let named = |(name, table): (&String, Table)| {
        let names = Table::default().with("model", vec![name.clone(); table.rows()]);
        table.columns().fold(names, |named, (name, column)| named.with(name, column.clone()))
    };
    let tables =
        summary.outcomes.iter().filter_map(|outcome| Some((&outcome.name, table_of(outcome.fit.as_ref()?))));
    to_csv(&Table::stack(tables.map(named).collect()), DIGITS)
}

fn measures(summary: &Summary) -> Table {
    let rows = summary.measured();
    let mut table = Table::default();
    for key in summary.outcomes[0].keys.keys() {
        table.set(key, summary.study().key_column(key, rows.iter().map(|(outcome, ..)| &outcome.keys[key])));
    }
    let rounded = |value: f64, digits| significant(value, digits).parse().unwrap_or(f64::NAN);
    table
        .with("measure", Vec::from_iter(rows.iter().map(|(_, measure, _)| measure.clone())))
        .with(
            "value",
            Vec::<f64>::from_iter(
                rows.iter().map(|(.., estimate)| rounded(estimate.value, SIMULATION_DIGITS)),
            ),
        )
        .with(
            "mcse",
            Vec::<f64>::from_iter(rows.iter().map(|(.., estimate)| rounded(estimate.mcse, ERROR_DIGITS))),
        )
        .with("replicates", Vec::from_iter(rows.iter().map(|(.., estimate)| estimate.replicates as f64)))
        .with("failed", Vec::from_iter(rows.iter().map(|(outcome, ..)| outcome.tally.failed as f64)))
}
