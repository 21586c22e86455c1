//! What each verb of the command line does, built on the library: many studies at once, trees of reports,
//! the cluster and the store's upkeep.

mod clean;
mod cluster;
mod destinations;
mod export;
mod output;
mod replay;
mod review;
mod run;
mod starter;
mod studies;
mod verify;
mod watch;

pub use clean::clean;
pub use cluster::{Cluster, submit};
pub use export::export;
pub use output::Output;
pub use replay::replay;
pub use review::diff;
pub use run::{RunRequest, run, run_shard};
pub use starter::{starter_kinds, write_starter};
pub use studies::{STANDARD_INPUT, read_studies};
pub use verify::{VerifyRequest, verify};
pub use watch::watch;
