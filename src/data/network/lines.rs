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
    bytes: usize,
    /// The line last read.
    pub line: usize,
}

impl<'a> Lines<'a> {
    pub fn new(file: &'a File, text: &'a str) -> Self {
        Self { file, splitter: Splitter::new(text, BLANKS, Cursor::START), bytes: text.len(), line: 1 }
    }

    /// Moves to the next line that is not blank or a comment, if there is one.
    pub fn advance(&mut self) -> Result<bool> {
        let start = self.splitter.next_record(Comments::Always).map_err(|at| at.in_file(self.file))?;
        self.line = start.map_or(self.line, |start| start.line);
        Ok(start.is_some())
    }

    pub fn require_line(&mut self, what: &str) -> Result<()> {
        if self.advance()? { Ok(()) } else { Err(self.error(format!("the file ends before {what}"))) }
    }

    pub fn words(&self) -> usize {
        self.splitter.cells.len()
    }

    /// Empty if the line is shorter.
    pub fn word(&self, at: usize) -> &str {
        self.splitter.cells.get(at).map_or("", AsRef::as_ref)
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        self.file.error_at(self.line, cause)
    }

    pub fn expected(&self, what: &str) -> Error {
        self.error(format!("expected {what}, found {}", quoted(&self.splitter.cells.join(" "))))
    }

    pub fn whole(&self, at: usize, what: &str) -> Result<usize> {
        self.word(at).parse().map_err(|_| self.expected(what))
    }

    pub fn number(&self, at: usize) -> Result<f64> {
        let word = self.word(at);
        word.parse().map_err(|_| self.error(format!("expected a number, found {}", quoted(word))))
    }

    /// The number of nodes in a header.
    pub fn claimed_nodes(&self, at: usize) -> Result<usize> {
        let nodes = self.whole(at, "the number of nodes")?;
        if nodes > self.bytes + MOST_UNLISTED_NODES {
            let (nodes, bytes) = (count(nodes, "node"), count(self.bytes, "byte"));
            return Err(self.error(format!("the header claims {nodes}, far more than {bytes} can describe")));
        }
        Ok(nodes)
    }

    /// The position of a node that is given by its number from 1.
    pub fn node(&self, at: usize, nodes: usize) -> Result<u32> {
        match self.word(at).parse::<u32>() {
            Ok(number) if (1..=nodes).contains(&(number as usize)) => Ok(number - 1),
            _ => {
                Err(self.error(format!("expected a node from 1 to {nodes}, found {}", quoted(self.word(at)))))
            }
        }
    }

    /// The position of a node that is given by its id.
    pub fn id(&self, at: usize, ids: &mut Ids) -> Result<u32> {
        if self.word(at).is_empty() {
            Err(self.expected("an id"))
        } else {
            Ok(ids.add(self.word(at), self.line))
        }
    }
}
