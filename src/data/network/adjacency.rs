//! A square table in which each row follows the columns that are not zero.

use std::collections::HashSet;

use super::settings::NetworkSource;
use super::{Edges, Weighting};
use crate::data::file::quoted;
use crate::data::ids::Ids;
use crate::data::sheet::{Cell, Sheet, is_number};
use crate::data::spelling::Policy;
use crate::error::Result;

/// Two ends, a weight and a time. A wider table that does not name its ends may be a damaged matrix.
const MOST_UNNAMED_COLUMNS: usize = 4;

/// Which of its sides a matrix has ids along.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Labels {
    header: bool,
    first_column: bool,
}

/// `None` unless the table is square, apart from its labels.
fn labels(sheet: &Sheet) -> Result<Option<Labels>> {
    let (width, mut height, mut rows) = (sheet.header.len(), 1, sheet.rows());
    while height <= width + 1 && rows.next_row()?.is_some() {
        height += 1;
    }
    let both = !is_number(&sheet.header[0]);
    Ok(match height + 1 {
        next if next == width => Some(Labels { header: false, first_column: true }),
        next if next == width + 1 => Some(Labels { header: both, first_column: both }),
        next if next == width + 2 => Some(Labels { header: true, first_column: false }),
        _ => None,
    })
}

/// Whether a table of no stated format is a matrix: square, with the same ids along both sides or
/// with zeros down its diagonal.
pub fn is_matrix(sheet: &Sheet, source: &NetworkSource) -> Result<bool> {
    let width = sheet.header.len();
    if width < 3 || !super::edge_list::is_positional(&sheet.header, source) {
        return Ok(false);
    }
    let is_matrix = looks_like_matrix(sheet)?;
    if !is_matrix && width > MOST_UNNAMED_COLUMNS {
        let cause = format!("this table of {width} columns is neither clearly a matrix nor an edge list");
        return Err(sheet
            .header_error(cause)
            .hint("name its columns with `from` and `to`, or set `format: adjacency`"));
    }
    Ok(is_matrix)
}

fn looks_like_matrix(sheet: &Sheet) -> Result<bool> {
    let Ok(Some(labels)) = labels(sheet) else { return Ok(false) };
    let offset = usize::from(labels.first_column);
    let is_zero = |cell: &str| cell.bytes().all(|c| b"0.,e+".contains(&c)) || cell == "NA";
    let mut zero_diagonal = labels.header || is_zero(&sheet.header[offset]);
    let columns: HashSet<&str> = sheet.header[1..].iter().map(String::as_str).collect();
    let mut same_ids = labels.header && labels.first_column;
    let mut at = offset + usize::from(!labels.header);
    sheet.each_row(|_, cells| {
        zero_diagonal &= is_zero(&cells[at]);
        same_ids &= columns.contains(&*cells[0]);
        at += 1;
        Ok(())
    })?;
    Ok(same_ids || (zero_diagonal && sheet.header.len() - offset > 2))
}

pub fn read(
    sheet: &mut Sheet,
    source: &NetworkSource,
    missing: Policy,
    notes: &mut Vec<String>,
) -> Result<Edges> {
    let labels = labels(sheet)?.ok_or_else(|| {
        sheet.file.error(format!("this matrix has {} columns, and not as many rows", sheet.header.len()))
    })?;
    if !labels.header {
        sheet.drop_header();
    }
    let weighting = Weighting { file: &sheet.file, source, missing };
    weighting.require_unnamed()?;
    let columns = Vec::from_iter(usize::from(labels.first_column)..sheet.header.len());
    let (ids, followees) = nodes(sheet, labels, &columns)?;
    let mut edges = Edges { ids, ..Edges::default() };
    let notation = sheet.notation(&columns, notes)?;
    let mut follower = 0;
    sheet.each_row(|line, cells| {
        for (&column, &followee) in columns.iter().zip(&followees).filter(|&(&c, _)| !cells[c].is_empty()) {
            let value = match notation.read(&cells[column]) {
                Cell::Number(value) => value,
                _ if follower == followee => 0.0,
                Cell::Missing => f64::NAN,
                cell => return Err(sheet.not_a_number(line, column, &cells[column], cell, "")),
            };
            edges.push_entry((follower, followee), value, line, weighting)?;
        }
        follower += 1;
        Ok(())
    })?;
    Ok(edges)
}

/// The ids in the order of the rows, and the row that each column stands for.
fn nodes(sheet: &Sheet, labels: Labels, columns: &[usize]) -> Result<(Ids, Vec<u32>)> {
    let names = Vec::from_iter(columns.iter().map(|&column| sheet.header[column].as_str()));
    let mut ids = Ids::default();
    let mut add = |id: &str, line| {
        let next = ids.count();
        let is_new = !id.is_empty() && ids.add(id, line) as usize == next;
        if is_new {
            Ok(())
        } else {
            Err(sheet.file.error_at(line, format!("the id {} is empty or repeated", quoted(id))))
        }
    };
    // R names columns V1, V2 and so on when they have no names, and puts an X before a digit.
    let unnamed = !labels.header
        || names.iter().zip(1..).all(|(name, number)| name.eq_ignore_ascii_case(&format!("V{number}")));
    if labels.first_column {
        sheet.each_row(|line, cells| add(&cells[0], line))?;
    } else {
        names.iter().try_for_each(|name| {
            add(if unnamed { name.trim_start_matches(['V', 'v']) } else { name }, sheet.header_line())
        })?;
    }
    let mut followees = Vec::from_iter(0..names.len() as u32);
    let mut seen = vec![false; names.len()];
    for (followee, name) in followees.iter_mut().zip(names).filter(|_| !unnamed) {
        let row = ids.find(name).or_else(|| ids.find(name.strip_prefix('X')?));
        *followee =
            row.filter(|&row| !std::mem::replace(&mut seen[row as usize], true)).ok_or_else(|| {
                sheet.header_error(format!(
                    "the column {} is repeated, or has no row of that id",
                    quoted(name)
                ))
            })?;
    }
    Ok((ids, followees))
}
