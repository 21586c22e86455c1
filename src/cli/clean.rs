//! `netstudy clean`.

use std::path::PathBuf;

use clap::Args;

use super::options::StoreOption;
use crate::error::Result;
use crate::library::Options;
use crate::workflow::{self, Output};

#[derive(Args)]
#[command(after_help = "Example:\n  netstudy clean studies")]
pub struct Clean {
    /// Study files, or folders to search for them. The results of other studies are left alone
    #[arg(required = true, value_name = "STUDY")]
    studies: Vec<PathBuf>,
    #[command(flatten)]
    store: StoreOption,
    /// Keep the results of this seed in place of the study's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Clean {
    pub fn perform(self, mut options: Options, output: &dyn Output) -> Result<()> {
        if let Some(seed) = self.seed {
            options = options.seed(seed);
        }
        workflow::clean(&self.studies, &self.store.folder, &options, output)
    }
}
