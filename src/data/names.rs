//! Names that are meant to be the same, and finding a column by its name.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::file::{File, quoted};
use super::notation::stray_cause;
use crate::error::{Error, Result};
use crate::text::examples;

/// Knows a header by its names, and so tells it from a title, and the sheet to read from the others.
pub type IsHeader<'a> = &'a dyn Fn(&[String]) -> bool;

/// With accents composed (NFC), plain spaces for no-break ones, and no characters without width.
#[inline]
pub fn canonical(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let visible = text.chars().filter(|c| !matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}'));
    let spaced = visible.map(|c| if matches!(c, '\u{a0}' | '\u{2007}' | '\u{202f}') { ' ' } else { c });
    spaced.nfc().collect::<String>().into()
}

/// Whether two names differ only in case, in Unicode form and in what stands between their words.
pub fn same_name(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        let words = name.trim_start_matches('#').split(|c: char| c.is_whitespace() || "_.-".contains(c));
        words
            .filter(|word| !word.is_empty())
            .flat_map(|word| word.chars().flat_map(char::to_lowercase).chain([' ']))
    }
    letters(&canonical(a)).eq(letters(&canonical(b)))
}

/// Whether a text is a name in which a slip would show. Shorter ones are too often one letter apart by chance.
pub fn could_be_mistyped(text: &str) -> bool {
    (5..=60).contains(&text.len()) && !text.contains(|c: char| c.is_ascii_digit())
}

/// Whether one slip of the keyboard turns `meant` into `written`.
pub fn is_mistyped(written: &str, meant: &str) -> bool {
    written.len().abs_diff(meant.len()) < 3
        && could_be_mistyped(meant)
        && strsim::osa_distance(written, meant) == 1
}

pub fn has_name(names: &[String], name: &str) -> bool {
    names.iter().any(|candidate| same_name(candidate, name))
}

/// A spelling of a column's name that finds it in an expression, if one needs no backticks.
pub fn as_one_word(name: &str) -> Option<String> {
    let word = name.replace([' ', '-'], "_");
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "_.".contains(c));
    (is_plain && word.starts_with(char::is_alphabetic)).then_some(word)
}

/// A name as an item of a list in a study.
pub fn as_list_item(name: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "_.- ".contains(c));
    if is_plain && name != "-" { name.to_owned() } else { format!("{name:?}") }
}

/// Names in backticks, as a list in a sentence.
pub fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    const MOST_LISTED: usize = 40;
    examples(names.into_iter().map(|name| quoted(name.as_ref())), MOST_LISTED)
}

/// The names of a file's columns, which may repeat or be empty.
#[derive(Clone, Copy)]
pub struct Header<'a> {
    pub file: &'a File,
    pub line: usize,
    pub names: &'a [String],
}

impl<'a> Header<'a> {
    /// Whether the first column is an unnamed one of row names, as R and pandas write.
    pub fn has_row_names(self) -> bool {
        let first = self.names.first().map(String::as_str);
        matches!(first, Some("" | "Unnamed: 0" | "...1" | "__index_level_0__"))
    }

    pub fn named_columns(self) -> impl Iterator<Item = usize> + use<'a> {
        let first = usize::from(self.has_row_names());
        (first..self.names.len()).filter(move |&column| !self.names[column].is_empty())
    }

    /// The column called `name`, or else the one that has the same name but for its spelling.
    pub fn find(self, name: &str) -> Result<Option<usize>> {
        let mut found = Vec::from_iter((0..self.names.len()).filter(|&column| self.names[column] == name));
        if found.is_empty() {
            found.extend(self.named_columns().filter(|&column| same_name(&self.names[column], name)));
        }

        if let [first, second, ..] = found[..] {
            let cause = format!("columns {} and {} could both be {}", first + 1, second + 1, quoted(name));
            return Err(self.error(cause).hint("rename one of them in the file"));
        }
        Ok(found.first().copied())
    }

    /// The column that the setting `key` names.
    pub fn require(self, key: &str, name: &str) -> Result<usize> {
        self.find(name)?.ok_or_else(|| {
            let error = self.error(format!("there is no column {} for `{key}`", quoted(name)));
            error.suggest(name, self.named_columns().map(|column| &self.names[column]))
        })
    }

    pub fn error(self, cause: impl Into<String>) -> Error {
        self.file.error_at(self.line, cause)
    }

    /// By its name, or by its position if it has none.
    pub fn describe(self, column: usize) -> String {
        match self.names[column].as_str() {
            name if name.is_empty() || name == (column + 1).to_string() => format!("column {}", column + 1),
            name => quoted(name),
        }
    }

    pub fn empty_key(self, line: usize, column: usize) -> Error {
        let error = self.file.error_at(line, format!("{} is empty in this row", self.describe(column)));
        error.hint("fill it in or remove the row; start a line of notes with `# `")
    }

    /// `other_remedy` continues the hint.
    pub fn not_a_number(self, line: usize, column: usize, cell: &str, other_remedy: &str) -> Error {
        if cell == self.names[column] {
            let error = self.file.error_at(line, format!("{} holds its own name", self.describe(column)));
            return error.hint("if this row repeats the header, remove it. If another table starts here, give that a file of its own");
        }

        let (cause, remedy) = stray_cause(cell);
        let cause = format!("{} holds {}, {cause}", self.describe(column), quoted(cell));
        let other_remedy = if remedy.starts_with("correct") { other_remedy } else { "" };
        self.file.error_at(line, cause).hint(format!("{remedy}{other_remedy}"))
    }
}
