//! What changed between the results of two reports, read from their CSV files.

mod noise;
mod real_data;
mod sheet;
mod simulation;
mod text;
mod verdicts;

use std::path::Path;

pub use noise::Distance;
pub use text::first_difference;
pub use verdicts::VerdictChange;

use crate::error::Result;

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

impl Changes {
    pub fn between(old: &Path, new: &Path) -> Result<Self> {
        let mut changes = Self::default();
        simulation::compare(old, new, &mut changes)?;
        real_data::compare(old, new, &mut changes)?;
        verdicts::compare(old, new, &mut changes)?;
        Ok(changes)
    }

    pub fn is_empty(&self) -> bool {
        self.moves.is_empty() && self.unmatched.is_empty() && self.verdicts.is_empty()
    }
}
