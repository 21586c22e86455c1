//! A summary of values that a file has for its edges and the study does not use.

use indexmap::IndexMap;

use crate::data::file::quoted;
use crate::data::notation::is_usually_missing;

/// Distinct values are kept up to here.
const MOST_LEVELS: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    Column,
    /// A column of a file with no header, named by its position.
    NumberedColumn,
    Attribute,
    /// The one value of each edge in a format that gives it no name.
    Values,
}

#[derive(Debug)]
pub struct Unused {
    pub name: String,
    pub holder: Holder,
    pub zeros: usize,
    pub negatives: usize,
    /// The cells that are empty or missing.
    pub blanks: usize,
    /// The first distinct values, and how often each came while there were few.
    pub levels: IndexMap<String, usize, foldhash::fast::RandomState>,
}

impl Unused {
    pub fn new(name: &str, holder: Holder) -> Self {
        Self { name: name.to_owned(), holder, zeros: 0, negatives: 0, blanks: 0, levels: IndexMap::default() }
    }

    #[inline]
    pub fn add(&mut self, cell: &str) {
        match cell.as_bytes() {
            [b'1'..=b'9', ..] => {}
            _ if cell.is_empty() || is_usually_missing(cell) => {
                self.blanks += 1;
                return;
            }
            _ if is_zero(cell) => self.zeros += 1,
            [b'-', b'0'..=b'9' | b'.', ..] => self.negatives += 1,
            _ => {}
        }
        if self.has_few_levels() {
            match self.levels.get_mut(cell) {
                Some(times) => *times += 1,
                None => _ = self.levels.insert(cell.to_owned(), 1),
            }
        }
    }

    #[inline]
    pub fn add_number(&mut self, value: f64) {
        self.zeros += usize::from(value == 0.0);
        self.negatives += usize::from(value < 0.0);
    }

    /// Whether `levels` holds every value.
    pub fn has_few_levels(&self) -> bool {
        self.levels.len() < MOST_LEVELS
    }

    /// Whether it marks some edges, with a 1 or an x, and leaves the others blank.
    pub fn marks_some(&self) -> bool {
        let is_mark = |level: &String| {
            level.parse() == Ok(1.0) || level.eq_ignore_ascii_case("x") || truth_value(level) == Some(1.0)
        };
        self.blanks > 0 && !self.levels.is_empty() && self.levels.keys().all(is_mark)
    }

    /// Whether it just numbers the edges from 0, as Gephi's `Id` does.
    pub fn counts_rows(&self) -> bool {
        let is_next = |(position, (level, &times)): (usize, (&String, &usize))| {
            times == 1 && level.parse() == Ok(position)
        };
        self.zeros == 1
            && self.levels.len() != 2
            && !self.levels.is_empty()
            && self.levels.iter().enumerate().all(is_next)
    }

    /// Such as "the column `tie`".
    pub fn describe(&self) -> String {
        match self.holder {
            Holder::Column | Holder::NumberedColumn => format!("the column {}", quoted(&self.name)),
            Holder::Attribute => format!("the attribute {}", quoted(&self.name)),
            Holder::Values => "the values in the file".to_owned(),
        }
    }
}

/// Zero as any program writes it: `0`, `0,0`, `-0.0` or `0.00e+00`.
pub fn is_zero(cell: &str) -> bool {
    cell.trim_start_matches('-').starts_with(['0', '.'])
        && cell.contains('0')
        && cell.bytes().all(|byte| b"0.,eE+-".contains(&byte))
}

/// 1 or 0 for a cell that says whether there is a tie.
pub fn truth_value(cell: &str) -> Option<f64> {
    let is_any = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    if is_any(&["true", "t", "yes", "y", "ja", "oui", "si", "sí", "wahr", "vrai"]) {
        Some(1.0)
    } else {
        is_any(&["false", "f", "no", "n", "nein", "nee", "non", "falsch", "faux"]).then_some(0.0)
    }
}
