//! The results of a study that has been run.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::error::Error;
use super::fit::Fit;
use super::loaded::Loaded;
use super::options::Options;
use super::summary::{Comparison, Measure};
use super::warning::Warning;
use crate::error;
use crate::report::{self, Format, Manifest};
use crate::summary::{Summary, judge};

/// What [`Study::run`](crate::Study::run) gave.
///
/// The fits stay in the store and are read as they are asked for, so every method fails if the store has
/// been removed meanwhile.
pub struct Results {
    loaded: Arc<Loaded>,
    options: Options,
    summarised: OnceLock<Summarised>,
}

/// What one pass over the store gives.
struct Summarised {
    summary: Summary,
    /// Taken at once, since `summary` grows with each measure that a caller asks for.
    measures: Vec<Measure>,
    comparisons: Vec<Comparison>,
}

/// A report that has been written.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report {
    /// The path of `report.md`. The other files lie beside it.
    pub path: PathBuf,
    /// The main results and warnings in a few lines, for a terminal.
    pub headline: String,
    /// Whether anything warned or failed, so that the report holds `warnings.csv`.
    pub has_warnings: bool,
}

impl Results {
    pub(crate) fn new(loaded: Loaded, options: Options) -> Self {
        Self { loaded: Arc::new(loaded), options, summarised: OnceLock::new() }
    }

    /// Every fit, by cell, then model, then replicate. For a large simulation, see
    /// [`for_each_fit`](Self::for_each_fit).
    pub fn fits(&self) -> Result<Vec<Fit>, Error> {
        let mut fits = Vec::new();
        self.for_each_fit(|fit| fits.push(fit))?;
        Ok(fits)
    }

    /// Visits what [`fits`](Self::fits) returns, without holding it all in memory.
    pub fn for_each_fit(&self, mut visit: impl FnMut(Fit) + Send) -> Result<(), Error> {
        let runner = &self.loaded.runner;
        let visit_all = || {
            for (cell, entries) in runner.study.cells.iter().zip(&runner.entries) {
                for (named, entry) in cell.models.iter().zip(entries) {
                    if cell.simulation.is_none() {
                        visit(Fit::of_real_data(cell, named, &entry.read_fit()?, runner.data.of(cell)));
                        continue;
                    }
                    for batch in entry.records(cell.replicates) {
                        batch?.into_iter().for_each(|record| visit(Fit::of_replicate(cell, named, record)));
                    }
                }
            }
            Ok(())
        };
        Ok(self.options.enter_alone(visit_all)?)
    }

    /// The measures that the study asks for, then each stat's mean and each term's bias, errors and
    /// coverage. A study of real data has none.
    pub fn summary(&self) -> Result<&[Measure], Error> {
        Ok(&self.summarised()?.measures)
    }

    /// Any measure that a study could ask for, such as `median(rho)`, for each model in each cell. For real
    /// data it is an expression of stats and terms.
    ///
    /// # Errors
    ///
    /// If the text is no measure, or names what no model gives.
    pub fn measure(&self, text: &str) -> Result<Vec<Measure>, Error> {
        let summary = &self.summarised()?.summary;
        let estimates = self.options.enter(|| {
            let estimates = summary.estimates(text)?;
            summary.check_truths(text)?;
            Ok(estimates)
        })?;

        let rows = summary.outcomes.iter().zip(estimates.iter());
        Ok(rows.map(|(outcome, estimate)| Measure::new(summary.study(), outcome, text, *estimate)).collect())
    }

    /// Each value under the study's `published` beside ours.
    pub fn verdicts(&self) -> Result<&[Comparison], Error> {
        Ok(&self.summarised()?.comparisons)
    }

    /// The warnings of the data and of every model, and the fits that failed.
    pub fn warnings(&self) -> Result<Vec<Warning>, Error> {
        let rows = report::warning_rows(&self.summarised()?.summary);
        Ok(rows.into_iter().map(Warning::new).collect())
    }

    /// Fails if nothing could be estimated: every fit failed, of every model. The command line calls this
    /// after it has written the report, and exits with status 3.
    pub fn require_estimates(&self) -> Result<(), Error> {
        let runner = &self.loaded.runner;
        let Some(cause) = self.options.enter_alone(|| runner.total_failure())? else { return Ok(()) };

        let what = if runner.study.is_simulation() { "replicate" } else { "fit" };
        let message = format!("nothing could be estimated, since every {what} failed. The first: {cause}");
        Err(error::Error::run(message).in_file(&runner.study.path).into())
    }

    /// Writes `report.md`, the CSV files, the figures and any further `formats` into `folder`, replacing an
    /// earlier report there whole or not at all.
    ///
    /// # Errors
    ///
    /// If a table, a figure or the text asks for what the results lack, if a file that netstudy did not
    /// write is in the way, or if the disk fails.
    pub fn write_report(&self, folder: impl AsRef<Path>, formats: &[Format]) -> Result<Report, Error> {
        Ok(self.write_amended_report(folder.as_ref(), formats, |_| {})?)
    }

    /// `amend` may change the files before they are written.
    pub(crate) fn write_amended_report(
        &self,
        folder: &Path,
        formats: &[Format],
        amend: impl FnOnce(&mut report::Files) + Send,
    ) -> error::Result<Report> {
        let runner = &self.loaded.runner;
        self.options.enter(|| {
            let mut built = report::build(self.loaded.clone(), formats)?;
            amend(&mut built.files);

            let manifest = Manifest::new(&runner.study, &runner.inputs);
            report::write(folder, &built.files, manifest, &runner.input_paths())?;
            let has_warnings = built.files.contains_key("warnings.csv");
            Ok(Report { path: folder.join("report.md"), headline: built.headline, has_warnings })
        })
    }

    fn summarised(&self) -> error::Result<&Summarised> {
        if let Some(known) = self.summarised.get() {
            return Ok(known);
        }
        let summarised = self.options.enter(|| Summarised::new(&self.loaded))?;
        Ok(self.summarised.get_or_init(|| summarised))
    }
}

impl Summarised {
    fn new(loaded: &Arc<Loaded>) -> error::Result<Self> {
        let study = &loaded.runner.study;
        let summary = Summary::new(loaded.clone(), &report::expected_measures(study))?;
        let comparisons = judge(&summary)?.iter().map(Comparison::new).collect();

        let mut measures = Vec::new();
        if study.is_simulation() {
            // A model with no measure at all has one nameless row there.
            let named = summary.measured().into_iter().filter(|(_, name, _)| !name.is_empty());
            measures
                .extend(named.map(|(outcome, name, estimate)| Measure::new(study, outcome, &name, estimate)));
        }
        Ok(Self { summary, measures, comparisons })
    }
}

impl fmt::Debug for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Results").field("study", &self.loaded.runner.study.path).finish_non_exhaustive()
    }
}
