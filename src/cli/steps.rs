//! The steps from study files to reports, which several verbs take.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;

use super::console::Console;
use crate::error::{Error, Result};
use crate::models::{Fit, Record};
use crate::report::{self, Format, Manifest};
use crate::run::{Plan, Runner, Shard};
use crate::study::{Overrides, Study, find_studies, report_name};
use crate::summary::Results;
use crate::text::{count, grouped};

/// Reads them all first, so that a mistake in the last does not wait for the others to run.
pub fn read_studies(paths: &[PathBuf], overrides: &Overrides) -> Result<Vec<Study>> {
    let read =
        |path: &PathBuf| Study::read(path, overrides).and_then(|study| report::check(&study).map(|()| study));
    find_studies(paths)?.iter().map(read).collect()
}

/// Where reports go.
pub struct Destinations {
    /// One for each study.
    pub folders: Vec<PathBuf>,
    /// The folder that mirrors the studies, unless one report was given a folder of its own.
    pub root: Option<PathBuf>,
    /// Each folder of reports within the root, with the folder of its studies.
    pub papers: IndexMap<PathBuf, PathBuf>,
}

impl Destinations {
    pub fn new(studies: &[Study], out: Option<&Path>) -> Result<Self> {
        if let ([_], Some(out)) = (studies, out) {
            return Ok(Self { folders: vec![out.to_owned()], root: None, papers: IndexMap::new() });
        }
        let root = out.unwrap_or(Path::new("reports"));
        let (mut folders, mut papers) = (Vec::new(), IndexMap::new());
        for study in studies {
            let folder = root.join(report_name(&study.path));
            if let Some(other) = folders.iter().position(|taken| *taken == folder) {
                let cause = format!(
                    "this study and {} would both report to {}",
                    studies[other].path.display(),
                    folder.display()
                );
                return Err(Error::input(cause)
                    .hint("rename one, or run each with its own --out")
                    .in_file(&study.path));
            }
            papers.extend(
                folder
                    .parent()
                    .filter(|&paper| paper != root)
                    .map(|paper| (paper.to_owned(), study.folder().to_owned())),
            );
            folders.push(folder);
        }
        Ok(Self { folders, root: Some(root.to_owned()), papers })
    }
}

/// `400 fits: 300 stored, 100 to compute (the settings changed)`.
pub fn describe_plan(plan: &Plan) -> String {
    let (fits, missing) = (count(plan.wanted, "fit"), plan.missing());
    let reasons: Vec<String> = match plan.reasons.len() {
        0 => return format!("{fits}: all stored, 0 to compute"),
        1 => plan.reasons.keys().map(ToString::to_string).collect(),
        _ => plan.reasons.iter().map(|(reason, fits)| format!("{fits}: {reason}")).collect(),
    };
    format!(
        "{fits}: {} stored, {} to compute ({})",
        grouped(plan.wanted - missing),
        grouped(missing),
        reasons.join("; ")
    )
}

/// Fills the store with what it lacks.
pub fn compute(runner: &Runner, shard: Option<Shard>, console: &Console) -> Result<()> {
    let plan = runner.plan(shard)?;
    console.message(format_args!("{}: {}", runner.study.path.display(), describe_plan(&plan)));
    let bar = console.progress(plan.missing(), "fits");
    let outcome = runner.execute(plan, &|fits| bar.inc(fits as u64));
    bar.finish_and_clear();
    outcome
}

/// Writes the report of a study whose fits are all stored, and returns its headline.
pub fn write_report(runner: Runner, folder: &Path, formats: &[Format]) -> Result<String> {
    let manifest = Manifest::new(&runner.study, &runner.inputs);
    let inputs = runner.inputs.keys().map(|name| runner.study.folder().join(name));
    let inputs: Vec<PathBuf> = inputs.chain([runner.study.path.clone()]).collect();
    let built = report::build(Arc::new(runner), formats)?;
    report::write(folder, &built.files, manifest, &inputs)?;
    Ok(built.headline)
}

impl Results for Runner {
    fn study(&self) -> &Study {
        &self.study
    }

    fn data(&self) -> &crate::data::Dataset {
        &self.data
    }

    fn records(
        &self,
        cell: usize,
        model: usize,
        visit: &mut dyn FnMut(&[Record]) -> Result<()>,
    ) -> Result<()> {
        self.read_records(cell, model, visit)
    }

    fn fit(&self, cell: usize, model: usize) -> Result<Fit> {
        self.read_fit(cell, model)
    }
}
