//! Submitting the work that the store lacks.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use super::command::local_command;
use super::outcome::{Outcome, Submitted, describe_failure};
use crate::error::{Error, Result};
use crate::library;
use crate::run::slurm::{self, Job, JobId, Resources};
use crate::run::{Plan, Runner};
use crate::system::access::require_inside;
use crate::system::disk::{file_names, write_whole};
use crate::text::count;
use crate::workflow::output::Output;
use crate::workflow::run::{RunRequest, run};
use crate::workflow::studies::runners;

const DEFAULT_TASKS: usize = 32;
/// Holds the id of the array last submitted for this store.
const LAST_ARRAY: &str = "last-array";

/// How a run is to use Slurm.
pub struct Cluster {
    /// The shards to split the work into, if the cluster allows so many.
    pub tasks: Option<usize>,
    pub resources: Resources,
    pub wait: bool,
    pub dry_run: bool,
}

pub fn submit(request: &RunRequest, store: &Path, cluster: Cluster, output: &dyn Output) -> Result<()> {
    let (studies, destinations) = request.prepare()?;

    let most_tasks = slurm::max_tasks(cluster.resources.clusters().as_deref());
    let shards = cluster.tasks.unwrap_or(DEFAULT_TASKS).min(most_tasks);
    if shards == 0 {
        let error = Error::run("this cluster allows no job arrays");
        return Err(error.hint("submit a job for each --shard yourself"));
    }
    let job = Job {
        command: local_command(request, store)?,
        resources: cluster.resources,
        logs: store.join("slurm"),
    };

    let outcome = request.options.enter(|| {
        let runners = runners(&studies, store)?;
        let tasks = tasks_with_work(&runners, shards, output)?;
        if cluster.dry_run {
            show_scripts(&job, &tasks, shards, output);
            return Ok(None);
        }

        prepare_logs(&job.logs)?;
        recall_last_array(&job, &tasks, output);
        let array = submit_array(&job, &tasks, shards, output)?;
        let report = slurm::submit(&job.report(), array.as_ref())?;
        output.result(&format_args!(
            "Submitted the report as job {report}. Logs are in {}.",
            job.logs.display()
        ));
        if !cluster.wait {
            return Ok(None);
        }

        let folders = &destinations.folders;
        let submitted =
            Submitted { job: &job, runners: &runners, folders, array, tasks: &tasks, shards, report };
        submitted.await_outcome(output).map(Some)
    })?;

    match outcome {
        None => {}
        Some(Outcome::Reported(log)) => output.result(&log),
        // With every fit stored, this only summarises, and leaves a report that is right as it is.
        Some(Outcome::ReportUnknown) => run(request, output)?,
    }
    Ok(())
}

fn tasks_with_work(runners: &[Runner], shards: usize, output: &dyn Output) -> Result<Vec<usize>> {
    let mut tasks = BTreeSet::new();
    for runner in runners {
        let plan = Plan::new(runner, None)?;
        output.plan(&runner.study.path, &library::Plan::new(&plan, runner));
        tasks.extend(plan.shards_with_work(&runner.study, shards));
    }
    Ok(tasks.into_iter().collect())
}

fn show_scripts(job: &Job, tasks: &[usize], shards: usize, output: &dyn Output) {
    if !tasks.is_empty() {
        output.output(&job.array(tasks, shards).script);
    }
    output.output(&job.report().script);
    output.message(&"The report's script is submitted with --dependency=afterok on the array.");
}

/// Slurm writes the logs itself, and would follow a link that bears a coming job's name.
fn prepare_logs(folder: &Path) -> Result<()> {
    require_inside(folder)?;
    for name in file_names(folder) {
        require_inside(&folder.join(name))?;
    }
    fs::create_dir_all(folder).map_err(|cause| Error::writing(folder, cause))
}

fn submit_array(job: &Job, tasks: &[usize], shards: usize, output: &dyn Output) -> Result<Option<JobId>> {
    if tasks.is_empty() {
        return Ok(None);
    }

    let array = slurm::submit(&job.array(tasks, shards), None)?;
    output.result(&format_args!("Submitted {} of {shards} as job {array}.", count(tasks.len(), "task")));
    write_whole(&job.logs.join(LAST_ARRAY), array.to_parsable().as_bytes())?;
    Ok(Some(array))
}

/// Names the tasks of the last submission that left work undone, for those who did not wait for it.
fn recall_last_array(job: &Job, tasks: &[usize], output: &dyn Output) {
    let written = fs::read_to_string(job.logs.join(LAST_ARRAY)).unwrap_or_default();
    let Some(array) = JobId::parse(&written) else { return };
    let statuses = slurm::statuses(&array).unwrap_or_default();

    if statuses.values().any(|status| !status.has_ended()) {
        let reason = statuses.values().find_map(|status| status.waiting_reason());
        let reason = reason.map(|reason| format!(" ({reason})")).unwrap_or_default();
        output.warning(&format_args!(
            "job {array} is still in the queue{reason}, so some work may be done twice"
        ));
        return;
    }

    for name in tasks.iter().map(|&task| array.task(task)) {
        if let Some(status) = statuses.get(&name).filter(|status| status.has_failed()) {
            output.message(&format_args!("Last time, {}", describe_failure(job, &name, status)));
        }
    }
}
