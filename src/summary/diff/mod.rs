//! What changed between the results of two reports, read from their CSV files.

mod changes;
mod noise;
mod real_data;
mod sheet;
mod simulation;
mod text;
mod verdicts;

use std::path::Path;

pub use changes::{Changes, Move, Size, Unmatched, VerdictChange};
pub use noise::Distance;
pub use text::first_difference;

use crate::error::Result;

impl Changes {
    pub fn between(old: &Path, new: &Path) -> Result<Self> {
        let mut changes = Self::default();
        simulation::compare(old, new, &mut changes)?;
        real_data::compare(old, new, &mut changes)?;
        verdicts::compare(old, new, &mut changes)?;
        Ok(changes)
    }
}
