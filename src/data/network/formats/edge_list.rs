//! A table with a row per edge.

use std::borrow::Cow;

use super::ends::{end_names, is_header, is_pandas_header};
use crate::data::file::quoted;
use crate::data::join::Numbering;
use crate::data::names::{has_name, same_name};
use crate::data::network::edges::{Context, Direction, Edge, Edges};
use crate::data::network::settings::NetworkSource;
use crate::data::network::unused::{Holder, Unused, truth_value};
use crate::data::notation::{Cell, is_number};
use crate::data::sheet::Sheet;
use crate::data::spelling::Policy;
use crate::error::{Error, Result};
use crate::text::examples;

/// The rows whose ids are looked up together.
const BATCH: usize = 256;

/// What each column is for.
struct Roles {
    has_header: bool,
    /// Followers and followees.
    ends: [usize; 2],
    values: Option<usize>,
    /// Gephi's `Type`, which calls each edge directed or undirected.
    directions: Option<usize>,
    unused: Vec<usize>,
    /// Unused too, but from a joined file. They describe something other than ties, so they are only named.
    joined: Vec<usize>,
}

pub fn read(sheet: &mut Sheet, context: Context<'_>, notes: &mut Vec<String>) -> Result<Edges> {
    let source = context.source;
    let names_an_end = [&source.from, &source.to].into_iter().flatten().any(|name| !is_number(name));
    let shows_header =
        is_header(&sheet.header, source) || (is_pandas_header(&sheet.header) && source.from.is_none());
    let has_header = source.header.unwrap_or(names_an_end || shows_header);
    if !has_header {
        sheet.drop_header();
    }
    read_rows_of(sheet, has_header, context, notes)
}

/// For a sheet whose header is settled.
pub fn read_rows_of(
    sheet: &mut Sheet,
    has_header: bool,
    context: Context<'_>,
    notes: &mut Vec<String>,
) -> Result<Edges> {
    let roles = roles(sheet, has_header, context)?;
    sheet.read_as_ids(&roles.ends);
    let mut edges = read_rows(sheet, &roles, context, notes)?;

    let [from, to] = roles.ends.map(|end| sheet.header[end].clone());
    if !roles.has_header || is_number(&from) || matches!(from.as_str(), "V1" | "X1") {
        edges.numbering = Numbering::Unknown;
    }
    edges.end_names = roles.has_header.then_some([from, to]);
    edges.may_have_header = !roles.has_header && context.source.header.is_none();
    Ok(edges)
}

fn roles(sheet: &Sheet, has_header: bool, context: Context<'_>) -> Result<Roles> {
    let source = context.source;
    let ends = end_columns(sheet, source)?;
    if !has_header && source.header.is_none() {
        require_first_edge(sheet, ends, context)?;
    }

    let third = (!has_header && sheet.header.len() > 2 && !ends.contains(&2)).then_some(2);
    let values = match source.values() {
        Some((_, name @ ("weight" | "distance" | "value")))
            if third.is_some() && !has_name(&sheet.header, name) =>
        {
            third
        }
        Some((key, name)) => Some(sheet.columns().require(key, name)?),
        None => None,
    };
    let directions = direction_column(sheet)?;

    let is_used = |column: &usize| {
        ends.contains(column) || sheet.is_used(*column) || [values, directions].contains(&Some(*column))
    };
    let others = sheet.columns().named_columns().filter(|column| !is_used(column));
    let (joined, unused) = others.partition(|&column| sheet.is_joined(column));
    Ok(Roles { has_header, ends, values, directions, unused, joined })
}

fn end_columns(sheet: &Sheet, source: &NetworkSource) -> Result<[usize; 2]> {
    let usual = end_names(&sheet.header, source);
    let column = |key: &str, stated: &Option<String>, end: usize| match stated
        .as_deref()
        .or(usual.map(|names| names[end]))
    {
        Some(name) => sheet.columns().require(key, name),
        None => sheet.columns().named_columns().nth(end).ok_or_else(|| {
            sheet.header_error("an edge list needs two columns").hint("set `delimiter` or `format`")
        }),
    };

    let ends = [column("from", &source.from, 0)?, column("to", &source.to, 1)?];
    if ends[0] == ends[1] {
        return Err(Error::setting("network", "takes `from` and `to` from the same column").hint("set both"));
    }
    Ok(ends)
}

/// Refuses a first row that may be a header with unknown names: neither of its ends is seen elsewhere.
fn require_first_edge(sheet: &Sheet, ends: [usize; 2], context: Context<'_>) -> Result<()> {
    let mut rows = sheet.rows();
    let Some((_, first)) = rows.next_row()? else { return Ok(()) };
    let first = first.to_vec();
    let names = ends.map(|end| first[end].as_ref());
    if names.into_iter().any(|name| is_number(name) || context.knows(name)) && !names.contains(&"") {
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

/// A column called `type` whose first row says `directed` or `undirected`, or one called `directed`.
fn direction_column(sheet: &Sheet) -> Result<Option<usize>> {
    let named = |wanted: &str| sheet.header.iter().position(|name| same_name(name, wanted));
    if named("type").is_none() && named("directed").is_none() {
        return Ok(None);
    }

    let mut rows = sheet.rows();
    let Some((_, cells)) = rows.next_row()? else { return Ok(None) };
    let in_words = named("type").filter(|&column| direction_in_words(&cells[column]).is_some());
    Ok(in_words.or(named("directed").filter(|&column| direction(&cells[column]).is_some())))
}

fn direction(cell: &str) -> Option<Direction> {
    let by_truth = || match cell.parse().ok().or_else(|| truth_value(cell))? {
        0.0 => Some(Direction::Undirected),
        1.0 => Some(Direction::Directed),
        _ => None,
    };
    direction_in_words(cell).or_else(by_truth)
}

fn direction_in_words(cell: &str) -> Option<Direction> {
    if cell.eq_ignore_ascii_case("undirected") {
        Some(Direction::Undirected)
    } else {
        cell.eq_ignore_ascii_case("directed").then_some(Direction::Directed)
    }
}

/// A row, apart from its ends.
struct Row {
    value: Option<f64>,
    is_mutual: bool,
    line: usize,
}

/// The edges so far, and the rows that wait to become edges.
#[derive(Default)]
struct Collector<'a> {
    edges: Edges,
    /// Up to the last edge that is, so that most files pay nothing for it.
    mutual: Vec<bool>,
    batch: Vec<Row>,
    /// Two for each row of the batch.
    ends: Vec<Cow<'a, str>>,
}

impl Collector<'_> {
    fn flush(&mut self, context: Context<'_>) -> Result<()> {
        let Self { edges, mutual, batch, ends } = self;
        let found = edges.ids.find_all(ends.iter().map(AsRef::as_ref));

        for (number, row) in batch.drain(..).enumerate() {
            let mut position = |end: usize| found[end].unwrap_or_else(|| edges.ids.add(&ends[end], row.line));
            let from = position(2 * number);
            let to = position(2 * number + 1);

            if row.is_mutual {
                mutual.resize(edges.pairs.len(), false);
            }
            edges.push(Edge { pair: (from, to), value: row.value, line: row.line }, context)?;
            if row.is_mutual {
                mutual.resize(edges.pairs.len(), true);
            }
        }

        ends.clear();
        Ok(())
    }
}

fn read_rows(sheet: &Sheet, roles: &Roles, context: Context<'_>, notes: &mut Vec<String>) -> Result<Edges> {
    let [from, to] = roles.ends;
    let notation = sheet.notation(roles.values.as_slice(), notes)?;
    let value = |line, column, text: &str| match notation.read(text) {
        Cell::Number(value) => Ok(Some(value)),
        Cell::Missing => Ok(None),
        _ => truth_value(text).map(Some).ok_or_else(|| sheet.columns().not_a_number(line, column, text, "")),
    };
    let holder = if roles.has_header { Holder::Column } else { Holder::NumberedColumn };
    let mut unused = Vec::from_iter(
        roles.unused.iter().chain(&roles.joined).map(|&column| Unused::new(&sheet.header[column], holder)),
    );

    let mut collector = Collector::default();
    sheet.rows().visit_all(|line, cells| {
        if context.missing == Policy::Drop && (cells[from].is_empty() || cells[to].is_empty()) {
            collector.edges.incomplete += 1;
            return Ok(());
        }
        sheet.key(line, cells, from)?;
        sheet.key(line, cells, to)?;
        for (unused, &column) in unused.iter_mut().zip(&roles.unused) {
            unused.add(&cells[column]);
        }

        collector.ends.extend([from, to].into_iter().map(|end| cells[end].clone()));
        collector.batch.push(Row {
            value: roles.values.map_or(Ok(None), |column| value(line, column, &cells[column]))?,
            is_mutual: roles
                .directions
                .is_some_and(|column| direction(&cells[column]) == Some(Direction::Undirected)),
            line,
        });
        if collector.batch.len() == BATCH {
            collector.flush(context)?;
        }
        Ok(())
    })?;
    collector.flush(context)?;

    let mut edges = Edges { unused, ..collector.edges };
    if roles.directions.is_some() {
        edges.direction = Some(Direction::Directed);
        collector.mutual.resize(edges.pairs.len(), false);
        edges.settle_direction(&collector.mutual, context.source);
    }
    Ok(edges)
}
