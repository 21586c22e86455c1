//! Statistical studies of influence in networks, from a YAML file to a report.
//!
//! The interface is the command line and the study file, which the README describes. A Rust
//! program reaches both through [`run`].

mod cli;
mod data;
mod error;
mod expression;
mod formula;
mod models;
mod network;
mod numeric;
mod report;
mod run;
mod study;
mod summary;
mod system;
#[cfg(test)]
mod testing;
mod text;
mod yaml;

use std::ffi::OsString;
use std::process::ExitCode;

/// Runs one command line, the program's name first, and returns its exit status.
///
/// ```no_run
/// let status = netstudy::run(["netstudy", "run", "studies/snir/table5.yaml"]);
/// ```
pub fn run<I: IntoIterator<Item: Into<OsString>>>(arguments: I) -> ExitCode {
    cli::main(arguments.into_iter().map(Into::into).collect())
}
