//! Seeds, scheduling and the store.

mod batch;
mod code_hash;
mod entry;
mod execute;
mod export;
mod origin;
mod parquet;
mod plain_parquet;
mod plan;
mod programs;
mod replicate;
mod runner;
mod schedule;
pub mod slurm;
mod store;

pub use entry::Entry;
pub use execute::execute;
pub use export::export_replicates;
pub use plan::Plan;
pub use programs::{all_program_files, require_no_program};
pub use runner::Runner;
pub use schedule::Shard;
pub use store::Store;
