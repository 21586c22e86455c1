//! Following a job until it has left the queue.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::run::slurm::{self, Job, JobId, Status};
use crate::workflow::output::Output;

/// A controller can be slow to answer for a while without anything being wrong.
const MOST_FAILED_POLLS: usize = 20;
const FIRST_PAUSE: Duration = Duration::from_millis(500);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// By default the scheduler looks at every job at least once a minute.
const SCHEDULING_TIME: Duration = Duration::from_secs(90);

/// How each part of a job ended, by its name. A part that Slurm forgot between two polls is absent.
pub type Endings = BTreeMap<String, Status>;

/// `parts` is the number of an array's tasks, or 1.
pub fn await_end(job: &Job, id: &JobId, parts: usize, output: &dyn Output) -> Result<Endings> {
    let endings = poll_until_ended(job, id, parts, output);
    output.end_progress();
    endings
}

fn poll_until_ended(job: &Job, id: &JobId, parts: usize, output: &dyn Output) -> Result<Endings> {
    let start = Instant::now();
    let mut latest = Endings::new();
    let mut told_reasons = BTreeSet::new();
    let mut failed_polls = 0;
    let mut pause = FIRST_PAUSE;

    loop {
        match slurm::statuses(id) {
            Ok(statuses) => {
                failed_polls = 0;
                latest.extend(statuses.clone());

                let active = Vec::from_iter(statuses.values().filter(|status| !status.has_ended()));
                if active.is_empty() {
                    latest.retain(|_, status| status.has_ended());
                    return Ok(latest);
                }

                require_possible(job, id, &active, start.elapsed())?;
                for reason in active.iter().filter_map(|status| status.waiting_reason()) {
                    if told_reasons.insert(reason.to_owned()) {
                        output.message(&format_args!("Job {id} is waiting. Slurm's reason: {reason}"));
                    }
                }
                output.progress(parts.saturating_sub(active.len()), parts, "jobs");
            }
            Err(error) if failed_polls == MOST_FAILED_POLLS => {
                return Err(error.hint("the jobs go on without this command"));
            }
            Err(_) => failed_polls += 1,
        }

        std::thread::sleep(pause);
        pause = pause.mul_f64(1.1).min(LONGEST_PAUSE);
    }
}

/// Gives up on a job that would stay in the queue for ever.
fn require_possible(job: &Job, id: &JobId, active: &[&Status], waited: Duration) -> Result<()> {
    // The scheduler gives its reason for an array's first tasks, and may not have come to the rest.
    let none_runs = active.iter().all(|status| status.state == "PENDING");
    let is_settled = |status: &Status| !status.has_provisional_reason() || waited > SCHEDULING_TIME;
    let stuck = active.iter().find(|status| status.can_never_start() && is_settled(status));
    let Some(stuck) = stuck.filter(|_| none_runs && !job.resources.has_several_partitions()) else {
        return Ok(());
    };

    let cluster = id.cluster_option().map(|option| option + " ").unwrap_or_default();
    Err(Error::run(format!("job {id} can never start as it is. Slurm's reason: {}", stuck.reason)).hint(
        format!("it is still in the queue: `scancel {cluster}{id}`, then submit again within the limit"),
    ))
}
