//! `netstudy clean`.

use std::path::PathBuf;

use clap::Args;
use indexmap::IndexMap;

use super::console::Console;
use super::options::OverrideOptions;
use super::steps::read_studies;
use crate::error::Result;
use crate::run::{Entry, Runner, Store};
use crate::text::count;

#[derive(Args)]
#[command(after_help = "Example:\n  netstudy clean studies")]
pub struct Clean {
    /// Study files, or folders to search for them. The results of other studies are left alone
    #[arg(required = true, value_name = "STUDY")]
    studies: Vec<PathBuf>,
    /// Where results are kept between runs
    #[arg(long, value_name = "DIR", default_value = ".netstudy")]
    store: PathBuf,
    /// Keep the results of this seed in place of the study's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl Clean {
    pub fn perform(self, console: &Console) -> Result<()> {
        let overrides = OverrideOptions { seed: self.seed, ..OverrideOptions::default() }.overrides();
        let studies = read_studies(&self.studies, &overrides)?;
        let runners =
            studies.into_iter().map(|study| Runner::new(study, &self.store)).collect::<Result<Vec<_>>>()?;
        // Studies of the same name share a folder.
        let mut current: IndexMap<&Store, Vec<&Entry>> = IndexMap::new();
        runners.iter().for_each(|runner| current.entry(runner.store()).or_default().extend(runner.entries()));
        for (store, entries) in current {
            console.result(format_args!(
                "{}: removed {}",
                store.folder().display(),
                count(store.clean(&entries)?, "stale result")
            ));
        }
        Ok(())
    }
}
