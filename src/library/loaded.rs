//! A study with its data read and a store to work in.

use std::sync::{Arc, Mutex};

use super::options::Options;
use super::progress::{Plan, Progress};
use crate::error::{Error, Fault, Result};
use crate::models::{Fit, Record};
use crate::run::{self, Runner, Shard};
use crate::study::{Datasets, Study};
use crate::summary;
use crate::system::access::Scratch;
use crate::system::parallel::lock;

pub struct Loaded {
    pub runner: Runner,
    /// Holds the store, if the caller named none.
    _scratch: Option<Scratch>,
}

impl Loaded {
    pub fn new(study: &Arc<Study>, options: &Options) -> Result<Self> {
        if let Some(store) = &options.store {
            return Ok(Self { runner: Runner::new(study.clone(), store)?, _scratch: None });
        }

        let scratch = Scratch::new()?;
        let runner = Runner::new(study.clone(), scratch.path())?;
        Ok(Self { runner, _scratch: Some(scratch) })
    }

    /// Fills the store with what it lacks.
    pub fn compute(&self, shard: Option<Shard>, mut listen: impl FnMut(Progress<'_>) + Send) -> Result<()> {
        let plan = run::Plan::new(&self.runner, shard)?;
        listen(Progress::Planned(&Plan::new(&plan, &self.runner)));

        // One thread at a time counts and tells, so that the counts arrive in order.
        let total = plan.missing();
        let mut done = 0;
        let advance = Mutex::new(move |fits: usize| {
            done += fits;
            listen(Progress::Advanced { done, total });
        });
        run::execute(&self.runner, plan, &|fits| lock(&advance)(fits))
            .map_err(|error| self.with_warnings(error))
    }

    /// No report will show the warnings on the data, and a misreading may be why they cannot be fitted.
    fn with_warnings(&self, error: Error) -> Error {
        let warnings = &self.runner.data.warnings;
        if error.fault() != Fault::Unfit || warnings.is_empty() {
            return error;
        }

        let doubt = format!("the data may have been misread. {}", warnings.join("\n  "));
        let hint = error.given_hint().map_or(doubt.clone(), |hint| format!("{doubt}\n  Or else, {hint}"));
        error.hint(hint)
    }
}

impl summary::Results for Loaded {
    fn study(&self) -> &Study {
        &self.runner.study
    }

    fn data(&self) -> &Datasets {
        &self.runner.data
    }

    fn records(
        &self,
        cell: usize,
        model: usize,
        visit: &mut dyn FnMut(&[Record]) -> Result<()>,
    ) -> Result<()> {
        let replicates = self.runner.study.cells[cell].replicates;
        self.runner.entries[cell][model].records(replicates).try_for_each(|batch| visit(&batch?))
    }

    fn fit(&self, cell: usize, model: usize) -> Result<Fit> {
        self.runner.entries[cell][model].read_fit()
    }
}
