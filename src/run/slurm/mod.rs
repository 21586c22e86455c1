//! Talking to Slurm: its limits, submitting scripts, and the states of jobs.

mod script;

use std::collections::HashMap;
use std::io::Write;
use std::process::{Command, Stdio};

pub use script::{Job, Resources};

use crate::error::{Error, Result};

/// Slurm's default `MaxArraySize` is 1001, and indices must lie below it.
const DEFAULT_MAX_TASKS: usize = 1000;

/// The states from which a job does not go on, from the JOB STATE CODES of squeue(1).
const ENDED: [&str; 11] = [
    "BOOT_FAIL",
    "CANCELLED",
    COMPLETED,
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "REVOKED",
    "SPECIAL_EXIT",
    "TIMEOUT",
];
pub const COMPLETED: &str = "COMPLETED";

pub fn has_ended(state: &str) -> bool {
    ENDED.contains(&state)
}

/// A Slurm command's standard output.
fn call(program: &str, arguments: &[&str], input: &str) -> Result<String> {
    let run = || {
        let mut child = Command::new(program)
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        // A command that refuses its arguments reads nothing, and its own message is the better one.
        let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input.as_bytes()));
        child.wait_with_output()
    };
    let output = run().map_err(|cause| {
        Error::run(format!("cannot run `{program}`: {cause}"))
            .hint("submit from a login node, or see the scripts with --dry-run")
    })?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    Err(Error::run(format!("`{program}` failed: {}", String::from_utf8_lossy(&output.stderr).trim())))
}

/// The most tasks, numbered from 1, that this cluster allows in an array.
pub fn max_tasks() -> usize {
    max_tasks_in(&call("scontrol", &["show", "config"], "").unwrap_or_default())
}

fn max_tasks_in(configuration: &str) -> usize {
    let number_after = |key: &str| {
        let rest = configuration.split_once(key)?.1.trim_start_matches([' ', '=']);
        rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    let by_index = number_after("MaxArraySize").map_or(DEFAULT_MAX_TASKS, |size| size.saturating_sub(1));
    by_index.min(number_after("max_array_tasks").unwrap_or(usize::MAX))
}

/// Returns the job's id. With `after`, the job runs only if all of that one succeeded.
pub fn submit(script: &str, after: Option<&str>) -> Result<String> {
    let dependency = after.map(|job| format!("--dependency=afterok:{job}"));
    let dependent = dependency.iter().flat_map(|dependency| [dependency, "--kill-on-invalid-dep=yes"]);
    let answer = call("sbatch", &Vec::from_iter(["--parsable"].into_iter().chain(dependent)), script)?;
    // `ID` or `ID;CLUSTER`, after whatever the site's own wrapper prints.
    let id = answer
        .lines()
        .last()
        .and_then(|line| line.trim().split(';').next())
        .filter(|id| id.parse::<u64>().is_ok());
    id.map(str::to_owned).ok_or_else(|| Error::run(format!("`sbatch` gave no job id: {answer}")))
}

/// The state of a job, or of each task `ID_INDEX` of an array. Slurm forgets those that ended long ago.
pub fn states(job: &str) -> Result<HashMap<String, String>> {
    let listing = match call(
        "squeue",
        &["--noheader", "--array", "--states=all", "--format=%i %T", &format!("--jobs={job}")],
        "",
    ) {
        Err(error) if error.cause().contains("Invalid job id") => String::new(),
        listing => listing?,
    };
    Ok(listing
        .lines()
        .filter_map(|line| line.trim().split_once(' '))
        .map(|(id, state)| (id.to_owned(), state.to_owned()))
        .collect())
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
