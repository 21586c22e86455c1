//! What the reader of a report is told about how the data were read.

use indexmap::IndexSet;

#[derive(Debug, Default)]
pub struct Remarks {
    /// For the report's Data section: what was read, and what was left out.
    pub notes: Vec<String>,
    /// For the terminal and the top of the report. Each names a likely misreading and the setting
    /// that settles it, and is not raised once that setting is given.
    pub warnings: Vec<String>,
}

impl Remarks {
    pub fn note(&mut self, sentence: impl Into<String>) {
        self.notes.push(sentence.into());
    }

    /// One file can be read twice, as a table and as a panel or a network.
    pub fn without_repeats(self) -> Self {
        let distinct =
            |sentences: Vec<String>| IndexSet::<String>::from_iter(sentences).into_iter().collect();
        Self { notes: distinct(self.notes), warnings: distinct(self.warnings) }
    }

    pub fn warn(&mut self, sentence: impl Into<String>) {
        self.warnings.push(sentence.into());
    }
}
