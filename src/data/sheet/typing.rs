//! From a sheet's cells to the typed columns of a frame.

use super::rows::{Content, Sheet};
use crate::data::frame::{Field, Frame, Kind, TextBuilder};
use crate::data::names::has_name;
use crate::data::notation::{Cell, FIRST_INEXACT, Notation};
use crate::error::Result;
use crate::text::{count, examples};

const MOST_KEPT_SPELLINGS: usize = 10;
const MOST_LISTED_LINES: usize = 10;

/// A column as far as it has been read.
enum Partial {
    Numbers {
        values: Vec<f64>,
        missing_cells: Vec<(usize, String)>,
    },
    Written(TextBuilder),
    /// It began as numbers, so its cells must be read again.
    Mixed,
}

impl Partial {
    #[inline]
    fn push(&mut self, line: usize, text: &str, notation: &Notation) {
        let (values, missing_cells) = match self {
            Self::Numbers { values, missing_cells } => (values, missing_cells),
            Self::Written(cells) => return cells.push(text),
            Self::Mixed => return,
        };

        match notation.read(text) {
            Cell::Number(number) if loses_nothing(text, number) => values.push(number),
            Cell::Missing => {
                values.push(f64::NAN);
                if !text.is_empty() && missing_cells.len() < MOST_KEPT_SPELLINGS {
                    missing_cells.push((line, text.to_owned()));
                }
            }
            _ if values.is_empty() => {
                let mut cells = TextBuilder::default();
                cells.push(text);
                *self = Self::Written(cells);
            }
            _ => *self = Self::Mixed,
        }
    }
}

/// A float forgets leading zeros, a sign of per cent, and the last digits of a long id.
#[inline]
fn loses_nothing(text: &str, number: f64) -> bool {
    number.abs() < FIRST_INEXACT && !matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..] | [.., b'%'])
}

impl Sheet {
    /// Columns called one of `keys`, and row names, keep their cells as written.
    pub fn into_frame(self, keys: &[String], notes: &mut Vec<String>) -> Result<Frame> {
        let frame = match self.content {
            Content::Delimited(_) => self.type_columns(keys, notes)?,
            Content::Typed { frame, .. } => Frame { names: self.header, ..*frame },
        };
        if frame.rows() == 0 {
            return Err(frame.header().error("there are no rows below this header"));
        }
        Ok(frame)
    }

    fn type_columns(&self, keys: &[String], notes: &mut Vec<String>) -> Result<Frame> {
        let header = self.columns();
        let is_key =
            |column: usize| has_name(keys, &self.header[column]) || (column == 0 && header.has_row_names());
        let value_columns = Vec::from_iter(header.named_columns().filter(|&column| !is_key(column)));
        let notation = self.notation(&value_columns, notes)?;

        let start = |column| match is_key(column) {
            true => Partial::Written(TextBuilder::default()),
            false => Partial::Numbers { values: Vec::new(), missing_cells: Vec::new() },
        };
        let mut columns = Vec::from_iter((0..self.header.len()).map(start));
        let mut lines = Vec::new();
        let mut rows = self.rows();
        rows.visit_all(|line, cells| {
            lines.push(line);
            for (column, cell) in columns.iter_mut().zip(cells) {
                column.push(line, cell, &notation);
            }
            Ok(())
        })?;
        notes.extend(self.comment_note(rows.comment_lines()));

        let mut reread = self.reread_mixed(&columns)?.into_iter();
        let finish = |column| {
            let mut field = match column {
                Partial::Numbers { values, missing_cells } => {
                    let mut field = Field::numbers(values);
                    field.missing_cells = missing_cells;
                    field
                }
                Partial::Written(cells) => cells.finish(Kind::Written),
                Partial::Mixed => reread.next().unwrap_or_default().finish(Kind::Written),
            };
            field.notation = notation.clone();
            field
        };
        let fields = columns.into_iter().map(finish).collect();
        Ok(Frame {
            file: self.file.clone(),
            header_line: header.line,
            names: self.header.clone(),
            fields,
            lines,
        })
    }

    fn reread_mixed(&self, columns: &[Partial]) -> Result<Vec<TextBuilder>> {
        let mixed = Vec::from_iter((0..columns.len()).filter(|&at| matches!(columns[at], Partial::Mixed)));
        let mut builders = Vec::from_iter(mixed.iter().map(|_| TextBuilder::default()));
        if !mixed.is_empty() {
            self.each_row(|_, cells| {
                for (builder, &column) in builders.iter_mut().zip(&mixed) {
                    builder.push(&cells[column]);
                }
                Ok(())
            })?;
        }
        Ok(builders)
    }

    fn comment_note(&self, lines: &[usize]) -> Option<String> {
        let listed = examples(lines.iter().map(usize::to_string), MOST_LISTED_LINES);
        let comments = count(lines.len(), "line");
        (!lines.is_empty()).then(|| {
            format!("Left out of {} as comments: {comments} among its rows ({listed}).", self.file.name)
        })
    }
}
