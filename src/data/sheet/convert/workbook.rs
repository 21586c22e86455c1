//! A sheet of an xlsx workbook.

use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use flate2::read::DeflateDecoder;

use super::{push_number, push_text};
use crate::data::file::{File, most_expanded, quoted};
use crate::error::Result;

pub fn read(file: &File, bytes: &[u8], notes: &mut Vec<String>) -> Result<String> {
    file.require_expansion(bytes.len(), expanded_size(bytes))?;
    let unreadable = |cause| {
        let error = file.error(format!("this is not an xlsx workbook, or it is damaged: {cause}"));
        error.hint("unpack a zip archive first; save other spreadsheets as xlsx or CSV")
    };
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let name = choose_sheet(file, workbook.sheets_metadata(), notes)?;
    let mut reader = workbook.worksheet_cells_reader(&name).map_err(unreadable)?;
    let (mut cells, mut size) = (Vec::new(), 0);
    while let Some(cell) = reader.next_cell().map_err(unreadable)? {
        let (row, column) = cell.get_position();
        let text = cell_text(cell.get_value(), file);
        // Many cells can share one long string.
        size += text.len();
        file.require_expansion(bytes.len(), size)?;
        if !text.is_empty() {
            cells.push((row as usize, column as usize, text));
        }
    }
    cells.sort_by_key(|&(row, column, _)| (row, column));
    cells.dedup_by_key(|&mut (row, column, _)| (row, column));
    lines(file, &cells, bytes.len())
}

/// Inflates every member of the archive, since the sizes that it claims can be false.
fn expanded_size(bytes: &[u8]) -> usize {
    const HEADER: usize = 30;
    let mut room = most_expanded(bytes.len()) as u64 + 1;
    for start in memchr::memmem::find_iter(bytes, b"PK\x03\x04") {
        let Some(header) = bytes.get(start..start + HEADER) else { break };
        let length = |at: usize| usize::from(u16::from_le_bytes([header[at], header[at + 1]]));
        let packed = bytes.get(start + HEADER + length(26) + length(28)..).unwrap_or_default();
        let mut member = DeflateDecoder::new(packed).take(room);
        // A member that fails here is not deflated, or will fail again when it is read.
        std::io::copy(&mut member, &mut std::io::sink()).unwrap_or_default();
        room = member.limit();
    }
    most_expanded(bytes.len()) + 1 - room as usize
}

fn choose_sheet(file: &File, sheets: &[calamine::Sheet], notes: &mut Vec<String>) -> Result<String> {
    let names = Vec::from_iter(sheets.iter().map(|sheet| &sheet.name));
    let Some(wanted) = &file.spelling.sheet else {
        let mut shown =
            sheets.iter().filter(|s| s.visible == SheetVisible::Visible && s.typ == SheetType::WorkSheet);
        let first = shown.next().ok_or_else(|| file.error("this workbook has no visible sheet"))?;
        if shown.next().is_some() {
            notes.push(format!(
                "{} has several sheets, and the first, {}, was read.",
                file.name,
                quoted(&first.name)
            ));
        }
        return Ok(first.name.clone());
    };
    let by_name = names.iter().find(|name| name.trim().to_lowercase() == wanted.to_lowercase());
    let by_position = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    let unknown = || file.error(format!("there is no sheet {}", quoted(wanted))).suggest(wanted, &names);
    by_name.or_else(by_position).map(|name| name.to_string()).ok_or_else(unknown)
}

fn cell_text(value: &DataRef<'_>, file: &File) -> String {
    let mut out = String::new();
    match value {
        DataRef::Int(number) => push_number(&mut out, number, file),
        DataRef::Float(number) => push_number(&mut out, number, file),
        DataRef::DateTime(time) if time.is_duration() => push_number(&mut out, time.as_f64(), file),
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            out = format!("{year:04}-{month:02}-{day:02}");
            if (hour, minute, second) != (0, 0, 0) {
                out += &format!(" {hour:02}:{minute:02}:{second:02}");
            }
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            push_text(&mut out, text)
        }
        DataRef::SharedString(text) => push_text(&mut out, text),
        DataRef::Bool(truth) => out = truth.to_string(),
        DataRef::Error(error) => out = error.to_string(),
        DataRef::Empty => {}
    }
    out
}

/// `cells` are sorted by row and column. Empty columns on the left are left out.
fn lines(file: &File, cells: &[(usize, usize, String)], stored: usize) -> Result<String> {
    let columns = cells.iter().map(|cell| cell.1);
    let (left, right) = (columns.clone().min().unwrap_or(0), columns.max().unwrap_or(0));
    let (mut out, mut lines) = (String::new(), 0);
    for row in cells.chunk_by(|a, b| a.0 == b.0) {
        file.require_expansion(stored, out.len() + (row[0].0 - lines) + (right - left))?;
        out += &"\n".repeat(row[0].0 - lines);
        let mut at = left;
        for (_, column, text) in row {
            out.extend(std::iter::repeat_n("\t", column - at).chain([text.as_str()]));
            at = *column;
        }
        out += &"\t".repeat(right - at);
        lines = row[0].0;
    }
    Ok(out)
}
