//! A printed table and its cells, each matched with the result that it is to be compared with.

use std::path::PathBuf;

use crate::study::Labels;

/// The names that `verdicts.csv` has always added to the columns that identify a cell.
pub const RESULT_COLUMNS: [&str; 5] = ["published", "ours", "mcse", "verdict", "note"];

/// One file of printed values.
pub struct Published {
    /// As the study names it.
    pub path: PathBuf,
    pub caption: Option<String>,
    /// The file's columns whose labels run down the side of the printed table.
    pub rows: Vec<String>,
    /// Those whose labels run across its top.
    pub columns: Vec<String>,
    /// The names of the other candidate readings.
    pub alternatives: Vec<String>,
    pub cells: Vec<Printed>,
}

pub struct Printed {
    pub line: usize,
    pub identity: Labels,
    pub value: f64,
    /// Negative where the last printed digit is of tens or more, as in `1.2e3`.
    pub decimals: i32,
    /// One for each reading that covers the cell, in order. Empty for a cell that is not run.
    pub comparisons: Vec<Comparison>,
    /// One for each of the table's alternatives, if that covers the cell.
    pub alternatives: Vec<Option<Comparison>>,
    /// For a bias, the `measure` label of its printed spread, where the study names it.
    pub spread_label: Option<String>,
    /// Why it is not run, or why it may differ.
    pub note: Option<String>,
    /// Why it may be inconclusive.
    pub inconclusive_note: Option<String>,
}

#[derive(Clone)]
pub struct Comparison {
    /// Of one model in one cell.
    pub keys: Labels,
    pub measure: String,
    pub term: Option<String>,
    /// The paper's.
    pub replicates: usize,
    pub inferred: Option<String>,
}

impl Published {
    /// The cells that are judged under whichever of several readings agrees.
    pub fn mixed_cells(&self) -> usize {
        self.cells.iter().filter(|cell| cell.comparisons.len() > 1).count()
    }
}

impl Printed {
    pub fn all_comparisons(&self) -> impl Iterator<Item = &Comparison> {
        self.comparisons.iter().chain(self.alternatives.iter().flatten())
    }
}
