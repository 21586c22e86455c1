//! Lines of words, as GAL, GWT, Matrix Market and Pajek files have them.

use crate::data::file::{File, quoted};
use crate::data::ids::Ids;
use crate::data::sheet::{BLANKS, Comments, Cursor, Splitter};
use crate::error::{Error, Result};
use crate::text::count;

/// A header may claim this many more nodes than its file has bytes, as isolates take no room.
const MOST_UNLISTED_NODES: usize = 5_000_000;

pub struct Lines<'a> {
    pub file: &'a File,
    splitter: Splitter<'a>,
    comments: Comments,
    bytes: usize,
    /// The line last read.
    pub line: usize,
}

impl<'a> Lines<'a> {
    pub fn new(file: &'a File, text: &'a str) -> Self {
        Self::split_at(BLANKS, file, text)
    }

    pub fn split_at(delimiter: u8, file: &'a File, text: &'a str) -> Self {
        let splitter = Splitter::new(text, delimiter, Cursor::START);
        Self { file, splitter, comments: Comments::Always, bytes: text.len(), line: 1 }
    }

    /// From here on lines start with ids, so the study's `comments` says what a `#` starts.
    pub fn start_ids(&mut self) {
        if self.file.spelling.comments == Some(false) {
            self.comments = Comments::Never;
        }
    }

    pub fn skip(&mut self, lines: usize) {
        for _ in 0..lines.min(self.bytes) {
            self.splitter.skip_line();
        }
    }

    /// Moves to the next line that is not blank or a comment, if there is one.
    pub fn advance(&mut self) -> Result<bool> {
        let start = self.splitter.next_record(self.comments).map_err(|fault| fault.in_file(self.file))?;
        if let Some(start) = start {
            self.line = start.line;
        }
        Ok(start.is_some())
    }

    pub fn require_line(&mut self, what: &str) -> Result<()> {
        if self.advance()? { Ok(()) } else { Err(self.error(format!("the file ends before {what}"))) }
    }

    pub fn words(&self) -> usize {
        self.splitter.cells.len()
    }

    /// Empty if the line is shorter.
    pub fn word(&self, position: usize) -> &str {
        self.splitter.cells.get(position).map_or("", AsRef::as_ref)
    }

    /// The words from this one on.
    pub fn rest(&self, position: usize) -> String {
        self.splitter.cells.get(position..).unwrap_or_default().join(" ")
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        self.file.error_at(self.line, cause)
    }

    pub fn expected(&self, what: &str) -> Error {
        self.error(format!("expected {what}, found {}", quoted(&self.rest(0))))
    }

    pub fn whole(&self, position: usize, what: &str) -> Result<usize> {
        self.word(position).parse().map_err(|_| self.expected(what))
    }

    pub fn number(&self, position: usize) -> Result<f64> {
        let word = self.word(position);
        word.parse().map_err(|_| self.error(format!("expected a number, found {}", quoted(word))))
    }

    /// The number of nodes in a header.
    pub fn claimed_nodes(&self, position: usize) -> Result<usize> {
        let nodes = self.whole(position, "the number of nodes")?;
        if nodes > self.bytes + MOST_UNLISTED_NODES {
            let claim = count(nodes, "node");
            let size = count(self.bytes, "byte");
            return Err(self.error(format!("the header claims {claim}, far more than {size} can describe")));
        }
        Ok(nodes)
    }

    /// The position of a node that is given by its number from 1.
    pub fn node(&self, position: usize, nodes: usize) -> Result<u32> {
        let word = self.word(position);
        match word.parse::<u32>() {
            Ok(number) if (1..=nodes).contains(&(number as usize)) => Ok(number - 1),
            _ => Err(self.error(format!("expected a node from 1 to {nodes}, found {}", quoted(word)))),
        }
    }

    /// The position of a node that is given by its id.
    pub fn id(&self, position: usize, ids: &mut Ids) -> Result<u32> {
        match self.word(position) {
            "" => Err(self.expected("an id")),
            id => Ok(ids.add(id, self.line)),
        }
    }
}
