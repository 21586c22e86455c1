//! The table of nodes.

use std::collections::HashSet;

use super::file::{File, quoted};
use super::ids::Ids;
use super::settings::{Policy, TableSource};
use super::sheet::{NumberColumn, Sheet};
use super::{Column, Needs, Table};
use crate::error::{Error, Result};
use crate::text::{count, examples};

const MOST_LISTED_CELLS: usize = 10;

/// In the order of the file's rows.
pub struct Nodes {
    pub file: File,
    pub ids: Ids,
    pub table: Table,
    /// The rows that lack a value that a model needs.
    pub incomplete: Vec<bool>,
}

/// `joined` says that another file refers to the nodes by id.
pub fn read(
    sheet: Sheet,
    source: &TableSource,
    (needs, missing): (&Needs, Policy),
    joined: bool,
    notes: &mut Vec<String>,
) -> Result<Nodes> {
    let id = id_column(&sheet, source, joined, notes)?;
    let hidden = |name: &String| sheet.require("hidden", name).map(|column| sheet.header[column].clone());
    let hidden: Vec<String> = source.hidden.iter().map(hidden).collect::<Result<_>>()?;
    let needs = &Needs { except: needs.except.iter().chain(&hidden).cloned().collect(), ..needs.clone() };
    let columns = value_columns(&sheet, id.as_slice(), needs)?;
    let mut scan = sheet.scan(id.as_slice(), &columns, notes)?;
    let ids = match scan.keys.pop() {
        Some(key) => distinct_ids(&sheet, key.distinct, &key.rows)?,
        None => Ids::numbered(scan.rows, sheet.header_line()),
    };
    let as_text: Vec<usize> =
        source.text.iter().map(|name| sheet.require("text", name)).collect::<Result<_>>()?;
    let mut table = typed_table(&sheet, scan.columns, scan.rows, &as_text, needs)?;
    hidden.iter().for_each(|name| table.hide(name));
    refuse_totals(&sheet, &ids, &table)?;

    let needed = Vec::from_iter(table.columns().filter(|(name, _)| needs.includes(name)));
    let is_required = |name| missing == Policy::Refuse || needs.requires(name);
    let lacks = |row| needed.iter().any(|(name, column)| is_missing(column, row) && is_required(name));
    let incomplete = Vec::from_iter((0..scan.rows).map(lacks));
    if missing == Policy::Refuse && incomplete.contains(&true) {
        return Err(refuse_missing(&sheet, &ids, &needed)?);
    }
    Ok(Nodes { file: sheet.file, ids, table, incomplete })
}

fn id_column(
    sheet: &Sheet,
    source: &TableSource,
    joined: bool,
    notes: &mut Vec<String>,
) -> Result<Option<usize>> {
    if let Some(name) = &source.id {
        return sheet.require("id", name).map(Some);
    }
    match sheet.find("id")? {
        None if sheet.has_row_names() => {
            notes.push(format!("The ids are the row names in the first column of {}.", sheet.file.name));
            Ok(Some(0))
        }
        None if joined => {
            let columns = examples(sheet.named_columns().map(|column| sheet.describe(column)), 8);
            Err(sheet.header_error("there is no column `id` to join the files by").hint(format!(
                "name it, as in `table: {{path: ..., id: COLUMN}}`; the columns are {columns}"
            )))
        }
        found => Ok(found),
    }
}

/// The named columns other than `keys`. A repeated name is refused if a model needs it.
pub fn value_columns(sheet: &Sheet, keys: &[usize], needs: &Needs) -> Result<Vec<usize>> {
    let mut seen = HashSet::new();
    let mut columns = Vec::new();
    for column in sheet.named_columns().filter(|column| !keys.contains(column)) {
        let name = &sheet.header[column];
        if seen.insert(name) {
            columns.push(column);
        } else if needs.includes(name) {
            sheet.find(name)?;
        }
    }
    Ok(columns)
}

/// Refuses a second row for an id.
pub fn distinct_ids(sheet: &Sheet, ids: Ids, rows: &[u32]) -> Result<Ids> {
    let Some(row) = (0..rows.len()).find(|&row| rows[row] as usize != row) else { return Ok(ids) };
    let first = rows[row] as usize;
    let cause = format!("the id {} is also on line {}", quoted(ids.name(first)), ids.line(first));
    let repeats = count(rows.len() - ids.count(), "repeat");
    let hint =
        format!("each node has one row, and this file has {repeats}; a row per period belongs under `panel`");
    Err(sheet.file.error_at(sheet.row(row)?.0, cause).hint(hint))
}

fn typed_table(
    sheet: &Sheet,
    columns: Vec<NumberColumn>,
    rows: usize,
    as_text: &[usize],
    needs: &Needs,
) -> Result<Table> {
    let is_text = |column: &NumberColumn| !column.is_clean() || as_text.contains(&column.position);
    let text_columns = Vec::from_iter(columns.iter().filter(|c| is_text(c)).map(|column| column.position));
    let mut texts = sheet.texts(&text_columns)?.into_iter();
    let mut table = Table::blank(rows);
    for column in columns {
        let name = &sheet.header[column.position];
        let Some(cells) = is_text(&column).then(|| texts.next()).flatten() else {
            table.set(name, column.values);
            continue;
        };
        if !as_text.contains(&column.position) {
            if column.is_logical() {
                table.set(name, Vec::from_iter(cells.iter().map(|cell| truth_value(cell))));
                continue;
            }
            if needs.includes(name) && column.is_meant_as_numbers() {
                sheet.require_numbers(&column, "; list the column under `text` if it holds categories")?;
            }
        }
        table.set(name, cells);
    }
    Ok(table)
}

/// A spreadsheet's row of totals would pass for an isolate with enormous values. A last row is
/// taken for one if it is called a total and sums a column, or if it sums every column of several.
fn refuse_totals(sheet: &Sheet, ids: &Ids, table: &Table) -> Result<()> {
    let Some(last) = table.rows().checked_sub(1).filter(|&above| above >= 3) else { return Ok(()) };
    let is_sum = |values: &[f64]| {
        let above = || values[..last].iter().filter(|value| value.is_finite());
        let sum: f64 = above().sum();
        above().filter(|&&value| value != 0.0).count() > 1 && (values[last] - sum).abs() < 1e-4 * sum.abs()
    };
    let numbers =
        table.names().flat_map(|name| table.numbers(name)).filter(|values| values[last].is_finite());
    let sums = Vec::from_iter(numbers.map(is_sum));
    let is_called_total =
        ["total", "totals", "grand total", "sum"].contains(&ids.name(last).to_lowercase().as_str());
    if !((is_called_total && sums.contains(&true)) || (sums.len() > 2 && !sums.contains(&false))) {
        return Ok(());
    }
    let error = sheet.file.error_at(sheet.row(last)?.0, "this last row holds the totals of the rows above");
    Err(error.hint("remove it, or if it really is a node, move it higher up"))
}

fn truth_value(cell: &str) -> f64 {
    if cell.is_empty() { f64::NAN } else { f64::from(cell.eq_ignore_ascii_case("true")) }
}

fn is_missing(column: &Column, row: usize) -> bool {
    match column {
        Column::Numbers(values) => !values[row].is_finite(),
        Column::Text(values) => values[row].is_empty(),
    }
}

fn refuse_missing(sheet: &Sheet, ids: &Ids, needed: &[(&str, &Column)]) -> Result<Error> {
    let lacking =
        |row| needed.iter().filter(move |(_, column)| is_missing(column, row)).map(move |c| (row, c.0));
    let cells = (0..ids.count()).flat_map(lacking);
    let total = cells.clone().count();
    let mut cause = format!("the models need {} that this file lacks", count(total, "value"));
    let mut first_line = None;
    for (row, name) in cells.take(MOST_LISTED_CELLS) {
        let (line, written) = sheet.row(row)?;
        let cell = &written[sheet.header.iter().position(|column| column == name).unwrap_or_default()];
        let found = if cell.is_empty() { "empty".to_owned() } else { quoted(cell) };
        cause += &format!("\n  line {line}, id {}: {} is {found}", quoted(ids.name(row)), quoted(name));
        first_line.get_or_insert(line);
    }
    if total > MOST_LISTED_CELLS {
        cause += &format!("\n  and {} more", total - MOST_LISTED_CELLS);
    }
    let error = sheet.file.error_at(first_line.unwrap_or(1), cause);
    Ok(error.hint("fill them in, or leave those nodes out with `missing: drop` under `data`"))
}
