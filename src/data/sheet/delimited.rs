//! A text whose delimiter and header have been found.

use std::borrow::Cow;

use super::layout;
use super::split::{Comments, Cursor, Splitter};
use crate::data::file::File;
use crate::data::names::{Header, IsHeader};
use crate::data::notation::Evidence;
use crate::data::spelling::Decimal;
use crate::error::Result;
use crate::text::count;

/// Where a text came from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    TextFile,
    /// A workbook's sheet, with tabs between its cells and a line for each row.
    Workbook,
}

pub struct Delimited {
    text: String,
    delimiter: u8,
    /// The decimal mark, if the study or the kind of file settles it.
    decimal: Option<Decimal>,
    /// The cells that most rows have.
    pub width: usize,
    pub first: Cursor,
    /// Where the rows start.
    pub body: Cursor,
}

impl Delimited {
    /// Also gives the names of the columns.
    pub fn lay_out(
        file: &File,
        text: String,
        origin: Origin,
        is_header: IsHeader<'_>,
        notes: &mut Vec<String>,
    ) -> Result<(Self, Vec<String>)> {
        let spelling = &file.spelling;
        let is_workbook = origin == Origin::Workbook;

        let mut lines = Splitter::new(&text, b',', Cursor::START);
        let declared = declared_delimiter(lines.rest_of_line());
        let skipped = spelling.skip.unwrap_or(usize::from(declared.is_some()));
        for _ in 0..skipped.min(text.len()) {
            lines.skip_line();
        }
        let start = lines.cursor;

        let stated = spelling.delimiter.as_deref().map(layout::named_delimiter).transpose()?;
        let known = is_workbook.then_some(b'\t').or(stated).or(declared);
        let delimiter = known.unwrap_or_else(|| layout::delimiter(&text, start, file.extension() == "csv"));

        let Some(header) = layout::header(&text, delimiter, start, spelling.skip.is_none(), is_header) else {
            let unclosed = Splitter::new(&text, delimiter, start).next_record(Comments::Always).err();
            return Err(unclosed.map_or_else(|| file.error("this file has no rows"), |at| at.in_file(file)));
        };
        if header.title_rows > 0 {
            let rows = count(header.title_rows, "title row");
            notes.push(format!("{} starts on line {}, below {rows}.", file.name, header.start.line));
        }

        let decimal = spelling.decimal.or(is_workbook.then_some(Decimal::Point));
        let delimited =
            Self { text, delimiter, decimal, width: header.width, first: header.start, body: header.body };
        Ok((delimited, header.names))
    }

    pub fn records<'a>(&'a self, header: Header<'a>) -> Records<'a> {
        let comments = match header.file.spelling.comments {
            Some(true) => Comments::Always,
            Some(false) => Comments::Never,
            None => Comments::Careful(self.width),
        };
        Records {
            header,
            width: self.width,
            named: header.named_columns().last().map_or(1, |last| last + 1),
            comments,
            splitter: Splitter::new(&self.text, self.delimiter, self.body),
        }
    }

    /// The decimal mark of `columns`, if it is settled or they show it.
    pub fn decimal(&self, header: Header<'_>, columns: &[usize]) -> Result<Option<Decimal>> {
        if self.decimal.is_some() {
            return Ok(self.decimal);
        }

        let has_semicolons = self.delimiter == b';';
        let sign_of_commas = if self.delimiter == b',' { b'"' } else { b',' };
        let body = &self.text.as_bytes()[self.body.offset..];
        let may_have_commas = has_semicolons || memchr::memchr(sign_of_commas, body).is_some();

        let mut evidence = Evidence::default();
        let mut records = self.records(header);
        while may_have_commas
            && !columns.is_empty()
            && !evidence.is_ample()
            && let Some((_, cells)) = records.next()?
        {
            for &column in columns {
                evidence.add(&cells[column]);
            }
        }
        Ok(evidence.decimal(has_semicolons))
    }
}

/// Excel's first line `sep=;`.
fn declared_delimiter(line: &str) -> Option<u8> {
    match line.trim_matches('"').strip_prefix("sep=")?.as_bytes() {
        &[delimiter] => Some(delimiter),
        _ => None,
    }
}

/// A row's line, and a cell for each column.
pub type Row<'r, 'a> = (usize, &'r [Cow<'a, str>]);

pub struct Records<'a> {
    header: Header<'a>,
    width: usize,
    /// Up to the last column that has a name.
    named: usize,
    comments: Comments,
    pub splitter: Splitter<'a>,
}

impl<'a> Records<'a> {
    #[inline]
    pub fn next(&mut self) -> Result<Option<Row<'_, 'a>>> {
        let start = self.splitter.next_record(self.comments).map_err(|at| at.in_file(self.header.file))?;
        let Some(Cursor { line, .. }) = start else { return Ok(None) };
        if self.splitter.cells.len() != self.header.names.len() {
            self.even_out(line)?;
        }
        Ok(Some((line, &self.splitter.cells)))
    }

    fn even_out(&mut self, line: usize) -> Result<()> {
        let cells = &mut self.splitter.cells;
        let columns = self.header.names.len();

        // An empty last cell is harmless only if rows usually have it: else a cell was split in two.
        let is_padding = cells.len() <= self.width && cells.iter().skip(columns).all(|cell| cell.is_empty());
        if cells.len() >= self.named && (cells.len() < columns || is_padding) {
            cells.resize(columns, Cow::Borrowed(""));
            return Ok(());
        }

        let hint = if cells.len() > columns {
            "put quotes around a cell that holds the delimiter, or set `delimiter` or `skip`"
        } else {
            "give every column a cell, even an empty one; start a line of notes with `# `"
        };
        let cause = format!("this row has {}, and there should be {columns}", count(cells.len(), "cell"));
        Err(self.header.file.error_at(line, cause).hint(hint))
    }
}
