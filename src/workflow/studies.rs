//! Reading all the studies that a command names.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::library::{Options, Study};
use crate::run::Runner;
use crate::study::find_studies;
use crate::system::access::require_inside;

/// Reads them all first, so that a mistake in the last does not wait for the others to run.
pub fn read_studies(paths: &[PathBuf], options: &Options) -> Result<Vec<Study>> {
    let files = options.enter_alone(|| {
        paths.iter().try_for_each(|path| require_inside(path))?;
        find_studies(paths)
    })?;

    files.iter().map(|path| Ok(Study::read(path, options)?)).collect()
}

/// The studies with their data, for a verb that works on the store itself.
pub fn runners(studies: &[Study], store: &Path) -> Result<Vec<Runner>> {
    studies.iter().map(|study| Runner::new(study.inner.clone(), store)).collect()
}
