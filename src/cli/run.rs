//! `netstudy run`.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::cluster::ClusterOptions;
use super::options::{MachineOptions, OverrideOptions, StoreOption};
use crate::error::{Error, Result};
use crate::library::Options;
use crate::report::Format;
use crate::run::Shard;
use crate::workflow::{self, Output, RunRequest, STANDARD_INPUT};

const EXAMPLES: &str = "\
Examples:
  netstudy run study.yaml --out report --format html
  netstudy run study.yaml --format html --watch
  netstudy run studies/snir/table5.yaml --where n=5000 --replicates 20
  netstudy run study.yaml --shard 1/4          then 2/4, 3/4, 4/4, and a plain run for the report
  netstudy run study.yaml --executor slurm --tasks 100 --time 2:00:00 --mem 4G --wait";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Run {
    /// Study files, or folders to search for them, or `-` to read one study from standard input
    #[arg(required = true, value_name = "STUDY")]
    studies: Vec<PathBuf>,
    /// For one study, the folder for its files; for several, the folder for their folders [default: reports, mirroring studies/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Further forms of the report, separated by commas
    #[arg(long, value_delimiter = ',', value_parser = format_parser())]
    format: Vec<Format>,
    /// Run again whenever a study or one of its files is saved; an open report.html reloads itself
    #[arg(long, conflicts_with_all = ["shard", "executor"])]
    watch: bool,
    /// Compute only the I-th of N equal parts, into the store, and write no report
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    #[command(flatten)]
    overrides: OverrideOptions,
    #[command(flatten)]
    store: StoreOption,
    #[command(flatten)]
    machine: MachineOptions,
    #[command(flatten)]
    cluster: ClusterOptions,
}

impl Run {
    pub fn perform(self, options: Options, output: &dyn Output) -> Result<()> {
        let options = self.overrides.apply(options);
        let options = self.machine.apply(options).store(&self.store.folder);
        let request = RunRequest { studies: self.studies, out: self.out, formats: self.format, options };

        let cluster = self.cluster.chosen(self.machine.threads)?;
        let is_piped = request.studies.iter().any(|path| path == Path::new(STANDARD_INPUT));
        if is_piped && (cluster.is_some() || self.watch) {
            return Err(
                Error::input("a cluster and --watch must read the study again").hint("save it as a file")
            );
        }

        if let Some(cluster) = cluster {
            workflow::submit(&request, &self.store.folder, cluster, output)
        } else if let Some(shard) = self.shard {
            workflow::run_shard(&request, shard, output)
        } else if self.watch {
            workflow::watch(&request, output)
        } else {
            workflow::run(&request, output)
        }
    }
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let choices =
        Format::ALL.iter().map(|format| PossibleValue::new(format.name()).help(format.description()));
    let named = |name: String| Format::ALL.iter().copied().find(|format| format.name() == name);
    PossibleValuesParser::new(choices).try_map(move |name| named(name).ok_or("there is no such format"))
}
