//! Where a verb's words go.

use std::fmt::Display;
use std::path::Path;

use crate::error::Error;
use crate::library::{Plan, Progress};

pub trait Output: Sync {
    /// What was asked for.
    fn output(&self, text: &dyn Display);
    /// A result that `--quiet` does without.
    fn result(&self, text: &dyn Display);
    /// A word on the work as it goes.
    fn message(&self, text: &dyn Display);
    fn warning(&self, text: &dyn Display);
    /// An error that does not end the verb.
    fn error(&self, error: &Error);
    /// Shows how far the work is, until `end_progress`.
    fn progress(&self, done: usize, total: usize, unit: &str);
    fn end_progress(&self);
}

impl dyn Output + '_ {
    pub fn plan(&self, study: &Path, plan: &Plan) {
        self.message(&format_args!("{}: {plan}", study.display()));
        for notice in &plan.notices {
            self.warning(notice);
        }
    }

    /// Gives `compute` a callback that shows its plan and its progress.
    pub fn follow<T>(&self, study: &Path, compute: impl FnOnce(&(dyn Fn(Progress<'_>) + Sync)) -> T) -> T {
        let outcome = compute(&|progress| match progress {
            Progress::Planned(plan) => {
                self.plan(study, plan);
                self.progress(0, plan.to_compute, "fits");
            }
            Progress::Advanced { done, total } => self.progress(done, total, "fits"),
        });
        self.end_progress();
        outcome
    }
}
