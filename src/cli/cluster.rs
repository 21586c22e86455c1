//! The options of `netstudy run --executor slurm`.

use clap::{Args, ValueEnum};

use super::options::count_up_to;
use crate::error::{self, Error};
use crate::run::slurm::{Resources, check_extra_option};
use crate::workflow::Cluster;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Executor {
    /// On this machine
    Local,
    /// As a Slurm job array, with the report as a job that depends on it
    Slurm,
}

#[derive(Args)]
#[command(next_help_heading = "Slurm")]
pub struct ClusterOptions {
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
    /// The quality of service
    #[arg(long, value_name = "NAME", value_parser = one_word)]
    qos: Option<String>,
    /// The features that a node must have, such as 'intel&avx512'
    #[arg(long, value_name = "FEATURES", value_parser = features)]
    constraint: Option<String>,
    /// The time limit of each task, such as 2:00:00
    #[arg(long, value_parser = one_word)]
    time: Option<String>,
    /// The memory of each task, such as 4G
    #[arg(long, visible_alias = "memory", value_name = "SIZE", value_parser = one_word)]
    mem: Option<String>,
    /// The CPUs, and so the threads, of each task [default: --threads, or 1]
    #[arg(long, visible_alias = "cpus-per-task", value_name = "N", value_parser = count_up_to(1024))]
    cpus: Option<usize>,
    /// Any other option of sbatch, as in --sbatch=--gres=gpu:1; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true, value_parser = sbatch_option)]
    sbatch: Vec<String>,
    /// Wait for the report, showing progress
    #[arg(long)]
    wait: bool,
    /// Print the scripts and submit nothing
    #[arg(long, conflicts_with = "wait")]
    dry_run: bool,
}

impl ClusterOptions {
    /// `None` for a run on this machine.
    pub fn chosen(self, threads: Option<usize>) -> error::Result<Option<Cluster>> {
        if self.executor == Executor::Local {
            // A dry run must never turn into a real one.
            if self.has_any_option() {
                return Err(Error::input("Slurm's options were given without --executor slurm"));
            }
            return Ok(None);
        }

        let resources = Resources {
            partition: self.partition,
            account: self.account,
            qos: self.qos,
            constraint: self.constraint,
            time: self.time,
            memory: self.mem,
            cpus: self.cpus.or(threads).unwrap_or(1),
            extra: self.sbatch,
        };
        Ok(Some(Cluster { tasks: self.tasks, resources, wait: self.wait, dry_run: self.dry_run }))
    }

    fn has_any_option(&self) -> bool {
        let texts = [&self.partition, &self.account, &self.qos, &self.constraint, &self.time, &self.mem];
        let has_text = texts.iter().any(|text| text.is_some()) || !self.sbatch.is_empty();
        has_text || self.tasks.is_some() || self.cpus.is_some() || self.wait || self.dry_run
    }
}

fn one_word(text: &str) -> Result<String, String> {
    word_with(text, "_-.,:@+")
}

fn features(text: &str) -> Result<String, String> {
    word_with(text, "_-.,:@+=&|*[]()!")
}

fn word_with(text: &str, signs: &str) -> Result<String, String> {
    if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || signs.contains(c)) {
        return Ok(text.to_owned());
    }
    let listed = Vec::from_iter(signs.chars().map(String::from)).join(" ");
    Err(format!("use letters, digits and {listed} only"))
}

fn sbatch_option(text: &str) -> Result<String, String> {
    check_extra_option(text).map(|()| text.to_owned())
}
