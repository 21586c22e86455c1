//! Statistical studies of influence in networks, from a YAML file to a report.
//!
//! A [`Study`] is read from a file or from text, and running it gives its [`Results`], as values or
//! as a report. [`run`] is the whole command line, which is built on the same interface.
//!
//! ```
//! use netstudy::{Format, Options, Study};
//!
//! let text = "
//! data: {table: data/columbus/nodes.csv, network: data/columbus/edges.csv}
//! models: [{kind: sar, formula: CRIME ~ INC + HOVAL}]
//! ";
//! let study = Study::parse(text, "crime.yaml", &Options::new())?;
//! let results = study.run(|_progress| {})?;
//!
//! let fit = &results.fits()?[0];
//! let rho = fit.term("rho").expect("a SAR model has this term");
//! assert!((rho.estimate - 0.404).abs() < 0.001);
//!
//! let folder = tempfile::tempdir()?;
//! let report = results.write_report(folder.path(), &[Format::Html])?;
//! assert!(report.path.ends_with("report.md"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![deny(missing_docs)]

mod cli;
mod data;
mod error;
mod expression;
mod formula;
mod library;
mod models;
mod network;
mod numeric;
mod report;
mod run;
mod simulate;
mod study;
mod summary;
mod system;
#[cfg(test)]
mod testing;
mod text;
mod workflow;
mod yaml;

use std::ffi::OsString;
use std::process::ExitCode;

pub use library::{
    Cell, Check, Comparison, Error, ErrorKind, Fit, Labels, Measure, NodeValues, Options, PerNode, Plan,
    Progress, Report, Results, Study, Term, TimeEstimate, Verdict, Warning,
};
pub use report::Format;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct ManualExamples;

/// Runs one command line, the program's name first, and returns its exit status.
///
/// ```no_run
/// let status = netstudy::run(["netstudy", "run", "studies/snir/table5.yaml"]);
/// ```
pub fn run<I: IntoIterator<Item: Into<OsString>>>(arguments: I) -> ExitCode {
    cli::main(arguments.into_iter().map(Into::into).collect())
}
