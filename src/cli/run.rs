//! `netstudy run`.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::cluster::Cluster;
use super::console::Console;
use super::options::{MachineOptions, OverrideOptions};
use super::steps::{Destinations, compute, read_studies, write_report};
use crate::error::{Error, Result};
use crate::report::{self, Format, Manifest};
use crate::run::{Runner, Shard};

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
    #[arg(long, value_delimiter = ',', value_parser = format_parser())]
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

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let choices =
        Format::ALL.iter().map(|format| PossibleValue::new(format.name()).help(format.description()));
    PossibleValuesParser::new(choices).try_map(|name| {
        Format::ALL.iter().copied().find(|format| format.name() == name).ok_or("no such format")
    })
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
                    if let Ok(Manifest { title, .. }) = Manifest::read(folder)
                        && title != runner.study.title
                    {
                        console
                            .message(format_args!("{}: replacing the report \"{title}\"", folder.display()));
                    }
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
        words.extend(self.format.iter().map(|format| format!("--format={}", format.name())));
        words.extend(self.overrides.overrides().arguments());
        words.extend(self.machine.allow_external.then(|| "--allow-external".to_owned()));
        Ok(words)
    }
}
