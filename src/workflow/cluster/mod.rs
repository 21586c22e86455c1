//! A run on Slurm: an array of shards, and the report as a job that depends on it.

mod command;
mod outcome;
mod submit;
mod wait;

pub use submit::{Cluster, submit};
