//! From a prepared file to its nodes and their columns.

use super::columns::NodeColumns;
use super::listing::Listing;
use super::settings::TableSource;
use crate::data::checks::{Doubt, Totals, filter_hint, is_total_label, summary_rows, unused_columns};
use crate::data::frame::{Cells, Frame};
use crate::data::ids::Ids;
use crate::data::names::has_name;
use crate::data::needs::Needs;
use crate::data::remarks::Remarks;
use crate::data::spelling::Policy;
use crate::data::steps::Prepared;
use crate::data::table::{Column, Table};
use crate::error::Result;
use crate::text::examples;

/// How near to the top or the bottom a row must be for a label in any column to mark it as a total.
const MARGIN_ROWS: usize = 3;

/// In the order of the file's rows.
pub struct Nodes {
    pub listing: Listing,
    pub table: Table,
    /// The rows that lack a value that a model needs.
    pub incomplete: Vec<bool>,
    pub doubts: Vec<Doubt>,
}

/// What the rest of the study asks of a table or a panel.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub needs: &'a Needs,
    /// The columns that the network reads: its coordinates, or its key.
    pub by_network: &'a [String],
    pub missing: Policy,
    /// Another file refers to the nodes by id.
    pub is_joined: bool,
}

pub fn read(
    prepared: &Prepared<'_>,
    source: &TableSource,
    wanted: Wanted<'_>,
    remarks: &mut Remarks,
) -> Result<Nodes> {
    let frame = &prepared.frame;
    let id = id_column(frame, source, wanted.is_joined, remarks)?;
    let removed = prepared.removed(id)?;
    let listing = match id {
        Some(column) => Listing::new(frame.file.clone(), frame.distinct_ids(column)?, &removed),
        None => Listing::numbered(frame.file.clone(), &frame.lines, &removed),
    };

    let named = |key, names: &[String]| -> Result<Vec<usize>> {
        names.iter().map(|name| frame.header().require(key, name)).collect()
    };
    let hidden =
        Vec::from_iter(named("hidden", &source.hidden)?.into_iter().map(|at| frame.names[at].clone()));
    let mut needs = wanted.needs.clone();
    needs.except.extend(hidden.iter().cloned());

    let columns = NodeColumns {
        frame,
        positions: NodeColumns::other_than(frame, id.as_slice(), &needs)?,
        as_text: named("text", &source.text)?,
        needs: &needs,
        setting: source.setting(),
    };
    let mut table = columns.table(remarks)?;
    for name in &hidden {
        table.hide(name);
    }

    let doubts = check_totals(prepared, id, &listing.ids, &table, source, remarks)?;
    let incomplete = columns.incomplete(&table, &listing.ids, wanted.missing, remarks)?;

    if let Some(column) = id.filter(|&column| frame.fields[column].is_encoded()) {
        keep_codes(frame, column, &mut table, remarks);
    }

    let is_read = |column: usize| {
        let name = &frame.names[column];
        (needs.includes(name) || has_name(wanted.by_network, name))
            && columns.positions.binary_search(&column).is_ok()
    };
    remarks.notes.extend(unused_columns(frame, |column| Some(column) == id || is_read(column)));
    Ok(Nodes { listing, table, incomplete, doubts })
}

/// The ids are the labels of an encoded column. A network may still know the nodes by the codes.
fn keep_codes(frame: &Frame, column: usize, table: &mut Table, remarks: &mut Remarks) {
    let described = frame.header().describe(column);
    remarks.note(format!("The ids are the value labels of {described} in {}.", frame.file.name));

    let name = format!("{}_code", frame.names[column]);
    if let Some(codes) = frame.fields[column].cells().numbers().filter(|_| table.get(&name).is_none()) {
        table.set(&name, Column::Numbers(codes.to_vec()));
        table.hide(&name);
    }
}

fn id_column(
    frame: &Frame,
    source: &TableSource,
    is_joined: bool,
    remarks: &mut Remarks,
) -> Result<Option<usize>> {
    let header = frame.header();
    if let Some(name) = &source.id {
        return header.require("id", name).map(Some);
    }

    match header.find("id")? {
        None if header.has_row_names() => {
            remarks.note(format!("The ids are the row names in the first column of {}.", frame.file.name));
            Ok(Some(0))
        }
        None if is_joined => {
            let columns = examples(header.named_columns().map(|column| header.describe(column)), 8);
            Err(header.error("there is no column `id` to join the files by").hint(format!(
                "name it, as in `table: {{path: ..., id: COLUMN}}`; the columns are {columns}. If the network or the \
                 panel counts this file's rows, give it `by_row: true`"
            )))
        }
        found => Ok(found),
    }
}

fn check_totals(
    prepared: &Prepared<'_>,
    id: Option<usize>,
    ids: &Ids,
    table: &Table,
    source: &TableSource,
    remarks: &mut Remarks,
) -> Result<Vec<Doubt>> {
    let frame = &prepared.frame;
    let rows = frame.rows();

    let labels = Vec::from_iter(frame.fields.iter().map(|field| field.cells()));
    let is_labelled = |&row: &usize| {
        labels.iter().any(|cells| matches!(cells, Cells::Text(texts) if is_total_label(texts.value(row))))
    };
    let margins = (0..rows.min(MARGIN_ROWS)).chain(rows.saturating_sub(MARGIN_ROWS)..rows);

    // A filter can remove the parts, and leave their total.
    let mut earlier = Vec::new();
    if let Some(before) = prepared.unfiltered() {
        let columns = Vec::from_iter(before.fields.iter().filter_map(|field| field.cells().numbers()));
        let lines = summary_rows(&columns, before.rows()).into_iter().map(|row| before.lines[row]);
        earlier.extend(lines.filter_map(|line| frame.lines.binary_search(&line).ok()));
    }

    let id_name = id.map_or("", |column| &frame.names[column]);
    let totals = Totals {
        file: &frame.file,
        ids,
        columns: &Vec::from_iter(table.names().filter_map(|name| table.get(name)?.as_numbers())),
        labelled: &Vec::from_iter(margins.filter(is_labelled)),
        noun: "row",
        remedy: &|id| filter_hint(id_name, id),
        setting: source.setting(),
    };
    totals.check(&earlier, &mut remarks.warnings)
}
