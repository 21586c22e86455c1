//! A table row by row, as edge lists and matrices are read.

use std::borrow::Cow;

use super::delimited::{Delimited, Records, Row};
use crate::data::file::File;
use crate::data::frame::{Cells, Frame};
use crate::data::names::Header;
use crate::data::notation::{Notation, is_uncomputed};
use crate::data::spelling::Decimal;
use crate::error::{Error, Result};

pub struct Sheet {
    pub file: File,
    pub header: Vec<String>,
    /// That another sheet of its workbook could as well be meant.
    pub warning: Option<String>,
    pub(super) content: Content,
}

pub(super) enum Content {
    Delimited(Delimited),
    Typed {
        frame: Box<Frame>,
        /// The frame's names are taken for a row.
        starts_with_names: bool,
    },
}

impl Sheet {
    pub fn from_frame(frame: Frame) -> Self {
        Self {
            file: frame.file.clone(),
            header: frame.names.clone(),
            warning: None,
            content: Content::Typed { frame: Box::new(frame), starts_with_names: false },
        }
    }

    /// Takes the first row for data, and names the columns by their positions from 1.
    pub fn drop_header(&mut self) {
        let mut columns = self.header.len();
        match &mut self.content {
            Content::Delimited(text) => {
                columns = if columns > 1 { columns } else { text.width };
                text.body = text.first;
            }
            Content::Typed { starts_with_names, .. } => *starts_with_names = true,
        }
        self.header = (1..=columns).map(|position| position.to_string()).collect();
    }

    pub fn header_line(&self) -> usize {
        match &self.content {
            Content::Delimited(text) => text.first.line,
            Content::Typed { frame, .. } => frame.header_line,
        }
    }

    pub fn columns(&self) -> Header<'_> {
        Header { file: &self.file, line: self.header_line(), names: &self.header }
    }

    pub fn header_error(&self, cause: impl Into<String>) -> Error {
        self.columns().error(cause)
    }

    /// Has these columns give their value labels, where their codes only number those.
    pub fn read_as_ids(&mut self, columns: &[usize]) {
        let Content::Typed { frame, .. } = &mut self.content else { return };
        for &column in columns {
            if frame.fields[column].is_encoded() {
                frame.fields[column] = frame.fields[column].as_ids().into_owned();
            }
        }
    }

    /// Whether a step has read this column.
    pub fn is_used(&self, column: usize) -> bool {
        matches!(&self.content, Content::Typed { frame, .. } if frame.fields[column].is_used)
    }

    /// Whether a step has brought this column from another file.
    pub fn is_joined(&self, column: usize) -> bool {
        matches!(&self.content, Content::Typed { frame, .. } if frame.fields[column].lines.is_some())
    }

    /// How `columns` write their numbers.
    pub fn notation(&self, columns: &[usize], notes: &mut Vec<String>) -> Result<Notation> {
        let text = match &self.content {
            Content::Delimited(text) => text,
            Content::Typed { frame, .. } => {
                let mut fields = columns.iter().map(|&column| &frame.fields[column]);
                let written = fields.find(|field| matches!(field.cells(), Cells::Text(_)));
                return Ok(written.map_or_else(|| Notation::typed(None), |field| field.notation.clone()));
            }
        };

        let decimal = text.decimal(self.columns(), columns)?;
        if decimal == Some(Decimal::Comma) {
            notes.push(format!("{} was read with decimal commas.", self.file.name));
        }
        Ok(Notation { decimal, na: self.file.spelling.na.as_deref().map(Into::into) })
    }

    /// A cell that must hold an id.
    #[inline]
    pub fn key<'a>(&self, line: usize, cells: &'a [Cow<'_, str>], column: usize) -> Result<&'a str> {
        match &*cells[column] {
            "" => Err(self.columns().empty_key(line, column)),
            cell if is_uncomputed(cell) => Err(self.columns().not_a_number(line, column, cell, "")),
            cell => Ok(cell),
        }
    }

    pub fn rows(&self) -> Rows<'_> {
        match &self.content {
            Content::Delimited(text) => Rows::Delimited(text.records(self.columns())),
            Content::Typed { frame, starts_with_names } => Rows::Typed(TypedRows {
                frame,
                columns: frame.fields.iter().map(|field| field.cells()).collect(),
                next: (!starts_with_names).then_some(0),
                cells: Vec::new(),
            }),
        }
    }

    #[inline]
    pub fn each_row(&self, mut visit: impl FnMut(usize, &[Cow<'_, str>]) -> Result<()>) -> Result<()> {
        let mut rows = self.rows();
        while let Some((line, cells)) = rows.next_row()? {
            visit(line, cells)?;
        }
        Ok(())
    }
}

pub enum Rows<'a> {
    Delimited(Records<'a>),
    Typed(TypedRows<'a>),
}

impl<'a> Rows<'a> {
    #[inline]
    pub fn next_row(&mut self) -> Result<Option<Row<'_, 'a>>> {
        match self {
            Self::Delimited(records) => records.next(),
            Self::Typed(rows) => Ok(rows.next()),
        }
    }

    /// The lines passed over so far as comments.
    pub fn comment_lines(&self) -> &[usize] {
        match self {
            Self::Delimited(records) => &records.splitter.comment_lines,
            Self::Typed(_) => &[],
        }
    }
}

pub struct TypedRows<'a> {
    frame: &'a Frame,
    columns: Vec<Cells<'a>>,
    /// `None` for the names.
    next: Option<usize>,
    cells: Vec<Cow<'a, str>>,
}

impl<'a> TypedRows<'a> {
    fn next(&mut self) -> Option<Row<'_, 'a>> {
        self.cells.clear();
        let Some(row) = self.next else {
            self.next = Some(0);
            self.cells.extend(self.frame.names.iter().map(Cow::from));
            return Some((self.frame.header_line, &self.cells));
        };

        let line = *self.frame.lines.get(row)?;
        self.next = Some(row + 1);
        self.cells.extend(self.columns.iter().map(|column| column.text(row)));
        Some((line, &self.cells))
    }
}
