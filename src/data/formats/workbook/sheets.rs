//! Opening a workbook, and choosing its sheet.

use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsx};

use super::archive;
use super::cells::Cells;
use crate::data::file::{File, quoted};
use crate::data::names::{IsHeader, as_list_item, listed};
use crate::error::{Error, Result};

const XLS_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";
/// How far down a sheet its header is sought, when choosing among sheets.
const SEARCHED_ROWS: usize = 10;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(archive::MAGIC) || bytes.starts_with(XLS_MAGIC)
}

/// A sheet is laid out by hand as text is, with titles and notes.
pub struct Worksheet {
    /// With tabs between its cells.
    pub text: String,
    /// That another sheet could as well be meant.
    pub warning: Option<String>,
}

/// Unless the study names one, the sheet is the first with a known header, or the only one with cells.
pub fn read(
    file: &File,
    bytes: &[u8],
    is_header: IsHeader<'_>,
    notes: &mut Vec<String>,
) -> Result<Worksheet> {
    let mut workbook = Workbook::open(file, bytes)?;
    let sheets = workbook.sheets.sheets_metadata().to_vec();
    let is_shown = |sheet: &&calamine::Sheet| {
        sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet
    };
    let shown = Vec::from_iter(sheets.iter().filter(is_shown).map(|sheet| sheet.name.as_str()));

    let (name, text) = match &file.spelling.sheet {
        Some(wanted) => {
            let name = named_sheet(file, &sheets, wanted)?;
            (name, workbook.text(name)?)
        }
        None => workbook.likeliest(&shown, is_header)?,
    };

    let others = Vec::from_iter(shown.iter().filter(|&&other| other != name));
    if !others.is_empty() {
        notes.push(format!(
            "The sheet {} of {} was read, and not {}.",
            quoted(name),
            file.name,
            listed(&others)
        ));
    }

    let header = header_line(&text, is_header).filter(|_| file.spelling.sheet.is_none());
    let has_same_header = |other: &&&str| {
        header.is_some() && workbook.text(other).is_ok_and(|text| header_line(&text, is_header) == header)
    };
    let twins = Vec::from_iter(others.into_iter().filter(has_same_header));
    let warning = (!twins.is_empty()).then(|| {
        format!(
            "The sheet {} of {} was read, and not {}, with the same columns. Name the one that is meant, as in \
             `sheet: {}`; a `stack` step adds the rows of another.",
            quoted(name),
            file.name,
            listed(twins),
            as_list_item(name)
        )
    });
    Ok(Worksheet { text, warning })
}

fn header_line<'a>(text: &'a str, is_header: IsHeader<'_>) -> Option<&'a str> {
    let mut top = text.lines().filter(|line| !line.is_empty()).take(SEARCHED_ROWS);
    top.find(|line| is_header(&Vec::from_iter(line.split('\t').map(str::to_owned))))
}

fn named_sheet<'a>(file: &File, sheets: &'a [calamine::Sheet], wanted: &str) -> Result<&'a str> {
    let names = Vec::from_iter(sheets.iter().map(|sheet| sheet.name.as_str()));
    let by_name = names.iter().find(|name| name.trim().to_lowercase() == wanted.to_lowercase());
    let by_position = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    let unknown = || file.error(format!("there is no sheet {}", quoted(wanted))).suggest(wanted, &names);
    by_name.or_else(by_position).copied().ok_or_else(unknown)
}

fn unreadable(file: &File, cause: impl Display) -> Error {
    let error = file.error(format!("this is not an xlsx, xls or ods workbook, or it is damaged: {cause}"));
    error.hint("unpack a zip archive first; remove a password; save other spreadsheets as xlsx or CSV")
}

struct Workbook<'a> {
    file: &'a File,
    bytes: &'a [u8],
    sheets: Sheets<Cursor<&'a [u8]>>,
}

impl<'a> Workbook<'a> {
    fn open(file: &'a File, bytes: &'a [u8]) -> Result<Self> {
        let content = Cursor::new(bytes);
        if bytes.starts_with(XLS_MAGIC) {
            let sheets = Sheets::Xls(Xls::new(content).map_err(|cause| unreadable(file, cause))?);
            return Ok(Self { file, bytes, sheets });
        }

        file.require_expansion(bytes.len(), archive::expanded_size(bytes))?;
        let sheets = if archive::has_member(bytes, "content.xml") {
            Sheets::Ods(Ods::new(content).map_err(|cause| unreadable(file, cause))?)
        } else {
            Sheets::Xlsx(Xlsx::new(content).map_err(|cause| unreadable(file, cause))?)
        };
        Ok(Self { file, bytes, sheets })
    }

    fn likeliest<'n>(&mut self, names: &[&'n str], is_header: IsHeader<'_>) -> Result<(&'n str, String)> {
        let mut filled = Vec::new();
        for &name in names {
            let text = self.text(name)?;
            if header_line(&text, is_header).is_some() {
                return Ok((name, text));
            }
            if !text.is_empty() {
                filled.push((name, text));
            }
        }

        if filled.len() > 1 {
            let error = self.file.error("this workbook has several sheets, so `sheet` must name one");
            return Err(error.suggest("", filled.iter().map(|(name, _)| name)));
        }
        Ok(filled.pop().unwrap_or_default())
    }

    fn text(&mut self, name: &str) -> Result<String> {
        let file = self.file;
        let mut cells = Cells::new(file, self.bytes.len());

        if let Sheets::Xlsx(workbook) = &mut self.sheets {
            // Cell by cell, since a range would take room for every empty one.
            let mut reader =
                workbook.worksheet_cells_reader(name).map_err(|cause| unreadable(file, cause))?;
            while let Some(cell) = reader.next_cell_with_formula().map_err(|cause| unreadable(file, cause))? {
                cells.push(cell.pos, &cell.value.into(), cell.formula)?;
            }
            cells.mark_uncomputed(archive::awaits_calculation(self.bytes));
            return cells.into_text();
        }

        let values = self.sheets.worksheet_range(name).map_err(|cause| unreadable(file, cause))?;
        let formulas = self.sheets.worksheet_formula(name).map_err(|cause| unreadable(file, cause))?;
        let place = |start: Option<(u32, u32)>, row: usize, column: usize| {
            let (top, left) = start.unwrap_or_default();
            (top + row as u32, left + column as u32)
        };
        for (row, column, formula) in formulas.used_cells() {
            let place = place(formulas.start(), row, column);
            cells.push(place, values.get_value(place).unwrap_or(&Data::Empty), Some(formula.clone()))?;
        }
        for (row, column, value) in values.used_cells() {
            cells.push(place(values.start(), row, column), value, None)?;
        }
        cells.mark_uncomputed(false);
        cells.into_text()
    }
}
