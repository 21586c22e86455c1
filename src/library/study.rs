//! A study that has been read, and what can be done with it.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::check::Check;
use super::error::Error;
use super::loaded::Loaded;
use super::options::Options;
use super::progress::Progress;
use super::results::Results;
use crate::run::{self, Shard};
use crate::{error, report, study};

/// A study whose text has been read and found sound. Its data are read when it is checked or run.
#[derive(Clone)]
pub struct Study {
    pub(crate) inner: Arc<study::Study>,
    options: Options,
}

impl Study {
    /// Reads a YAML file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or has a mistake that shows without the data.
    ///
    /// ```
    /// use netstudy::{Options, Study};
    ///
    /// let study = Study::read("studies/snir/table5.yaml", &Options::new().replicates(20))?;
    /// assert!(study.is_simulation());
    /// # Ok::<(), netstudy::Error>(())
    /// ```
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::new(options, || study::Study::read(path, &options.overrides))
    }

    /// Reads `text` as though it were the file at `path`, which need not exist. Relative paths in the
    /// study start from that file's folder, and errors name it.
    ///
    /// # Errors
    ///
    /// If the text has a mistake that shows without the data.
    pub fn parse(text: &str, path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::new(options, || study::Study::parse(text.replace("\r\n", "\n"), path, &options.overrides))
    }

    fn new(
        options: &Options,
        read: impl FnOnce() -> error::Result<study::Study> + Send,
    ) -> Result<Self, Error> {
        options.check()?;
        let inner = options.enter_alone(|| {
            let study = read()?;
            report::check(&study)?;
            Ok(study)
        })?;
        Ok(Self { inner: Arc::new(inner), options: options.clone() })
    }

    /// The heading of its report.
    pub fn title(&self) -> &str {
        &self.inner.title
    }

    /// The path that it was read with.
    pub fn path(&self) -> &Path {
        &self.inner.path
    }

    /// Whether it draws its data. If not, it fits real data.
    pub fn is_simulation(&self) -> bool {
        self.inner.is_simulation()
    }

    /// Reads the data, counts the work, and tries the models for two seconds at most. Nothing is stored.
    ///
    /// A fit that takes longer is abandoned. It may go on in the background until it ends.
    ///
    /// # Errors
    ///
    /// If the data cannot be read, or the trial shows a mistake.
    ///
    /// ```
    /// use netstudy::{Options, Study};
    ///
    /// let text = "
    /// replicates: 50
    /// grid: {rho: [0.2, 0.6]}
    /// simulate:
    ///   network: {kind: lattice, rows: 6, columns: 6}
    ///   process: {kind: sar, rho: $rho, coefficients: [1]}
    /// models: [{kind: sar, formula: y ~ x1}]
    /// ";
    /// let check = Study::parse(text, "small.yaml", &Options::new())?.check()?;
    ///
    /// assert_eq!(check.cells[1].labels.get("rho"), Some("0.6"));
    /// assert_eq!(check.plan.to_compute, 100);
    /// # Ok::<(), netstudy::Error>(())
    /// ```
    pub fn check(&self) -> Result<Check, Error> {
        Ok(self.options.enter(|| Check::new(&self.inner, &self.options))?)
    }

    /// Computes whatever the store lacks. `progress` is called from the run's threads, one call at a time.
    ///
    /// # Errors
    ///
    /// If the data cannot be read, real data cannot be fitted, or the store cannot be written. A failed
    /// replicate is a result and no error: see [`Results::warnings`] and [`Results::require_estimates`].
    ///
    /// ```
    /// use netstudy::{Options, Progress, Study};
    ///
    /// let text = "
    /// replicates: 10
    /// simulate:
    ///   network: {kind: lattice, rows: 6, columns: 6}
    ///   process: {kind: sar, rho: 0.5, coefficients: [1]}
    /// models: [{kind: sar, formula: y ~ x1}]
    /// ";
    /// let mut finished = 0;
    /// let results = Study::parse(text, "small.yaml", &Options::new())?.run(|progress| {
    ///     if let Progress::Advanced { done, .. } = progress {
    ///         finished = done;
    ///     }
    /// })?;
    ///
    /// assert_eq!(finished, 10);
    /// assert_eq!(results.measure("bias(rho)")?[0].replicates, 10);
    /// # Ok::<(), netstudy::Error>(())
    /// ```
    pub fn run(&self, progress: impl FnMut(Progress<'_>) + Send) -> Result<Results, Error> {
        let loaded = self.compute(None, progress)?;
        Ok(Results::new(loaded, self.options.clone()))
    }

    /// Computes one share of the study into the store.
    pub(crate) fn run_shard(
        &self,
        shard: Shard,
        progress: impl FnMut(Progress<'_>) + Send,
    ) -> error::Result<()> {
        self.compute(Some(shard), progress).map(drop)
    }

    fn compute(
        &self,
        shard: Option<Shard>,
        progress: impl FnMut(Progress<'_>) + Send,
    ) -> error::Result<Loaded> {
        self.options.enter(|| {
            self.require_leave()?;
            let loaded = Loaded::new(&self.inner, &self.options)?;
            loaded.compute(shard, progress)?;
            Ok(loaded)
        })
    }

    /// Refuses a study that runs an outside program, unless that was allowed.
    pub(crate) fn require_leave(&self) -> error::Result<()> {
        if self.options.allow_external { Ok(()) } else { run::require_no_program(&self.inner) }
    }
}

impl fmt::Debug for Study {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Study")
            .field("path", &self.path())
            .field("title", &self.title())
            .finish_non_exhaustive()
    }
}
