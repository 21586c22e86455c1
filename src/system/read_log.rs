//! A record of the input files that were opened, and of how each stood at that moment.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use indexmap::IndexMap;

use super::parallel::lock;

#[derive(Debug, Default)]
pub struct ReadLog(Mutex<IndexMap<PathBuf, Option<Stamp>>>);

/// What changes when a file is saved.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    modified: SystemTime,
    bytes: u64,
}

impl Stamp {
    /// `None` if there is no such file.
    pub fn of(path: &Path) -> Option<Self> {
        let about = path.metadata().ok()?;
        Some(Self { modified: about.modified().ok()?, bytes: about.len() })
    }
}

impl ReadLog {
    /// Keeps the first stamp, so that a save between two readings counts as a change.
    pub fn record(&self, path: &Path) {
        lock(&self.0).entry(path.to_owned()).or_insert_with(|| Stamp::of(path));
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        lock(&self.0).keys().cloned().collect()
    }

    /// The first file that was saved, made or removed since it was recorded.
    pub fn first_changed(&self) -> Option<PathBuf> {
        let stamps = lock(&self.0);
        let changed = stamps.iter().find(|(path, stamp)| Stamp::of(path) != **stamp);
        changed.map(|(path, _)| path.clone())
    }
}
