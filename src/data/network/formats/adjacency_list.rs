//! A line for each node: its id, then the ids of those whom it follows.

use std::collections::HashSet;

use super::lines::Lines;
use super::networkx;
use crate::data::file::quoted;
use crate::data::join::Numbering;
use crate::data::names::has_name;
use crate::data::network::edges::{Context, Edges};
use crate::data::notation::is_number;
use crate::data::sheet::{BLANKS, Sheet, named_delimiter};
use crate::error::Result;

/// What fills out the short rows of a survey's table of nominations.
const FILLERS: [&str; 7] = ["NA", "N/A", "NaN", "nan", "NULL", "#N/A", "."];
const SAMPLED_LINES: usize = 100;

pub fn read(text: &str, context: Context<'_>) -> Result<Edges> {
    context.refuse_values("an adjacency list")?;
    let spelling = &context.file.spelling;
    let stated = spelling.delimiter.as_deref().map(named_delimiter).transpose()?;
    let mut lines = Lines::split_at(stated.unwrap_or_else(|| delimiter(text)), context.file, text);
    lines.skip(spelling.skip.unwrap_or(0));
    // NetworkX starts with three comments, even if its ids look like comments too.
    if spelling.skip.is_none() && has_networkx_header(text) {
        lines.skip(3);
    }
    lines.start_ids();
    if context.source.header == Some(true) {
        lines.require_line("its header")?;
    }

    let mut edges = Edges { numbering: Numbering::Unknown, ..Edges::default() };
    let mut is_first = context.source.header.is_none();
    while lines.advance()? {
        if std::mem::take(&mut is_first) && is_header(&lines, context) {
            let cause = format!("this row, which starts with {}, may be a header", quoted(lines.word(0)));
            return Err(lines.error(cause).hint("set `header: true` if it is, or else `header: false`"));
        }
        // Some write `a: b c`.
        let id = lines.word(0).strip_suffix(':').filter(|_| !context.knows(lines.word(0)));
        let node = match id {
            Some(id) if !id.is_empty() => edges.ids.add(id, lines.line),
            _ => lines.id(0, &mut edges.ids)?,
        };
        for cell in (1..lines.words()).map(|position| lines.word(position)) {
            if cell != ":" && !is_filler(cell, context) {
                edges.pairs.push((node, edges.ids.add(cell, lines.line)));
            }
        }
    }
    if edges.ids.count() == 0 {
        return Err(context.file.error("this file has no rows"));
    }
    if has_networkx_header(text) {
        edges.numbering = networkx::numbering(&edges.ids);
    }
    Ok(edges)
}

/// For a workbook or a typed file, whose first column has the ids and whose other columns have the followees.
pub fn read_sheet(sheet: &mut Sheet, context: Context<'_>) -> Result<Edges> {
    context.refuse_values("an adjacency list")?;
    match context.source.header {
        Some(false) => sheet.drop_header(),
        None if sheet.header.iter().any(|cell| is_number(cell) || context.knows(cell)) => {
            let error = sheet.header_error("this row has ids, and so may not be a header");
            return Err(error.hint("set `header: true` if it is one, or else `header: false`"));
        }
        _ => {}
    }

    let columns = Vec::from_iter(sheet.columns().named_columns());
    let has_row_ids = sheet.columns().has_row_names() && !has_name(&sheet.header, "id");
    let first = if has_row_ids { 0 } else { columns.first().copied().unwrap_or(0) };

    sheet.read_as_ids(&columns);

    let mut edges = Edges { numbering: Numbering::Unknown, ..Edges::default() };
    sheet.each_row(|line, cells| {
        let node = edges.ids.add(sheet.key(line, cells, first)?, line);
        for cell in columns.iter().filter(|&&column| column != first).map(|&column| &*cells[column]) {
            if !is_filler(cell, context) {
                edges.pairs.push((node, edges.ids.add(cell, line)));
            }
        }
        Ok(())
    })?;
    Ok(edges)
}

fn is_filler(cell: &str, context: Context<'_>) -> bool {
    match &context.file.spelling.na {
        _ if cell.is_empty() => true,
        Some(codes) => codes.iter().any(|code| code == cell),
        None => FILLERS.contains(&cell) && !context.knows(cell),
    }
}

/// A header has no cell that is a node, or numbers its last columns, as `friend1, friend2` does.
fn is_header(lines: &Lines<'_>, context: Context<'_>) -> bool {
    let mut cells = (0..lines.words()).map(|position| lines.word(position).trim_end_matches(':'));
    if context.known.is_some() && !context.source.counts_rows() {
        return cells.all(|cell| !context.knows(cell) && cell.parse::<f64>().is_err());
    }
    let stem =
        |position: usize, number| lines.word(position).strip_suffix(number).filter(|stem| !stem.is_empty());
    stem(1, '1').is_some_and(|first| Some(first) == stem(2, '2') && !lines.word(0).starts_with(first))
}

/// Rows differ in length, so the delimiter is simply the first of the usual ones that occurs.
fn delimiter(text: &str) -> u8 {
    let sample = text.lines().filter(|line| !line.starts_with(['#', '%'])).take(SAMPLED_LINES);
    let occurs = |&delimiter: &u8| sample.clone().any(|line| line.trim_end().contains(char::from(delimiter)));
    [b'\t', b';', b'|', b','].into_iter().find(occurs).unwrap_or(BLANKS)
}

/// `write_adjlist` starts with the command, the time and the graph's name, each as a comment.
pub fn has_networkx_header(text: &str) -> bool {
    let top = Vec::from_iter(text.lines().take(3));
    top.len() == 3 && top.iter().all(|line| line.starts_with('#')) && top[1].starts_with("# GMT ")
}

/// Whether rows differ in length and each starts with another id.
pub fn is_likely(text: &str, context: Context<'_>) -> bool {
    let mut lines = Lines::split_at(delimiter(text), context.file, text);
    let mut starts = HashSet::new();
    let mut lengths = HashSet::new();
    while starts.len() < SAMPLED_LINES && lines.advance().unwrap_or(false) {
        if !starts.insert(lines.word(0).to_owned()) {
            return false;
        }
        lengths.insert(lines.words());
    }
    lengths.len() > 1
}
