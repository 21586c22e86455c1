//! A folder per family: its settings, its fit, its simulated process and its scores.

pub mod checks;
pub mod degree;
pub mod degree_checks;
mod family;
mod fit;
pub mod given;
mod memo;
pub mod moments;
pub mod plot;
mod record;
mod registry;
pub mod simulate;

mod external;
mod grouped_nar;
mod ioni;
mod linear;
mod peer_effects;
mod predictor_groups;
mod sar;
mod shuffle;
mod snir;

use std::path::{Path, PathBuf};

pub use family::{Family, Kind, Starter};
pub use fit::{Fit, Term};
pub use record::Record;
pub use registry::{FAMILIES, find_kind};

use crate::data::{Dataset, Needs};
use crate::error::Result;
use crate::numeric::random::Stream;

/// The settings of a model, as written under `models`.
pub trait Model: Send + Sync {
    /// Refuses settings that no data could make right.
    fn check(&self) -> Result<()> {
        Ok(())
    }

    fn needs(&self) -> Needs;

    /// An `Error::unfit` fails one replicate; any other error stops the study.
    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit>;

    /// For a model that runs the user's own program: the files whose bytes decide its results.
    fn outside_program(&self, _folder: &Path) -> Option<Vec<PathBuf>> {
        None
    }
}

pub struct Context<'a> {
    /// This model's own stream.
    pub rng: Stream,
    /// True when a person will read this fit. False in a simulation, which stores only terms, stats
    /// and warnings, so the rest can be skipped unless the process scores it.
    pub detailed: bool,
    /// The study's folder, where its relative paths start.
    pub folder: &'a Path,
}

/// The settings of a data-generating process, as written under `simulate.process`.
pub trait Process: Send + Sync {
    fn check(&self) -> Result<()> {
        Ok(())
    }

    /// What it reads of real data given beside `simulate`.
    fn needs(&self) -> Needs {
        Needs::default()
    }

    /// The columns that it may be given and those that it writes, which order the study's `variables`
    /// around it and let the report say where each column came from.
    fn columns(&self) -> given::ProcessColumns {
        given::ProcessColumns::default()
    }

    /// Adds simulated values to `base`, which holds the drawn network, the study's real data, or
    /// nothing. What an oracle method may know goes into hidden columns of the table.
    fn simulate(&self, base: Dataset, rng: &mut Stream) -> Result<Sample>;

    /// For a process that runs the user's own program: the files whose bytes decide its draws.
    fn outside_program(&self, _folder: &Path) -> Option<Vec<PathBuf>> {
        None
    }
}

pub struct Sample {
    pub data: Dataset,
    pub truth: Box<dyn Truth>,
}

/// What only the simulation knows. Scoring belongs to the problem, so any method that returns the
/// same terms is scored alike.
pub trait Truth {
    /// Fills in each term's `truth`, relabelling first if labels are arbitrary, and adds scores as stats.
    fn score(&self, data: &Dataset, fit: &mut Fit);
}

#[cfg(test)]
impl Context<'static> {
    pub fn for_test(seed: u64) -> Self {
        Self { rng: crate::testing::stream(seed), detailed: true, folder: Path::new(".") }
    }
}
