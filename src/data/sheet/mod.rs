//! A header and rows of text cells, whatever kind of file held them.

mod columns;
mod convert;
mod layout;
mod numbers;
mod split;

use std::borrow::Cow;
use std::path::Path;

pub use columns::{NumberColumn, Scan};
pub use convert::is_binary_table;
pub use layout::named_delimiter;
pub use numbers::{Cell, is_number};
pub use split::{BLANKS, Comments, Cursor, Splitter};

use self::convert::Text;
use super::file::{File, quoted};
use super::spelling::Decimal;
use crate::error::{Error, Result};
use crate::text::count;

/// A small table with its cells as written.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct TextRows {
    pub header: Vec<String>,
    /// Each row's line, and a cell for each column.
    pub rows: Vec<(usize, Vec<String>)>,
}

impl TextRows {
    pub fn read(path: &Path) -> Result<Self> {
        let sheet = Sheet::open(File::at(path), &|_| false, &mut Vec::new())?;
        let mut rows = Vec::new();
        sheet.each_row(|line, cells| {
            rows.push((line, cells.iter().map(|cell| cell.to_string()).collect()));
            Ok(())
        })?;
        Ok(Self { header: sheet.header, rows })
    }
}

pub struct Sheet {
    pub file: File,
    pub header: Vec<String>,
    text: String,
    delimiter: u8,
    /// The decimal mark, if the study or the kind of file settles it.
    decimal: Option<Decimal>,
    /// The cells that most rows have.
    width: usize,
    first: Cursor,
    body: Cursor,
}

impl Sheet {
    /// `is_header` knows a header by its names, and so tells it from a title.
    pub fn open(file: File, is_header: &dyn Fn(&[String]) -> bool, notes: &mut Vec<String>) -> Result<Self> {
        let bytes = file.bytes()?;
        Self::from_bytes(file, bytes, is_header, notes)
    }

    pub fn from_bytes(
        file: File,
        bytes: Vec<u8>,
        is_header: &dyn Fn(&[String]) -> bool,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let text = convert::to_text(&file, bytes, is_header, notes)?;
        Self::lay_out(file, text, is_header, notes)
    }

    pub fn from_text(
        file: File,
        text: String,
        is_header: &dyn Fn(&[String]) -> bool,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        Self::lay_out(file, Text { text, converted: false, first_line: 1 }, is_header, notes)
    }

    fn lay_out(
        file: File,
        text: Text,
        is_header: &dyn Fn(&[String]) -> bool,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let Text { text, converted, first_line } = text;
        let stated = file.spelling.delimiter.as_deref().map(layout::named_delimiter).transpose()?;
        let mut lines = Splitter::new(&text, b',', Cursor { offset: 0, line: first_line });
        let declared = declared_delimiter(lines.rest_of_line());
        let skipped = file.spelling.skip.unwrap_or(usize::from(declared.is_some()));
        (0..skipped.min(text.len())).for_each(|_| lines.skip_line());
        let start = lines.cursor;
        let known = converted.then_some(b'\t').or(stated).or(declared);
        let delimiter = known.unwrap_or_else(|| layout::delimiter(&text, start, file.extension() == "csv"));
        let Some(header) = layout::header(&text, delimiter, start, file.spelling.skip.is_none(), is_header)
        else {
            let unclosed = Splitter::new(&text, delimiter, start).next_record(Comments::Always).err();
            return Err(unclosed.map_or_else(|| file.error("this file has no rows"), |at| at.in_file(&file)));
        };
        if header.title_rows > 0 {
            let rows = count(header.title_rows, "title row");
            notes.push(format!("{} starts on line {}, below {rows}.", file.name, header.start.line));
        }
        Ok(Self {
            header: header.names,
            text,
            delimiter,
            decimal: file.spelling.decimal.or(converted.then_some(Decimal::Point)),
            width: header.width,
            first: header.start,
            body: header.body,
            file,
        })
    }

    /// Takes the first row for data, and names the columns by their positions from 1.
    pub fn drop_header(&mut self) {
        let columns = if self.header.len() > 1 { self.header.len() } else { self.width };
        self.header = (1..=columns).map(|position| position.to_string()).collect();
        self.body = self.first;
    }

    pub fn header_line(&self) -> usize {
        self.first.line.max(1)
    }

    /// Whether the first column is an unnamed one of row names, as R and pandas write.
    pub fn has_row_names(&self) -> bool {
        matches!(self.header[0].as_str(), "" | "Unnamed: 0" | "...1" | "__index_level_0__")
    }

    /// The columns that have a name.
    pub fn named_columns(&self) -> impl Iterator<Item = usize> {
        (usize::from(self.has_row_names())..self.header.len())
            .filter(|&column| !self.header[column].is_empty())
    }

    /// The column called `name`, or else the one that differs only in case and spacing.
    pub fn find(&self, name: &str) -> Result<Option<usize>> {
        let mut found = Vec::from_iter((0..self.header.len()).filter(|&column| self.header[column] == name));
        if found.is_empty() {
            found.extend(self.named_columns().filter(|&column| same_name(&self.header[column], name)));
        }
        match found[..] {
            [a, b, ..] => Err(self
                .header_error(format!("columns {} and {} could both be {}", a + 1, b + 1, quoted(name)))
                .hint("rename one of them")),
            _ => Ok(found.first().copied()),
        }
    }

    /// The column that the setting `key` names.
    pub fn require(&self, key: &str, name: &str) -> Result<usize> {
        self.find(name)?.ok_or_else(|| {
            let error = self.header_error(format!("there is no column {} for `{key}`", quoted(name)));
            error.suggest(name, self.named_columns().map(|column| &self.header[column]))
        })
    }

    pub fn header_error(&self, cause: impl Into<String>) -> Error {
        self.file.error_at(self.header_line(), cause)
    }

    pub fn rows(&self) -> Rows<'_> {
        let named = self.named_columns().last().map_or(1, |last| last + 1);
        let comments = match self.file.spelling.comments {
            Some(true) => Comments::Always,
            Some(false) => Comments::Never,
            None => Comments::Careful(self.width),
        };
        Rows { sheet: self, named, comments, splitter: Splitter::new(&self.text, self.delimiter, self.body) }
    }

    #[inline]
    pub fn each_row(&self, mut visit: impl FnMut(usize, &[Cow<'_, str>]) -> Result<()>) -> Result<()> {
        let mut rows = self.rows();
        while let Some((line, cells)) = rows.next_row()? {
            visit(line, cells)?;
        }
        Ok(())
    }

    /// Reads a row again, for a message about it: its line and its cells.
    pub fn row(&self, row: usize) -> Result<(usize, Vec<String>)> {
        let mut rows = self.rows();
        for _ in 0..row {
            rows.next_row()?;
        }
        let (line, cells) = rows.next_row()?.ok_or_else(|| self.file.error("this file has no rows"))?;
        Ok((line, cells.iter().map(|cell| cell.to_string()).collect()))
    }
}

type Cells<'a> = [Cow<'a, str>];

pub struct Rows<'a> {
    sheet: &'a Sheet,
    /// Up to the last column that has a name.
    named: usize,
    comments: Comments,
    splitter: Splitter<'a>,
}

impl<'a> Rows<'a> {
    /// The next row's line, and a cell for each column.
    #[inline]
    pub fn next_row(&mut self) -> Result<Option<(usize, &Cells<'a>)>> {
        let start = self.splitter.next_record(self.comments).map_err(|at| at.in_file(&self.sheet.file))?;
        let Some(Cursor { line, .. }) = start else { return Ok(None) };
        if self.splitter.cells.len() != self.sheet.header.len() {
            self.even_out(line)?;
        }
        Ok(Some((line, &self.splitter.cells)))
    }

    fn even_out(&mut self, line: usize) -> Result<()> {
        let (cells, columns) = (&mut self.splitter.cells, self.sheet.header.len());
        // An empty last cell is harmless only if rows usually have it: else a cell was split in two.
        let is_padding = cells.len() <= self.sheet.width && cells.iter().skip(columns).all(|c| c.is_empty());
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
        Err(self.sheet.file.error_at(line, cause).hint(hint))
    }
}

/// Excel's first line `sep=;`.
fn declared_delimiter(line: &str) -> Option<u8> {
    match line.trim_matches('"').strip_prefix("sep=")?.as_bytes() {
        &[delimiter] => Some(delimiter),
        _ => None,
    }
}

/// Whether two names differ only in case and in what stands between their words.
pub fn same_name(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        let words = name.trim_start_matches('#').split(|c: char| c.is_whitespace() || "_.-".contains(c));
        words
            .filter(|word| !word.is_empty())
            .flat_map(|word| word.chars().flat_map(char::to_lowercase).chain([' ']))
    }
    letters(a).eq(letters(b))
}

pub fn has_name(header: &[String], name: &str) -> bool {
    header.iter().any(|cell| same_name(cell, name))
}
