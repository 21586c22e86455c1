//! A record of the input files that were opened, and of how each stood at that moment.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use indexmap::IndexMap;

use super::parallel::lock;

/// An outside program's command may name its own log, which changes with every run.
const LOG_EXTENSIONS: [&str; 3] = ["log", "out", "err"];

#[derive(Debug, Default)]
pub struct ReadLog(Mutex<IndexMap<PathBuf, Option<Stamp>>>);

/// What changes when a file is saved.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Stamp {
    modified: SystemTime,
    bytes: u64,
}

impl Stamp {
    /// `None` if there is no such file.
    fn of(path: &Path) -> Option<Self> {
        let about = path.metadata().ok()?;
        Some(Self { modified: about.modified().ok()?, bytes: about.len() })
    }
}

impl ReadLog {
    /// Keeps the first stamp, so that a save between two readings counts as a change.
    pub fn record(&self, path: &Path) {
        let is_log =
            path.extension().is_some_and(|extension| LOG_EXTENSIONS.iter().any(|log| extension == *log));
        if !is_log {
            lock(&self.0).entry(path.to_owned()).or_insert_with(|| Stamp::of(path));
        }
    }

    /// The files that were saved, made or removed since they were recorded.
    pub fn changed(&self) -> Vec<PathBuf> {
        let stamps = lock(&self.0);
        let changed = stamps.iter().filter(|(path, stamp)| Stamp::of(path) != **stamp);
        changed.map(|(path, _)| path.clone()).collect()
    }
}
