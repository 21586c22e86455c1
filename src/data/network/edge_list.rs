//! A table with a row per edge.

use std::borrow::Cow;

use super::settings::NetworkSource;
use super::{Edges, Weighting};
use crate::data::file::quoted;
use crate::data::ids::Ids;
use crate::data::sheet::{Cell, Sheet, has_name, is_number, same_name};
use crate::data::spelling::Policy;
use crate::error::{Error, Result};
use crate::text::examples;

/// The rows whose ids are looked up together.
const BATCH: usize = 256;

/// Names for the two ends that leave no doubt which is which.
const USUAL_ENDS: [[&str; 2]; 12] = [
    ["from", "to"],
    ["source", "target"],
    ["follower", "followee"],
    ["src", "dst"],
    ["from id", "to id"],
    ["source id", "target id"],
    ["FromNodeId", "ToNodeId"],
    ["focal", "neighbor"],
    ["ego", "alter"],
    ["node1", "node2"],
    ["V1", "V2"],
    ["X1", "X2"],
];

fn end_names<'a>(header: &[String], source: &'a NetworkSource) -> Option<[&'a str; 2]> {
    let stated = |[from, to]: [&'a str; 2]| {
        [source.from.as_deref().unwrap_or(from), source.to.as_deref().unwrap_or(to)]
    };
    USUAL_ENDS.into_iter().map(stated).find(|ends| ends.iter().all(|name| has_name(header, name)))
}

/// Whether nothing but their place marks two columns as the ends.
pub fn is_positional(row: &[String], source: &NetworkSource) -> bool {
    source.from.is_none()
        && source.header.is_none()
        && matches!(end_names(row, source), None | Some(["V1" | "X1", _]))
}

/// Whether a row names both ends. Ends given by position name nothing.
pub fn is_header(row: &[String], source: &NetworkSource) -> bool {
    end_names(row, source).is_some_and(|ends| !ends.iter().any(|name| is_number(name)))
}

pub fn read(
    sheet: &mut Sheet,
    source: &NetworkSource,
    known: Option<&Ids>,
    missing: Policy,
    notes: &mut Vec<String>,
) -> Result<Edges> {
    let first_row = sheet.header.clone();
    let names_an_end = [&source.from, &source.to].into_iter().flatten().any(|name| !is_number(name));
    let headed = source.header.unwrap_or(names_an_end || is_header(&first_row, source));
    if !headed {
        sheet.drop_header();
    }
    let ends = end_columns(sheet, source)?;
    if !headed && source.header.is_none() {
        require_first_edge(sheet, ends, known)?;
    }
    let weighting = Weighting { file: &sheet.file, source, missing };
    let third = (!headed && sheet.header.len() > 2 && !ends.contains(&2)).then_some(2);
    let values = match weighting.wanted() {
        Some((_, "weight" | "distance" | "value")) if third.is_some() => third,
        Some((key, name)) => Some(sheet.require(key, name)?),
        None => None,
    };
    let mut edges = read_rows(sheet, ends, values, weighting, notes)?;
    if values.is_none() {
        let named = sheet.header.iter().position(|name| same_name(name, "weight")).or(third);
        edges.unused =
            named.map(|at| (format!("the column {}", quoted(&sheet.header[at])), sheet.header[at].clone()));
    }
    edges.columns = headed.then(|| ends.map(|end| sheet.header[end].clone()));
    edges.undirected = says_undirected(sheet)?;
    Ok(edges)
}

fn end_columns(sheet: &Sheet, source: &NetworkSource) -> Result<[usize; 2]> {
    let usual = end_names(&sheet.header, source);
    let mut in_order = sheet.named_columns();
    let mut column = |key: &str, stated: &Option<String>, end: usize| {
        let next = in_order.next();
        match stated.as_deref().or(usual.map(|names| names[end])) {
            Some(name) => sheet.require(key, name),
            None => next.ok_or_else(|| {
                sheet.header_error("an edge list needs two columns").hint("set `delimiter` or `format`")
            }),
        }
    };
    let ends = [column("from", &source.from, 0)?, column("to", &source.to, 1)?];
    if ends[0] == ends[1] {
        return Err(Error::setting("network", "takes `from` and `to` from the same column").hint("set both"));
    }
    Ok(ends)
}

/// Refuses a first row that may be a header with unknown names: neither of its ends is seen elsewhere.
fn require_first_edge(sheet: &Sheet, ends: [usize; 2], known: Option<&Ids>) -> Result<()> {
    let mut rows = sheet.rows();
    let Some((_, first)) = rows.next_row()? else { return Ok(()) };
    let first = first.to_vec();
    let names = ends.map(|end| first[end].as_ref());
    let is_node = |name: &str| is_number(name) || known.is_some_and(|known| known.find(name).is_some());
    if names.into_iter().any(is_node) && !names.contains(&"") {
        return Ok(());
    }
    while let Some((_, cells)) = rows.next_row()? {
        if ends.iter().any(|&end| names.contains(&cells[end].as_ref())) {
            return Ok(());
        }
    }
    let cells = examples(first.iter().map(|cell| quoted(cell)), 6);
    Err(sheet.header_error(format!("this row, with {cells}, is neither a known header nor clearly an edge")).hint(
        "name the columns of followers and followees with `from` and `to`, or set `header: false` if it is an edge",
    ))
}

fn read_rows(
    sheet: &Sheet,
    [from, to]: [usize; 2],
    values: Option<usize>,
    weighting: Weighting<'_>,
    notes: &mut Vec<String>,
) -> Result<Edges> {
    let notation = sheet.notation(values.as_slice(), notes)?;
    let (mut edges, mut batch, mut rows) = (Edges::default(), Vec::new(), sheet.rows());
    while let Some((line, cells)) = rows.next_row()? {
        if weighting.missing == Policy::Drop && (cells[from].is_empty() || cells[to].is_empty()) {
            edges.incomplete += 1;
            continue;
        }
        sheet.key(line, cells, from)?;
        sheet.key(line, cells, to)?;
        let value = match values.map(|column| (column, notation.read(&cells[column]))) {
            Some((_, Cell::Number(value))) => value,
            None | Some((_, Cell::Missing)) => f64::NAN,
            Some((column, cell)) => return Err(sheet.not_a_number(line, column, &cells[column], cell, "")),
        };
        batch.push(Row { ends: [cells[from].clone(), cells[to].clone()], value, line });
        if batch.len() == BATCH {
            add_batch(&mut edges, &mut batch, weighting)?;
        }
    }
    add_batch(&mut edges, &mut batch, weighting)?;
    Ok(edges)
}

struct Row<'a> {
    ends: [Cow<'a, str>; 2],
    value: f64,
    line: usize,
}

fn add_batch(edges: &mut Edges, batch: &mut Vec<Row<'_>>, weighting: Weighting<'_>) -> Result<()> {
    let found = edges.ids.find_all(batch.iter().flat_map(|row| &row.ends).map(AsRef::as_ref));
    for (Row { ends, value, line }, found) in batch.drain(..).zip(found.chunks(2)) {
        let [from, to] = [0, 1].map(|end| found[end].unwrap_or_else(|| edges.ids.add(&ends[end], line)));
        edges.push((from, to), value, line, weighting)?;
    }
    Ok(())
}

/// Whether Gephi's column `Type` calls every edge undirected.
fn says_undirected(sheet: &Sheet) -> Result<bool> {
    let Some(column) = sheet.header.iter().position(|name| same_name(name, "type")) else { return Ok(false) };
    let (mut rows, mut first) = (sheet.rows(), None);
    while let Some((line, cells)) = rows.next_row()? {
        let undirected = cells[column].eq_ignore_ascii_case("undirected");
        if *first.get_or_insert(undirected) != undirected {
            return Err(sheet
                .file
                .error_at(line, format!("{} mixes directed and undirected edges", sheet.describe(column)))
                .hint("list each undirected edge both ways, and remove the column"));
        }
    }
    Ok(first == Some(true))
}
