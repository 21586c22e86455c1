//! What a run tells while it works.

use std::fmt;

use crate::run;

/// An event of [`Study::run`](crate::Study::run).
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// The data are read and the store is searched. This comes once, and first.
    Planned(&'a Plan),
    /// More fits are done.
    #[non_exhaustive]
    Advanced {
        /// The fits computed so far.
        done: usize,
        /// The fits to compute in all.
        total: usize,
    },
}

/// The work that a study needs, counted in fits: one model on one dataset.
///
/// It displays as `400 fits: 300 stored, 100 to compute (the settings changed)`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Plan {
    /// The fits that the store holds already.
    pub stored: usize,
    /// The fits that it lacks.
    pub to_compute: usize,
    /// Doubts about this machine's files that belong in no report, such as an input from outside the
    /// study's repository.
    pub notices: Vec<String>,
    description: String,
}

impl Plan {
    pub(crate) fn new(plan: &run::Plan, runner: &run::Runner) -> Self {
        Self {
            stored: plan.wanted - plan.missing(),
            to_compute: plan.missing(),
            notices: runner.notices(),
            description: plan.to_string(),
        }
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.description)
    }
}
