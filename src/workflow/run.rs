//! Running studies on this machine, and writing their reports.

use std::path::{Path, PathBuf};

use super::destinations::Destinations;
use super::output::Output;
use super::studies::read_studies;
use crate::error::Result;
use crate::library::{Options, Study};
use crate::report::{self, Files, Format, Manifest};
use crate::run::Shard;

#[derive(Clone)]
pub struct RunRequest {
    /// Study files, or folders to search for them.
    pub studies: Vec<PathBuf>,
    pub out: Option<PathBuf>,
    pub formats: Vec<Format>,
    pub options: Options,
}

impl RunRequest {
    /// Makes every refusal that needs no data, before any work is done.
    pub fn prepare(&self) -> Result<(Vec<Study>, Destinations)> {
        let studies = read_studies(&self.studies, &self.options)?;
        let destinations = self.options.enter_alone(|| {
            studies.iter().try_for_each(Study::require_leave)?;
            Destinations::new(&studies, self.out.as_deref())
        })?;
        Ok((studies, destinations))
    }
}

/// Computes one share of each study into the store, and writes no report.
pub fn run_shard(request: &RunRequest, shard: Shard, output: &dyn Output) -> Result<()> {
    let (studies, _) = request.prepare()?;
    for study in studies {
        output.follow(study.path(), |progress| study.run_shard(shard, progress))?;
    }
    Ok(())
}

pub fn run(request: &RunRequest, output: &dyn Output) -> Result<()> {
    run_amending(request, |_| {}, output)
}

/// `amend` may change each report's files before they are written.
pub fn run_amending(request: &RunRequest, amend: fn(&mut Files), output: &dyn Output) -> Result<()> {
    let (studies, destinations) = request.prepare()?;
    let mut last_failure = None;

    for (study, folder) in studies.into_iter().zip(&destinations.folders) {
        let results = output.follow(study.path(), |progress| study.run(progress))?;

        if let Some(title) = earlier_title(folder, &request.options).filter(|title| title != study.title()) {
            output.message(&format_args!("{}: replacing the report \"{title}\"", folder.display()));
        }
        let report = results.write_amended_report(folder, &request.formats, amend)?;
        let lines = report::blocks([report.headline, format!("Report: {}", report.path.display())]);
        output.result(&format_args!("{lines}\n"));

        // A study with no estimates fails the run, but its report says why and the other studies go on.
        if report.has_warnings
            && let Err(failure) = results.require_estimates()
            && let Some(earlier) = last_failure.replace(failure.into())
        {
            output.error(&earlier);
        }
    }

    for warning in destinations.link_warnings() {
        output.warning(&warning);
    }
    let indexed = request.options.enter_alone(|| destinations.refresh_index());
    last_failure.map_or(indexed, Err)
}

fn earlier_title(folder: &Path, options: &Options) -> Option<String> {
    options.enter_alone(|| Manifest::read(folder)).ok().map(|manifest| manifest.title)
}
