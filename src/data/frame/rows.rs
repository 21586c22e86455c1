//! A frame: the columns of a file, and where each row came from.

use polars::prelude::{IdxSize, PolarsError};

use super::field::Field;
use crate::data::file::File;
use crate::data::ids::Ids;
use crate::data::names::Header;
use crate::error::{Error, Result};

/// Its series are not in a `DataFrame`, since a file may repeat a name or leave one out.
#[derive(Debug, Clone)]
pub struct Frame {
    pub file: File,
    pub header_line: usize,
    pub names: Vec<String>,
    pub fields: Vec<Field>,
    /// Of each row, rising.
    pub lines: Vec<usize>,
}

impl Frame {
    /// From the columns of a typed file, whose lines are its rows counted from 1.
    pub fn typed(file: &File, columns: Vec<(String, Field)>) -> Result<Self> {
        let Some((_, first)) = columns.first() else {
            return Err(file.error("this file has no columns of numbers, text or dates"));
        };
        let rows = first.rows();
        if columns.iter().any(|(_, field)| field.rows() != rows) {
            return Err(file.error("this file is damaged: its columns differ in length"));
        }

        let na = file.spelling.na.as_deref();
        let (names, fields) =
            columns.into_iter().map(|(name, field)| (name.trim().to_owned(), field.with_missing(na))).unzip();
        Ok(Self { file: file.clone(), header_line: 1, names, fields, lines: (1..=rows).collect() })
    }

    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    pub fn header(&self) -> Header<'_> {
        Header { file: &self.file, line: self.header_line, names: &self.names }
    }

    /// The line that a cell was read from.
    pub fn line(&self, column: usize, row: usize) -> usize {
        self.fields[column].lines.as_ref().unwrap_or(&self.lines)[row]
    }

    /// The ids 1, 2, 3 and so on.
    pub fn row_numbers(&self) -> Ids {
        let mut ids = Ids::default();
        for (number, &line) in (1..).zip(&self.lines) {
            ids.add(&usize::to_string(&number), line);
        }
        ids
    }

    pub fn take(&self, rows: &[IdxSize]) -> Result<Self> {
        let fields = self.fields.iter().map(|field| field.take(rows).map_err(|cause| self.failure(&cause)));
        let fields = fields.collect::<Result<_>>()?;
        Ok(Self { names: self.names.clone(), fields, ..self.without_columns(rows) })
    }

    /// These rows, and nothing in them yet.
    pub fn without_columns(&self, rows: &[IdxSize]) -> Self {
        Self {
            file: self.file.clone(),
            header_line: self.header_line,
            names: Vec::new(),
            fields: Vec::new(),
            lines: rows.iter().map(|&row| self.lines[row as usize]).collect(),
        }
    }

    pub fn push(&mut self, name: impl Into<String>, field: Field) {
        self.names.push(name.into());
        self.fields.push(field);
    }

    pub fn failure(&self, cause: &PolarsError) -> Error {
        self.file.error(format!("the rows of this file cannot be rearranged: {cause}"))
    }
}
