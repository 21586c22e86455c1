//! Delimited text to cells.
//!
//! The `csv` crate will not do for users' files: it takes a quote that is never closed
//! to run to the end of the file, and cannot split on runs of blanks.

use std::borrow::Cow;

use crate::data::escape::unguarded;
use crate::data::file::File;
use crate::data::notation::{is_number, is_spreadsheet_error};
use crate::error::Error;

/// As a delimiter, any run of spaces and tabs.
pub const BLANKS: u8 = b' ';

/// The start of a line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cursor {
    pub offset: usize,
    pub line: usize,
}

impl Cursor {
    pub const START: Self = Self { offset: 0, line: 1 };
}

/// Each has its line.
#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    UnclosedQuote(usize),
    RowOrComment(usize),
}

impl Fault {
    pub fn in_file(self, file: &File) -> Error {
        match self {
            Self::UnclosedQuote(line) => file
                .error_at(line, "a quote opens on this line and is not closed")
                .hint("inside quotes, write a quote twice"),
            Self::RowOrComment(line) => file
                .error_at(line, "this line starts like a comment, and has the cells of a row")
                .hint("set `comments: true` or `comments: false`, or put quotes around a first cell that starts so"),
        }
    }
}

/// What to make of a line that starts with `#` or `%`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Comments {
    Always,
    Never,
    /// A comment unless it has this many cells and no space after the mark, as the header `#id,x` does.
    Guess(usize),
    /// Refused if it could be a row of this many cells: `#5,1.2` may be a hashtag or a row struck out.
    Careful(usize),
}

pub struct Splitter<'a> {
    text: &'a str,
    delimiter: u8,
    pub cursor: Cursor,
    /// Of the record last read: trimmed, and without their quotes.
    pub cells: Vec<Cow<'a, str>>,
    /// The lines passed over so far as comments.
    pub comment_lines: Vec<usize>,
}

impl<'a> Splitter<'a> {
    pub fn new(text: &'a str, delimiter: u8, cursor: Cursor) -> Self {
        Self { text, delimiter, cursor, cells: Vec::new(), comment_lines: Vec::new() }
    }

    /// Reads the next record that is neither blank nor a comment, and says where it starts.
    #[inline]
    pub fn next_record(&mut self, comments: Comments) -> Result<Option<Cursor>, Fault> {
        while let Some(&first) = self.text.as_bytes().get(self.cursor.offset) {
            let start = self.cursor;
            if matches!(first, b'#' | b'%' | b' ') && self.is_comment(comments)? {
                self.comment_lines.push(start.line);
                self.skip_line();
                continue;
            }
            self.split_record()?;
            if self.cells.iter().any(|cell| !cell.is_empty()) {
                return Ok(Some(start));
            }
        }
        Ok(None)
    }

    pub fn rest_of_line(&self) -> &'a str {
        self.text[self.cursor.offset..].split('\n').next().unwrap_or_default()
    }

    pub fn skip_line(&mut self) {
        let offset = (self.cursor.offset + self.rest_of_line().len() + 1).min(self.text.len());
        self.cursor = Cursor { offset, line: self.cursor.line + 1 };
    }

    fn is_comment(&self, comments: Comments) -> Result<bool, Fault> {
        let line = self.rest_of_line().trim_start_matches(' ');
        let Some(rest) = line.strip_prefix(['#', '%']) else { return Ok(false) };
        let (Comments::Guess(width) | Comments::Careful(width)) = comments else {
            return Ok(comments == Comments::Always);
        };
        let mut trial = Splitter::new(line, self.delimiter, Cursor::START);
        let fits = trial.split_record().is_ok() && trial.cells.len() == width;
        if fits && is_spreadsheet_error(&trial.cells[0]) {
            return Ok(false);
        }
        let could_be_row = fits && trial.cells[1..].iter().any(|cell| !cell.is_empty());
        let spaced = rest.starts_with([' ', '#', '%']);
        let is_prose =
            spaced && (self.delimiter == BLANKS || !trial.cells.iter().any(|cell| is_number(cell)));
        match comments {
            Comments::Careful(_) if could_be_row && !is_prose => Err(Fault::RowOrComment(self.cursor.line)),
            _ => Ok(spaced || !could_be_row),
        }
    }

    #[inline]
    pub fn split_record(&mut self) -> Result<(), Fault> {
        let bytes = self.text.as_bytes();
        let mut at = self.cursor.offset;
        self.cells.clear();
        loop {
            at = self.after_padding(at);
            if self.delimiter == BLANKS && matches!(bytes.get(at), None | Some(b'\n')) {
                break;
            }
            let quoted = if bytes.get(at) == Some(&b'"') { self.push_quoted(at)? } else { None };
            at = quoted.unwrap_or_else(|| self.push_plain(at));
            if matches!(bytes.get(at), None | Some(b'\n')) {
                break;
            }
            at += 1;
        }
        self.cursor = Cursor { offset: (at + 1).min(bytes.len()), line: self.cursor.line + 1 };
        Ok(())
    }

    #[inline]
    fn after_padding(&self, at: usize) -> usize {
        let pads = |&&c: &&u8| c == b' ' || (c == b'\t' && self.delimiter != b'\t');
        at + self.text.as_bytes()[at..].iter().take_while(pads).count()
    }

    #[inline]
    fn ends_cell(&self, c: u8) -> bool {
        c == self.delimiter || c == b'\n' || (c == b'\t' && self.delimiter == BLANKS)
    }

    /// Returns where the cell ends.
    #[inline]
    fn push_plain(&mut self, start: usize) -> usize {
        let end = start + self.text.as_bytes()[start..].iter().take_while(|&&c| !self.ends_cell(c)).count();
        self.cells.push(cleaned(&self.text[start..end]).into());
        end
    }

    /// Returns where the cell ends, or `None` if the quotes are part of it, as in `"Big" Jim`.
    fn push_quoted(&mut self, open: usize) -> Result<Option<usize>, Fault> {
        let bytes = self.text.as_bytes();
        let unclosed = Fault::UnclosedQuote(self.cursor.line);

        let mut close = open + 1;
        let mut doubled = false;
        let mut breaks = 0;
        loop {
            match (bytes.get(close), bytes.get(close + 1)) {
                (None, _) => return Err(unclosed),
                (Some(b'"'), Some(b'"')) => {
                    close += 1;
                    doubled = true;
                }
                (Some(b'"'), _) => break,
                (Some(&c), _) => breaks += usize::from(c == b'\n'),
            }
            close += 1;
        }
        let end = if self.delimiter == BLANKS { close + 1 } else { self.after_padding(close + 1) };
        if bytes.get(end).is_some_and(|&c| !self.ends_cell(c)) {
            return if breaks > 0 { Err(unclosed) } else { Ok(None) };
        }
        let cell = cleaned(&self.text[open + 1..close]);
        self.cells.push(if doubled { cell.replace("\"\"", "\"").into() } else { cell.into() });
        self.cursor.line += breaks;
        Ok(Some(end))
    }
}

#[inline]
fn cleaned(cell: &str) -> &str {
    let is_plain = |c: Option<&u8>| c.is_some_and(u8::is_ascii_alphanumeric);
    if is_plain(cell.as_bytes().first()) && is_plain(cell.as_bytes().last()) {
        return cell;
    }
    unguarded(cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}'))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn split(text: &str, delimiter: u8) -> Result<Vec<(usize, Vec<String>)>, Fault> {
        let mut splitter = Splitter::new(text, delimiter, Cursor::START);
        let mut records = Vec::new();
        while let Some(start) = splitter.next_record(Comments::Careful(2))? {
            records.push((start.line, splitter.cells.iter().map(|cell| cell.to_string()).collect()));
        }
        Ok(records)
    }

    fn shown(text: &str, delimiter: u8) -> String {
        let records = split(text, delimiter).unwrap();
        Vec::from_iter(records.iter().map(|(line, cells)| format!("{line}:{}", cells.join("|")))).join(" ")
    }

    #[test]
    fn lines_are_counted_through_blanks_comments_and_quotes() {
        assert_eq!(
            shown("# a, b\n\n a , \"b,\n\"\"c\" \n,\n\"Big\" Jim,5\"", b','),
            "3:a|b,\n\"c 6:\"Big\" Jim|5\""
        );
        assert_eq!(shown("  a \t\"b c\"  \n\"\" d\n", BLANKS), "1:a|b c 2:|d");
    }

    #[test]
    fn a_row_is_never_taken_for_a_comment() {
        assert_eq!(shown("\"#rust\",3\n#a note\n#padded note,\n#N/A,4", b','), "1:#rust|3 4:#N/A|4");
        for line in ["#rust,go", "# of towns,3", "% agreed,0.9"] {
            assert_eq!(split(line, b','), Err(Fault::RowOrComment(1)));
        }
    }

    #[test]
    fn a_stray_quote_cannot_swallow_rows() {
        assert_eq!(split("a,1\n\"b,2\nc,3\n", b','), Err(Fault::UnclosedQuote(2)));
        assert_eq!(split("\"a,1\n\"b,2\n", b','), Err(Fault::UnclosedQuote(1)));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]
        #[test]
        fn reads_what_the_csv_crate_writes(
            rows in prop::collection::vec(prop::collection::vec("[a\"é][a,;\t\n\" ]{0,4}[b\",]", 3), 1..5),
            delimiter in prop::sample::select(b",;\t".as_slice()),
        ) {
            let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
            rows.iter().for_each(|row| writer.write_record(row).unwrap());
            let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            prop_assert_eq!(Vec::from_iter(split(&text, delimiter).unwrap().into_iter().map(|row| row.1)), rows);
        }
    }
}
