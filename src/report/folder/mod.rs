//! Putting a report on disk: whole or not at all, and never over a file that is not ours.

mod names;
mod occupants;
mod replace;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

pub use names::{WATCH_SCRIPT, is_report_file};

use super::manifest::{MANIFEST, Manifest};
use crate::error::{Error, Result};
use crate::system::access::require_inside;
use crate::system::folder_lock::FolderLock;
use occupants::Occupants;
use replace::Replacement;

/// Each file's bytes, by its path in the report's folder.
pub type Files = BTreeMap<String, Vec<u8>>;

/// `inputs` are the files that the run read.
pub fn write(folder: &Path, files: &Files, mut manifest: Manifest, inputs: &[PathBuf]) -> Result<()> {
    manifest.files = files.keys().cloned().collect();
    let files = Vec::from_iter(files.iter().map(|(name, content)| (name.as_str(), content.as_slice())));

    require_inside(folder)?;
    for name in manifest.files.iter().map(String::as_str).chain([MANIFEST]) {
        require_inside(&folder.join(name))?;
    }

    let is_unchanged = |name: &str, bytes: &[u8]| fs::read(folder.join(name)).is_ok_and(|old| old == bytes);
    if is_unchanged(MANIFEST, manifest.to_json().as_bytes())
        && files.iter().all(|(name, bytes)| is_unchanged(name, bytes))
    {
        return Ok(());
    }

    let _lock = FolderLock::acquire(folder).map_err(|cause| Error::writing(folder, cause))?;
    let occupants = Occupants::read(folder, inputs)?;
    for name in &manifest.files {
        occupants.require_replaceable(name)?;
    }

    let replacement = Replacement {
        files,
        stale: occupants.stale(&manifest.files),
        owns_folder: occupants.are_all_ours(),
        manifest,
    };
    replacement.apply(folder).map_err(|cause| Error::writing(folder, cause))
}
