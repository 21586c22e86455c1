//! What can be said of a study before it is run.

use std::sync::Arc;

use super::labels::Labels;
use super::loaded::Loaded;
use super::options::Options;
use super::progress::Plan;
use super::trial::{TimeEstimate, estimate_time};
use crate::error::Result;
use crate::run;
use crate::study::{self, Study};

/// What [`Study::check`](crate::Study::check) found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Check {
    /// The work that a run would have to do.
    pub plan: Plan,
    /// Every cell of the grid. A study without a grid has one.
    pub cells: Vec<Cell>,
    /// How the data were read.
    pub notes: Vec<String>,
    /// Reasons to doubt the data.
    pub warnings: Vec<String>,
    /// How long a run would take on `threads` threads.
    pub time: TimeEstimate,
    /// The threads that a run would have work for.
    pub threads: usize,
}

/// One combination of the grid's factors.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Cell {
    /// Its label for each factor.
    pub labels: Labels,
    /// `None` for real data.
    pub replicates: Option<usize>,
    /// The names of the models that are fitted in it.
    pub models: Vec<String>,
}

impl Check {
    pub(crate) fn new(study: &Arc<Study>, options: &Options) -> Result<Self> {
        let loaded = Arc::new(Loaded::new(study, options)?);
        let runner = &loaded.runner;
        let plan = run::Plan::new(runner, None)?;
        let threads = rayon::current_num_threads().min(plan.missing()).max(1);

        let time = if !options.allow_external && run::require_no_program(study).is_err() {
            TimeEstimate::NotTried
        } else if plan.missing() == 0 {
            TimeEstimate::About(std::time::Duration::ZERO)
        } else {
            let share = plan.missing() as f64 / plan.wanted as f64 / threads as f64;
            estimate_time(&loaded, options, share)?
        };

        Ok(Self {
            plan: Plan::new(&plan, runner),
            cells: study.cells.iter().map(Cell::new).collect(),
            notes: runner.data.notes.clone(),
            warnings: runner.data.warnings.clone(),
            time,
            threads,
        })
    }
}

impl Cell {
    fn new(cell: &study::Cell) -> Self {
        Self {
            labels: Labels::new(&cell.levels),
            replicates: cell.simulation.as_ref().map(|_| cell.replicates),
            models: cell.models.iter().map(|named| named.name.clone()).collect(),
        }
    }
}
