//! Removing stored results that studies no longer use.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use super::output::Output;
use super::studies::{read_studies, runners};
use crate::error::Result;
use crate::library::Options;
use crate::run::{Entry, Store};
use crate::text::count;

pub fn clean(paths: &[PathBuf], store: &Path, options: &Options, output: &dyn Output) -> Result<()> {
    let studies = read_studies(paths, options)?;

    options.enter(|| {
        let runners = runners(&studies, store)?;

        // Studies of the same name share a folder.
        let mut current: IndexMap<&Store, Vec<&Entry>> = IndexMap::new();
        for runner in &runners {
            current.entry(&runner.store).or_default().extend(runner.entries.iter().flatten());
        }

        for (store, entries) in current {
            let removed = count(store.clean(&entries)?, "stale result");
            output.result(&format_args!("{}: removed {removed}", store.folder().display()));
        }
        Ok(())
    })
}
