//! `netstudy run`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, ValueEnum};
use indexmap::IndexMap;

use super::cluster::Cluster;
use super::console::Console;
use super::options::{MachineOptions, OverrideOptions};
use crate::error::{Error, Result};
use crate::report::{self, Format, Manifest};
use crate::run::{Plan, Runner, Shard};
use crate::study::{Overrides, Study, find_studies, report_name};
use crate::text::{count, grouped};

const EXAMPLES: &str = "\
Examples:
  netstudy run study.yaml --out report --format html
  netstudy run studies/snir/table5.yaml --where n=5000 --replicates 20
  netstudy run study.yaml --shard 1/4          then 2/4, 3/4, 4/4, and a plain run for the report
  netstudy run study.yaml --executor slurm --tasks 100 --time 2:00:00 --mem 4G --wait";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Run {
    /// Study files, or folders to search for them
    #[arg(required = true, value_name = "STUDY")]
    studies: Vec<PathBuf>,
    /// For one study, the folder for its files; for several, the folder for their folders [default: reports, mirroring studies/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Further forms of the report, separated by commas
    #[arg(long, value_delimiter = ',')]
    format: Vec<Format>,
    /// Compute only the I-th of N equal parts, into the store, and write no report
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    overrides: OverrideOptions,
    #[command(flatten)]
    machine: MachineOptions,
    #[command(flatten)]
    cluster: Cluster,
}

impl Run {
    pub fn perform(self, console: &Console) -> Result<()> {
        self.machine.install(|| {
            let studies = read_studies(&self.studies, &self.overrides.overrides())?;
            studies.iter().try_for_each(|study| self.machine.permit(study))?;
            let destinations = Destinations::new(&studies, self.out.as_deref())?;
            if self.cluster.is_chosen()? {
                let runners = studies.into_iter().map(|study| Runner::new(study, &self.machine.store));
                let runners = runners.collect::<Result<Vec<_>>>()?;
                return self.cluster.submit(
                    &runners,
                    self.local_command()?,
                    &self.machine.store,
                    self.machine.threads,
                    console,
                );
            }
            for (study, folder) in studies.into_iter().zip(&destinations.folders) {
                let runner = Runner::new(study, &self.machine.store)?;
                compute(&runner, self.shard, console)?;
                if self.shard.is_none() {
                    let headline = write_report(runner, folder, &self.format)?;
                    console.result(
                        report::blocks([headline, format!("Report: {}", folder.join("report.md").display())])
                            + "\n",
                    );
                }
            }
            match destinations.root.filter(|_| self.shard.is_none()) {
                Some(root) => report::refresh_index(&root, &destinations.papers),
                None => Ok(()),
            }
        })
    }

    /// This run without Slurm and threads, for a job to repeat in the same folder.
    fn local_command(&self) -> Result<Vec<String>> {
        let program = std::env::current_exe()
            .map_err(|cause| Error::run(format!("cannot find this program's path: {cause}")))?;
        // Joined to `.`, a relative path cannot be taken for an option.
        let text = |path: &Path| {
            if path.to_string_lossy().starts_with('-') { Path::new(".").join(path) } else { path.to_owned() }
                .display()
                .to_string()
        };
        let mut words = vec![text(&program), "run".to_owned()];
        words.extend(self.studies.iter().map(|study| text(study)));
        words.push(format!("--store={}", text(&self.machine.store)));
        words.extend(self.out.iter().map(|out| format!("--out={}", text(out))));
        words.extend(
            self.format
                .iter()
                .filter_map(ValueEnum::to_possible_value)
                .map(|format| format!("--format={}", format.get_name())),
        );
        words.extend(self.overrides.overrides().arguments());
        words.extend(self.machine.allow_external.then(|| "--allow-external".to_owned()));
        Ok(words)
    }
}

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
