//! Whether submitted jobs did their work. The store and the reports decide, since Slurm forgets jobs.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::wait::{Endings, await_end};
use crate::error::{Error, Result};
use crate::report::Manifest;
use crate::run::slurm::{Job, JobId, Status};
use crate::run::{Plan, Runner};
use crate::system::access::require_inside;
use crate::text::count;
use crate::workflow::output::Output;

/// What another node wrote may take a moment to show on a network file system.
const LOOKS: usize = 3;
const BETWEEN_LOOKS: Duration = Duration::from_secs(1);

/// The jobs of one run, as they were submitted.
pub struct Submitted<'a> {
    pub job: &'a Job,
    pub runners: &'a [Runner],
    /// The folder of each runner's report.
    pub folders: &'a [PathBuf],
    /// `None` if the store held everything.
    pub array: Option<JobId>,
    /// The array's tasks, among `shards`.
    pub tasks: &'a [usize],
    pub shards: usize,
    pub report: JobId,
}

pub enum Outcome {
    /// With what the report's job printed.
    Reported(String),
    /// The store is complete, but Slurm forgot the report's job before it was seen to end.
    ReportUnknown,
}

impl Submitted<'_> {
    pub fn await_outcome(&self, output: &dyn Output) -> Result<Outcome> {
        let mut task_endings = Endings::new();
        if let Some(array) = &self.array {
            task_endings = await_end(self.job, array, self.tasks.len(), output)?;
            self.require_no_failure(&task_endings)?;
        }

        let name = self.report.to_string();
        let report_ending = await_end(self.job, &self.report, 1, output)?.remove(&name);
        retry(|| self.require_complete_store(&task_endings))?;

        let Some(ending) = report_ending else { return Ok(Outcome::ReportUnknown) };
        let log = read_log(&self.job.log(&name));
        if ending.has_failed() {
            let cause = format!("the report's {}\n{log}", describe_failure(self.job, &name, &ending));
            return Err(Error::run(cause.trim_end()).hint("finished work is kept"));
        }

        retry(|| self.require_reports())?;
        Ok(Outcome::Reported(log))
    }

    /// After a task has failed, Slurm will not run the report.
    fn require_no_failure(&self, endings: &Endings) -> Result<()> {
        let failed = endings.iter().filter(|(_, status)| status.has_failed());
        let lines = Vec::from_iter(failed.map(|(name, status)| describe_failure(self.job, name, status)));
        if lines.is_empty() { Ok(()) } else { Err(unfinished(&lines)) }
    }

    fn require_complete_store(&self, task_endings: &Endings) -> Result<()> {
        let mut missing = 0;
        let mut unfinished_tasks = BTreeSet::new();
        for runner in self.runners {
            refresh_listings(runner.store.folder());
            let plan = Plan::new(runner, None)?;
            missing += plan.missing();
            unfinished_tasks.extend(plan.shards_with_work(&runner.study, self.shards));
        }
        if missing == 0 {
            return Ok(());
        }

        let names = self.array.iter().flat_map(|array| unfinished_tasks.iter().map(|&task| array.task(task)));
        let forgotten = names.filter(|name| !task_endings.contains_key(name));
        let describe = |name: String| {
            format!(
                "job {name} left work undone, and Slurm has forgotten why; {}",
                log_remark(self.job, &name)
            )
        };
        let lines = Vec::from_iter(forgotten.map(describe));
        if !lines.is_empty() {
            return Err(unfinished(&lines));
        }

        let cause =
            format!("Slurm says that the tasks completed, but the store lacks {}", count(missing, "fit"));
        Err(Error::run(cause).hint(UNSEEN_HINT))
    }

    fn require_reports(&self) -> Result<()> {
        for (runner, folder) in self.runners.iter().zip(self.folders) {
            refresh_listings(folder);
            let wanted = Manifest::new(&runner.study, &runner.inputs);
            let departures =
                Manifest::read(folder).map(|kept| kept.departures_from(&wanted, &runner.study.path, folder));

            if !departures.is_ok_and(|departures| departures.is_empty()) {
                let cause =
                    format!("Slurm says that job {} completed, but its report is not here", self.report);
                return Err(Error::run(cause).hint(UNSEEN_HINT).in_file(folder));
            }
        }
        Ok(())
    }
}

const UNSEEN_HINT: &str =
    "the nodes must share this folder, and the study must not change while its jobs wait";

fn unfinished(lines: &[String]) -> Error {
    Error::run(format!("no report was written:\n{}", lines.join("\n")))
        .hint("finished work is kept; submit again to do the rest")
}

pub fn describe_failure(job: &Job, name: &str, status: &Status) -> String {
    format!("job {name} ended as {}; {}", status.state, log_remark(job, name))
}

fn log_remark(job: &Job, name: &str) -> String {
    let log = job.log(name);
    if log.exists() {
        format!("its log is {}", log.display())
    } else {
        "it never started, so it has no log".to_owned()
    }
}

fn read_log(path: &Path) -> String {
    let bytes = require_inside(path).ok().and_then(|()| fs::read(path).ok()).unwrap_or_default();
    String::from_utf8_lossy(&bytes).trim_end().to_owned()
}

/// An NFS client remembers that a name was absent until the folder above it is opened again.
fn refresh_listings(folder: &Path) {
    let folder = Path::new(".").join(folder);
    for ancestor in Vec::from_iter(folder.ancestors()).into_iter().rev() {
        let _ = fs::read_dir(ancestor);
    }
}

fn retry(look: impl Fn() -> Result<()>) -> Result<()> {
    for _ in 1..LOOKS {
        if look().is_ok() {
            return Ok(());
        }
        std::thread::sleep(BETWEEN_LOOKS);
    }
    look()
}
