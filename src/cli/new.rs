//! `netstudy new`.

use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;

use crate::error::Result;
use crate::library::Options;
use crate::text::examples;
use crate::workflow::{Output, starter_kinds, write_starter};

#[derive(Args)]
#[command(after_help = "Example:\n  netstudy new sar demo && netstudy run demo")]
pub struct New {
    /// The model that the study fits, or `simulation` for a simulation study
    #[arg(value_parser = PossibleValuesParser::new(starter_kinds()))]
    kind: String,
    /// The folder for study.yaml and its simulated data
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl New {
    pub fn perform(self, options: Options, output: &dyn Output) -> Result<()> {
        let written = write_starter(&self.kind, &self.folder, &options)?;

        let study = written.study.display();
        let data = examples(&written.data_files, written.data_files.len());
        let leave = if written.runs_a_program { " --allow-external" } else { "" };
        let with_data = if data.is_empty() { data } else { format!(", with simulated data in {data}") };
        output.result(&format_args!("Wrote {study}{with_data}."));
        output.result(&format_args!("Run it with: netstudy run {study}{leave}"));
        Ok(())
    }
}
