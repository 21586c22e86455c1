//! A study's folder in the store. Files appear whole by renaming and are never changed, so
//! processes can share a store without locks, on a network file system too.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::entry::Entry;
use crate::error::{Error, Result};
use crate::study::store_name;
use crate::system::access::require_inside;
use crate::system::disk::file_names;

/// The layout's version, which is also its folder.
const FORMAT: &str = "v1";

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Store {
    folder: PathBuf,
}

impl Store {
    pub fn of_study(root: &Path, study: &Path) -> Self {
        Self { folder: root.join(FORMAT).join(store_name(study)) }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn entry_names(&self) -> BTreeSet<String> {
        file_names(&self.folder).into_iter().filter(|name| Entry::is_name(name)).collect()
    }

    /// Removes every entry but the `current` ones, and returns how many there were.
    pub fn clean(&self, current: &[&Entry]) -> Result<usize> {
        let mut stale = self.entry_names();
        for entry in current {
            stale.remove(entry.name());
            entry.tidy()?;
        }

        for name in &stale {
            let folder = self.folder.join(name);
            require_inside(&folder)?;
            fs::remove_dir_all(&folder).map_err(|cause| Error::writing(&folder, cause))?;
        }
        Ok(stale.len())
    }
}
