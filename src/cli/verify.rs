//! `netstudy verify`.

use std::path::PathBuf;

use clap::Args;

use super::options::{MachineOptions, OverrideOptions};
use crate::error::Result;
use crate::library::Options;
use crate::workflow::{self, Output, VerifyRequest};

const EXAMPLES: &str = "\
Examples:
  netstudy verify studies/snir                   recompute, and compare with reports/snir
  netstudy verify studies --inputs-only          in a moment: is any report older than its study?
  netstudy verify study.yaml --out report

Exit status: 0 if every report is as a rerun makes it, and 1 if one is not. No report is changed.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Verify {
    /// Study files, or folders to search for them
    #[arg(required = true, value_name = "STUDY")]
    studies: Vec<PathBuf>,
    /// Where the reports are, as it was given to `run` [default: reports]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Fit nothing: check only that each report was made from its study and data as they stand
    #[arg(long)]
    inputs_only: bool,
    #[command(flatten)]
    overrides: OverrideOptions,
    /// Use and keep stored results here [default: compute everything afresh]
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    #[command(flatten)]
    machine: MachineOptions,
}

impl Verify {
    /// Returns whether every report holds.
    pub fn perform(self, options: Options, output: &dyn Output) -> Result<bool> {
        let options = self.overrides.apply(options);
        let mut options = self.machine.apply(options);
        if let Some(store) = self.store {
            options = options.store(store);
        }

        let request =
            VerifyRequest { studies: self.studies, out: self.out, inputs_only: self.inputs_only, options };
        workflow::verify(&request, output)
    }
}
