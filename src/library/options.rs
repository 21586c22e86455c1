//! What a caller can decide beside the study's own text.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::error::{Error, Result};
use crate::study::{MAX_REPLICATES, Overrides};
use crate::system::access::resolve;
use crate::system::read_log::ReadLog;
use crate::system::scope::Scope;

/// The command line's options, for a [`Study`](crate::Study).
///
/// `seed`, `replicates` and `only` change the study, and its report says so at the top. The others
/// change no result.
///
/// ```
/// let options = netstudy::Options::new().replicates(20).only("n", "5000").store(".netstudy");
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) overrides: Overrides,
    pub(crate) store: Option<PathBuf>,
    pub(crate) threads: Option<usize>,
    pub(crate) allow_external: bool,
    pub(crate) confine: Option<PathBuf>,
    /// Where to note the files that are read, for one who watches them.
    pub(crate) inputs: Option<Arc<ReadLog>>,
    /// Stops the work when set.
    pub(crate) abandoned: Arc<AtomicBool>,
}

impl Options {
    /// The study as written, on every core, with no outside program and no lasting store.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses this seed in place of the study's.
    pub fn seed(mut self, seed: u64) -> Self {
        self.overrides.seed = Some(seed);
        self
    }

    /// Uses this many replicates in every cell.
    pub fn replicates(mut self, replicates: usize) -> Self {
        self.overrides.replicates = Some(replicates);
        self
    }

    /// Keeps the cells with this label, or with the key `model` the models of this name. A second
    /// label for the same key keeps both.
    pub fn only(mut self, key: &str, label: &str) -> Self {
        self.overrides.only.allow(key, label);
        self
    }

    /// Keeps results in this folder, so that a later run computes only what it lacks. Without it, they
    /// are kept in a temporary folder until the [`Results`](crate::Results) are dropped.
    pub fn store(mut self, folder: impl Into<PathBuf>) -> Self {
        self.store = Some(folder.into());
        self
    }

    /// Computes on this many threads. The default, or 0, is one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Whether `kind: external` may run its command. Such a program can do whatever its user can.
    pub fn allow_external(mut self, allow: bool) -> Self {
        self.allow_external = allow;
        self
    }

    /// Refuses any input or output that resolves outside this folder, through links too.
    pub fn confine(mut self, folder: impl Into<PathBuf>) -> Self {
        self.confine = Some(folder.into());
        self
    }

    pub(crate) fn check(&self) -> Result<()> {
        match self.overrides.replicates {
            Some(count) if !(1..=MAX_REPLICATES).contains(&count) => {
                Err(Error::input("the number of replicates must lie between 1 and a billion"))
            }
            _ => Ok(()),
        }
    }

    /// Does `work` on the chosen threads, under the chosen confinement.
    pub(crate) fn enter<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        self.scope()?.enter(self.threads, work)
    }

    /// Like `enter`, for work that needs one thread.
    pub(crate) fn enter_alone<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        self.scope()?.enter(Some(1), work)
    }

    fn scope(&self) -> Result<Scope> {
        let mut scope = Scope { abandoned: self.abandoned.clone(), ..Scope::default() };
        if let Some(inputs) = &self.inputs {
            scope.inputs = inputs.clone();
        }

        if let Some(folder) = &self.confine {
            let missing = || Error::input("--confine needs a folder, and this is none").in_file(folder);
            scope.boundary = Some(resolve(folder).filter(|path| path.is_dir()).ok_or_else(missing)?);
        }
        Ok(scope)
    }
}
