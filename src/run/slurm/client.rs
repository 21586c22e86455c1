//! Calling `sbatch`, `squeue` and `scontrol`.

use std::collections::BTreeMap;
use std::io::Write;
use std::process::{Command, Stdio};

use super::job::Submission;
use super::state::{JobId, Status};
use crate::error::{Error, Result};

/// Slurm's default `MaxArraySize` is 1001, and indices must lie below it.
const DEFAULT_MAX_TASKS: usize = 1000;

/// These would make the report an array, keep `sbatch` from returning, or take errors out of the log.
const DISRUPTIVE_VARIABLES: [&str; 3] = ["SBATCH_ARRAY_INX", "SBATCH_WAIT", "SBATCH_ERROR"];
/// These conflict with `--mem`, and are not overridden by it.
const MEMORY_VARIABLES: [&str; 2] = ["SBATCH_MEM_PER_CPU", "SBATCH_MEM_PER_GPU"];

/// With `after`, the job runs only if all of that one succeeded.
pub fn submit(submission: &Submission, after: Option<&JobId>) -> Result<JobId> {
    let mut sbatch = Command::new("sbatch");
    sbatch.arg("--parsable");

    // SBATCH_* variables override a script's directives, and only arguments override them: see sbatch(1).
    sbatch.args(&submission.options);
    for variable in DISRUPTIVE_VARIABLES {
        sbatch.env_remove(variable);
    }
    if submission.options.iter().any(|option| option.starts_with("--mem=")) {
        for variable in MEMORY_VARIABLES {
            sbatch.env_remove(variable);
        }
    }

    if let Some(earlier) = after {
        sbatch.args(earlier.cluster_option());
        sbatch.arg(format!("--dependency=afterok:{earlier}"));
        sbatch.arg("--kill-on-invalid-dep=yes");
    }

    // A site's own wrapper may print lines around the id.
    let answer = call(sbatch, &submission.script)?;
    let id = answer.lines().rev().find_map(JobId::parse);
    id.ok_or_else(|| Error::run(format!("`sbatch` gave no job id: {answer}")))
}

/// The status of a job, or of each task `ID_INDEX` of an array. Slurm forgets those that ended a while ago.
pub fn statuses(job: &JobId) -> Result<BTreeMap<String, Status>> {
    let mut squeue = Command::new("squeue");
    squeue.args(["--noheader", "--array", "--all", "--states=all", "--format=%i %T %r"]);
    squeue.arg(format!("--jobs={job}"));
    squeue.args(job.cluster_option());

    // A user's standing filters, such as SQUEUE_PARTITION, would hide the job.
    for (variable, _) in std::env::vars_os() {
        if variable.to_string_lossy().starts_with("SQUEUE_") {
            squeue.env_remove(variable);
        }
    }

    let listing = match call(squeue, "") {
        Err(error) if error.cause().contains("Invalid job id") => String::new(),
        listing => listing?,
    };
    Ok(listing.lines().filter_map(parse_status).collect())
}

/// `None` for a heading, such as `CLUSTER: name`.
fn parse_status(line: &str) -> Option<(String, Status)> {
    let mut fields = line.trim().splitn(3, ' ');
    let name = fields.next().filter(|name| name.starts_with(|c: char| c.is_ascii_digit()))?;
    let state = fields.next()?.to_owned();
    let reason = fields.next().unwrap_or_default().to_owned();
    Some((name.to_owned(), Status { state, reason }))
}

/// The most tasks, numbered from 1, that an array may have on any of these clusters, or else on this one.
pub fn max_tasks(clusters: Option<&str>) -> usize {
    let limit_of = |cluster: Option<&str>| {
        let mut scontrol = Command::new("scontrol");
        scontrol.args(cluster.map(|name| format!("--clusters={name}")));
        scontrol.args(["show", "config"]);
        max_tasks_in(&call(scontrol, "").unwrap_or_default())
    };

    let named = clusters.and_then(|names| names.split(',').map(|name| limit_of(Some(name))).min());
    named.unwrap_or_else(|| limit_of(None))
}

fn max_tasks_in(configuration: &str) -> usize {
    let number_after = |key: &str| {
        let rest = configuration.split_once(key)?.1.trim_start_matches([' ', '=']);
        rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()
    };

    let by_index = number_after("MaxArraySize").map_or(DEFAULT_MAX_TASKS, |size| size.saturating_sub(1));
    let by_count = number_after("max_array_tasks").unwrap_or(usize::MAX);
    by_index.min(by_count)
}

/// A Slurm command's standard output.
fn call(mut command: Command, input: &str) -> Result<String> {
    let program = command.get_program().to_string_lossy().into_owned();
    let unavailable = |cause: std::io::Error| {
        Error::run(format!("cannot run `{program}`: {cause}"))
            .hint("submit from a login node, or see the scripts with --dry-run")
    };

    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().map_err(unavailable)?;
    if let Some(mut stdin) = child.stdin.take() {
        // A command that refuses its arguments reads nothing, and its own message is the better one.
        let _ = stdin.write_all(input.as_bytes());
    }
    let output = child.wait_with_output().map_err(unavailable)?;

    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr);
        return Err(Error::run(format!("`{program}` failed: {}", message.trim())));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_array_limit_is_the_lower_of_two_settings() {
        assert_eq!(max_tasks_in(""), 1000);
        assert_eq!(max_tasks_in("MaxArraySize            = 101\nMaxJobCount = 5"), 100);
        assert_eq!(
            max_tasks_in("MaxArraySize = 5001\nSchedulerParameters = bf_continue,max_array_tasks=64"),
            64
        );
    }
}
