//! The cells of one sheet, as lines of text with tabs between them.

use std::fmt::Display;

use calamine::Data;

use crate::data::file::File;
use crate::data::notation::UNCOMPUTED;
use crate::data::spelling::Decimal;
use crate::error::Result;

struct Cell {
    row: usize,
    column: usize,
    text: String,
    formula: Option<String>,
}

pub struct Cells<'a> {
    file: &'a File,
    /// The size of the file, which bounds that of the text.
    stored: usize,
    size: usize,
    cells: Vec<Cell>,
}

impl<'a> Cells<'a> {
    pub fn new(file: &'a File, stored: usize) -> Self {
        Self { file, stored, size: 0, cells: Vec::new() }
    }

    pub fn push(&mut self, (row, column): (u32, u32), value: &Data, formula: Option<String>) -> Result<()> {
        let text = self.text(value);
        // Many cells can share one long string.
        self.size += text.len();
        self.file.require_expansion(self.stored, self.size)?;

        // A formula may well give the empty text, and then it has been computed.
        let formula = formula.filter(|_| !matches!(value, Data::String(_)));
        if !text.is_empty() || formula.is_some() {
            self.cells.push(Cell { row: row as usize, column: column as usize, text, formula });
        }
        Ok(())
    }

    fn text(&self, value: &Data) -> String {
        match value {
            Data::Int(number) => self.number(number),
            Data::Float(number) => self.number(number),
            Data::DateTime(time) if time.is_duration() => self.number(time.as_f64()),
            Data::DateTime(time) => {
                let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
                let time = format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}");
                time.trim_end_matches(" 00:00:00").to_owned()
            }
            Data::DateTimeIso(time) => time.trim_end_matches("T00:00:00").replace('T', " "),
            Data::String(text) | Data::DurationIso(text) => escaped(text),
            Data::Bool(truth) => truth.to_string(),
            Data::Error(error) => error.to_string(),
            Data::Empty => String::new(),
        }
    }

    /// With the decimal mark that the study gives for the numbers stored as text.
    fn number(&self, number: impl Display) -> String {
        match self.file.spelling.decimal {
            Some(Decimal::Comma) => number.to_string().replace('.', ","),
            _ => number.to_string(),
        }
    }

    /// A library that writes a formula does not compute it, and stores nothing or 0 as its result.
    /// Such a cell becomes text, which is refused if a model needs it.
    pub fn mark_uncomputed(&mut self, awaits_calculation: bool) {
        let is_placeholder = |cell: &Cell| cell.text.is_empty() || (awaits_calculation && cell.text == "0");
        let has_no_result = self.cells.iter().filter(|cell| cell.formula.is_some()).all(is_placeholder);

        for cell in &mut self.cells {
            if let Some(formula) = &cell.formula
                && (has_no_result || (awaits_calculation && cell.text.is_empty()))
            {
                let formula = formula.trim_start_matches("of:").trim_start_matches('=');
                cell.text = escaped(&format!("={formula}{UNCOMPUTED}"));
            }
        }
    }

    /// A line for each row. Empty columns on the left are left out.
    pub fn into_text(mut self) -> Result<String> {
        self.cells.retain(|cell| !cell.text.is_empty());
        self.cells.sort_by_key(|cell| (cell.row, cell.column));
        self.cells.dedup_by_key(|cell| (cell.row, cell.column));
        let left = self.cells.iter().map(|cell| cell.column).min().unwrap_or(0);
        let right = self.cells.iter().map(|cell| cell.column).max().unwrap_or(0);

        let mut text = String::new();
        let mut last_row = 0;
        for cells in self.cells.chunk_by(|a, b| a.row == b.row) {
            let line_breaks = cells[0].row - last_row;
            self.file.require_expansion(self.stored, text.len() + line_breaks + (right - left))?;
            text += &"\n".repeat(line_breaks);
            last_row = cells[0].row;

            let mut last_column = left;
            for cell in cells {
                text.extend(std::iter::repeat_n('\t', cell.column - last_column));
                text += &cell.text;
                last_column = cell.column;
            }
            text.extend(std::iter::repeat_n('\t', right - last_column));
        }
        Ok(text)
    }
}

/// On one line, and in quotes if it might be taken for a comment. Only `# ` starts one in a workbook.
fn escaped(text: &str) -> String {
    let text = text.replace(['\n', '\r', '\t'], " ");
    let looks_like_comment = text.trim_start().starts_with(['#', '%']) && !text.starts_with("# ");
    if looks_like_comment || text.contains('"') { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
