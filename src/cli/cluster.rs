//! `netstudy run --executor slurm`.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::console::Console;
use super::options::count_up_to;
use super::steps::describe_plan;
use crate::error::{Error, Result};
use crate::run::Runner;
use crate::run::slurm::{self, COMPLETED, Job, Resources};
use crate::system::disk::write_whole;
use crate::text::count;

const DEFAULT_TASKS: usize = 32;
/// A controller can be slow to answer for a while without anything being wrong.
const MOST_FAILED_POLLS: usize = 20;
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// Holds the id of the array last submitted for this store.
const LAST_ARRAY: &str = "last-array";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Executor {
    /// On this machine
    Local,
    /// As a Slurm job array, with the report as a job that depends on it
    Slurm,
}

#[derive(Args)]
#[command(next_help_heading = "Slurm")]
pub struct Cluster {
    /// Where to compute
    #[arg(long, value_enum, default_value = "local", conflicts_with = "shard")]
    executor: Executor,
    /// Tasks to split the work into, lowered to the cluster's limit [default: 32]
    #[arg(long, value_name = "N", value_parser = count_up_to(4_000_000))]
    tasks: Option<usize>,
    /// The partition to submit to
    #[arg(long, value_name = "NAME", value_parser = one_word)]
    partition: Option<String>,
    /// The account to charge
    #[arg(long, value_name = "NAME", value_parser = one_word)]
    account: Option<String>,
    /// The time limit of each task, such as 2:00:00
    #[arg(long, value_parser = one_word)]
    time: Option<String>,
    /// The memory of each task, such as 4G
    #[arg(long, visible_alias = "memory", value_name = "SIZE", value_parser = one_word)]
    mem: Option<String>,
    /// The CPUs, and so the threads, of each task [default: --threads, or 1]
    #[arg(long, visible_alias = "cpus-per-task", value_name = "N", value_parser = count_up_to(1024))]
    cpus: Option<usize>,
    /// Wait for the report, showing progress
    #[arg(long)]
    wait: bool,
    /// Print the scripts and submit nothing
    #[arg(long, conflicts_with = "wait")]
    dry_run: bool,
}

fn one_word(text: &str) -> std::result::Result<String, &'static str> {
    let plain = !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-.,:@+".contains(c));
    if plain { Ok(text.to_owned()) } else { Err("use letters, digits and _ - . , : @ + only") }
}

impl Cluster {
    /// Refuses Slurm's options without Slurm: a dry run must never turn into a real one.
    pub fn is_chosen(&self) -> Result<bool> {
        let texts = [&self.partition, &self.account, &self.time, &self.mem];
        let any_option = self.wait
            || self.dry_run
            || self.tasks.or(self.cpus).is_some()
            || texts.iter().any(|text| text.is_some());
        if any_option && self.executor == Executor::Local {
            return Err(Error::input("Slurm's options were given without --executor slurm"));
        }
        Ok(self.executor == Executor::Slurm)
    }

    /// `command` is the same run on one machine.
    pub fn submit(
        &self,
        runners: &[Runner],
        command: Vec<String>,
        store: &Path,
        threads: Option<usize>,
        console: &Console,
    ) -> Result<()> {
        let Self { partition, account, time, mem, .. } = self;
        let cpus = self.cpus.or(threads).unwrap_or(1);
        let resources = Resources {
            partition: partition.clone(),
            account: account.clone(),
            time: time.clone(),
            memory: mem.clone(),
            cpus,
        };
        let job = Job { command, resources, logs: store.join("slurm") };
        let shards = self.tasks.unwrap_or(DEFAULT_TASKS).min(slurm::max_tasks());
        if shards == 0 {
            return Err(Error::run("this cluster allows no job arrays")
                .hint("submit a job for each --shard yourself"));
        }
        let mut tasks = BTreeSet::new();
        for runner in runners {
            let plan = runner.plan(None)?;
            console.message(format_args!("{}: {}", runner.study.path.display(), describe_plan(&plan)));
            tasks.extend(runner.shards_with_work(&plan, shards));
        }
        let tasks = Vec::from_iter(tasks);
        let array_script = (!tasks.is_empty()).then(|| job.array_script(&tasks, shards));
        if self.dry_run {
            array_script.iter().for_each(|script| console.output(script));
            console.output(job.report_script());
            console.message("The report's script is submitted with --dependency=afterok on the array.");
            return Ok(());
        }
        recall_last_array(&job, &tasks, console);
        std::fs::create_dir_all(&job.logs).map_err(|cause| Error::writing(&job.logs, cause))?;
        let array = array_script.map(|script| slurm::submit(&script, None)).transpose()?;
        if let Some(array) = &array {
            console
                .result(format_args!("Submitted {} of {shards} as job {array}.", count(tasks.len(), "task")));
            write_whole(&job.logs.join(LAST_ARRAY), array.as_bytes())?;
        }
        let report = slurm::submit(&job.report_script(), array.as_deref())?;
        console.result(format_args!(
            "Submitted the report as job {report}. Logs are in {}.",
            job.logs.display()
        ));
        if !self.wait {
            return Ok(());
        }
        if let Some(array) = &array {
            await_success(
                &job,
                array,
                &Vec::from_iter(tasks.iter().map(|task| format!("{array}_{task}"))),
                console,
            )?;
        }
        await_success(&job, &report, std::slice::from_ref(&report), console)?;
        console.result(std::fs::read_to_string(job.log(&report)).unwrap_or_default().trim_end());
        Ok(())
    }
}

/// Names the tasks of the last submission that left work undone, for those who did not wait for it.
fn recall_last_array(job: &Job, tasks: &[usize], console: &Console) {
    let Ok(array) = std::fs::read_to_string(job.logs.join(LAST_ARRAY)) else { return };
    let states = slurm::states(&array).unwrap_or_default();
    if states.values().any(|state| !slurm::has_ended(state)) {
        console.message(format_args!(
            "warning: job {array} is still in the queue, so some work may be done twice"
        ));
        return;
    }
    for task in tasks.iter().map(|task| format!("{array}_{task}")) {
        if let Some(state) = states.get(&task).filter(|state| *state != COMPLETED) {
            console.message(format_args!("Last time, {}", failure(job, &task, Some(state))));
        }
    }
}

fn failure(job: &Job, task: &str, state: Option<&String>) -> String {
    let log = job.log(task);
    let log = if log.exists() {
        format!("its log is {}", log.display())
    } else {
        "it never started, so it has no log".to_owned()
    };
    format!("job {task} ended as {}; {log}", state.map_or("unknown to Slurm", String::as_str))
}

/// Waits until none of a job's `parts` is in the queue, and names those that did not complete.
fn await_success(job: &Job, id: &str, parts: &[String], console: &Console) -> Result<()> {
    let bar = console.progress(parts.len(), "jobs");
    let mut seen: HashMap<String, String> = HashMap::new();
    let (mut pause, mut failed_polls) = (Duration::from_millis(500), 0);
    loop {
        match slurm::states(id) {
            Ok(states) => {
                let active = states.values().filter(|state| !slurm::has_ended(state)).count();
                bar.set_position(parts.len().saturating_sub(active) as u64);
                seen.extend(states);
                failed_polls = 0;
                if active == 0 {
                    break;
                }
            }
            Err(error) if failed_polls == MOST_FAILED_POLLS => {
                return Err(error.hint("the jobs go on without this command"));
            }
            Err(_) => failed_polls += 1,
        }
        std::thread::sleep(pause);
        pause = pause.mul_f64(1.1).min(LONGEST_PAUSE);
    }
    bar.finish_and_clear();
    let failed = parts.iter().filter(|part| seen.get(*part).is_none_or(|state| state != COMPLETED));
    let failures: Vec<String> = failed
        .map(|part| failure(job, part, seen.get(part).filter(|state| slurm::has_ended(state))))
        .collect();
    if failures.is_empty() {
        return Ok(());
    }
    Err(Error::run(format!("no report was written:\n{}", failures.join("\n")))
        .hint("finished work is kept; submit again to do the rest"))
}
