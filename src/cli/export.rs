//! `netstudy export`.

use std::path::PathBuf;

use clap::Args;

use super::options::{OverrideOptions, StoreOption};
use crate::error::Result;
use crate::library::Options;
use crate::text::count;
use crate::workflow::{self, Output};

#[derive(Args)]
#[command(after_help = "Example:\n  netstudy export study.yaml --out replicates.parquet")]
pub struct Export {
    /// A simulation study that has been run
    study: PathBuf,
    /// The Parquet file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    overrides: OverrideOptions,
    #[command(flatten)]
    store: StoreOption,
}

impl Export {
    pub fn perform(self, options: Options, output: &dyn Output) -> Result<()> {
        let options = self.overrides.apply(options);
        let fits = workflow::export(&self.study, &self.store.folder, &self.out, &options)?;

        output.result(&format_args!("Wrote {} to {}.", count(fits, "fit"), self.out.display()));
        Ok(())
    }
}
