//! `netstudy replay`.

use std::path::PathBuf;

use clap::Args;

use super::options::{OverrideOptions, count_up_to};
use crate::error::Result;
use crate::library::Options;
use crate::study::MAX_REPLICATES;
use crate::workflow::{self, Output};

const EXAMPLE: &str = "\
Example:
  netstudy replay study.yaml --where n=500 --replicate 17 --out odd && netstudy run odd";

#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub struct Replay {
    /// A simulation study
    study: PathBuf,
    /// The replicate, counted from 1
    #[arg(long, value_name = "R", value_parser = count_up_to(MAX_REPLICATES))]
    replicate: usize,
    /// The folder for the data and for study.yaml
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    overrides: OverrideOptions,
    /// Let a process of `kind: external` run its command
    #[arg(long)]
    allow_external: bool,
}

impl Replay {
    pub fn perform(self, options: Options, output: &dyn Output) -> Result<()> {
        let options = self.overrides.apply(options).allow_external(self.allow_external);
        let study = workflow::replay(&self.study, self.replicate, &self.out, &options)?;

        output.result(&format_args!("Refit it with: netstudy run {}", study.display()));
        Ok(())
    }
}
