//! Talking to Slurm: its limits, submitting scripts, and the states of jobs.

mod client;
mod job;
mod state;

pub use client::{max_tasks, statuses, submit};
pub use job::{Job, Resources, check_extra_option};
pub use state::{JobId, Status};
