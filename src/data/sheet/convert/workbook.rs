//! A sheet of an xlsx workbook.

use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use flate2::read::DeflateDecoder;

use super::{push_number, push_text};
use crate::data::file::{File, most_expanded, quoted};
use crate::error::{Error, Result};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// How far down a sheet its header is sought, when choosing among sheets.
const SEARCHED_ROWS: usize = 10;

/// Unless the study names one, the sheet is the only one with cells, or the first with a known header.
pub fn read(
    file: &File,
    bytes: &[u8],
    is_header: &dyn Fn(&[String]) -> bool,
    notes: &mut Vec<String>,
) -> Result<String> {
    file.require_expansion(bytes.len(), expanded_size(bytes))?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| unreadable(file, &cause))?;
    let sheets = workbook.sheets_metadata().to_vec();
    if let Some(wanted) = &file.spelling.sheet {
        return sheet_text(&mut workbook, named_sheet(file, &sheets, wanted)?, file, bytes.len());
    }
    let shown = Vec::from_iter(
        sheets.iter().filter(|s| s.visible == SheetVisible::Visible && s.typ == SheetType::WorkSheet),
    );
    let (mut filled, mut last) = (Vec::new(), String::new());
    for sheet in &shown {
        let text = sheet_text(&mut workbook, &sheet.name, file, bytes.len())?;
        let mut top = text.lines().filter(|line| !line.is_empty()).take(SEARCHED_ROWS);
        if top.any(|line| is_header(&Vec::from_iter(line.split('\t').map(str::to_owned)))) {
            notes.extend(
                (shown.len() > 1)
                    .then(|| format!("The sheet {} of {} was read.", quoted(&sheet.name), file.name)),
            );
            return Ok(text);
        }
        if !text.is_empty() {
            filled.push(&sheet.name);
            last = text;
        }
    }
    if filled.len() > 1 {
        return Err(file
            .error("this workbook has several sheets, so `sheet` must name one")
            .suggest("", filled));
    }
    Ok(last)
}

fn unreadable(file: &File, cause: &XlsxError) -> Error {
    let error = file.error(format!("this is not an xlsx workbook, or it is damaged: {cause}"));
    error.hint("unpack a zip archive first; save other spreadsheets as xlsx or CSV")
}

fn sheet_text(workbook: &mut Workbook<'_>, name: &str, file: &File, stored: usize) -> Result<String> {
    let unreadable = |cause| unreadable(file, &cause);
    let mut reader = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    let (mut cells, mut size) = (Vec::new(), 0);
    while let Some(cell) = reader.next_cell().map_err(unreadable)? {
        let (row, column) = cell.get_position();
        let text = cell_text(cell.get_value(), file);
        // Many cells can share one long string.
        size += text.len();
        file.require_expansion(stored, size)?;
        if !text.is_empty() {
            cells.push((row as usize, column as usize, text));
        }
    }
    cells.sort_by_key(|&(row, column, _)| (row, column));
    cells.dedup_by_key(|&mut (row, column, _)| (row, column));
    lines(file, &cells, stored)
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

fn named_sheet<'a>(file: &File, sheets: &'a [calamine::Sheet], wanted: &str) -> Result<&'a str> {
    let names = Vec::from_iter(sheets.iter().map(|sheet| sheet.name.as_str()));
    let by_name = names.iter().find(|name| name.trim().to_lowercase() == wanted.to_lowercase());
    let by_position = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    let unknown = || file.error(format!("there is no sheet {}", quoted(wanted))).suggest(wanted, &names);
    by_name.or_else(by_position).copied().ok_or_else(unknown)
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
            push_text(&mut out, text, true)
        }
        DataRef::SharedString(text) => push_text(&mut out, text, true),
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
