//! Reading all the studies that a command names.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::library::{Options, Study};
use crate::run::Runner;
use crate::study::{MAX_FILE_BYTES, find_studies};
use crate::system::access::require_inside;

/// In place of a study's path, this stands for standard input.
pub const STANDARD_INPUT: &str = "-";

/// Reads them all first, so that a mistake in the last does not wait for the others to run.
pub fn read_studies(paths: &[PathBuf], options: &Options) -> Result<Vec<Study>> {
    if matches!(paths, [only] if only == Path::new(STANDARD_INPUT)) {
        return Ok(vec![from_standard_input(options)?]);
    }

    let files = options.enter_alone(|| {
        paths.iter().try_for_each(|path| require_inside(path))?;
        find_studies(paths)
    })?;

    files.iter().map(|path| Ok(Study::read(path, options)?)).collect()
}

/// As though it were a file `stdin` in the current folder.
fn from_standard_input(options: &Options) -> Result<Study> {
    let name = Path::new("stdin");

    let mut text = String::new();
    let read = io::stdin().take(MAX_FILE_BYTES as u64 + 1).read_to_string(&mut text);
    if read.map_err(|cause| Error::reading(name, cause))? > MAX_FILE_BYTES {
        return Err(Error::reading(name, format_args!("it is larger than {} MiB", MAX_FILE_BYTES >> 20)));
    }

    Ok(Study::parse(&text, name, options)?)
}

/// The studies with their data, for a verb that works on the store itself.
pub fn runners(studies: &[Study], store: &Path) -> Result<Vec<Runner>> {
    studies.iter().map(|study| Runner::new(study.inner.clone(), store)).collect()
}
