//! The differences between two reports, as values.

use super::Distance;

/// A result that differs by more than another processor would make it.
pub struct Move {
    pub what: String,
    pub old: String,
    pub new: String,
    pub size: Size,
}

#[derive(Clone, Copy)]
pub enum Size {
    Simulated(Distance),
    /// A result of real data has no Monte Carlo error. Its change is a share of the larger value.
    Relative {
        share: f64,
        is_term: bool,
    },
}

/// Results that only one of the reports has.
pub struct Unmatched {
    pub what: String,
    pub is_new: bool,
    pub results: usize,
    /// Whether both reports have the cell and model, so that other draws may be the cause.
    pub may_be_chance: bool,
}

#[derive(Default)]
pub struct Changes {
    /// Simulated results that both reports have.
    pub simulated: usize,
    /// Results of real data that both reports have.
    pub exact: usize,
    pub moves: Vec<Move>,
    pub unmatched: Vec<Unmatched>,
    pub verdicts: Vec<VerdictChange>,
    /// Whether some cell has another number of replicates.
    pub other_replicates: bool,
}

pub struct VerdictChange {
    pub what: String,
    pub published: String,
    /// The verdict, with our value.
    pub old: String,
    pub new: String,
    /// Whether other draws could have carried the cell over the line.
    pub may_be_chance: bool,
}

impl Changes {
    pub fn is_empty(&self) -> bool {
        self.moves.is_empty() && self.unmatched.is_empty() && self.verdicts.is_empty()
    }
}
