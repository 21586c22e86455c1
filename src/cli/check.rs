//! `netstudy check`.

use std::path::PathBuf;

use clap::Args;
use indicatif::HumanDuration;

use super::options::{MachineOptions, OverrideOptions, StoreOption};
use crate::error::Result;
use crate::library::{self, Cell, Options, Study, TimeEstimate};
use crate::text::count;
use crate::workflow::{Output, read_studies};

const MOST_CELLS_LISTED: usize = 12;

#[derive(Args)]
#[command(after_help = "Example:\n  netstudy check studies/snir --replicates 1000")]
pub struct Check {
    /// Study files, or folders to search for them
    #[arg(required = true, value_name = "STUDY")]
    studies: Vec<PathBuf>,
    #[command(flatten)]
    overrides: OverrideOptions,
    #[command(flatten)]
    store: StoreOption,
    #[command(flatten)]
    machine: MachineOptions,
}

impl Check {
    pub fn perform(self, options: Options, output: &dyn Output) -> Result<()> {
        let options = self.overrides.apply(options);
        let options = self.machine.apply(options).store(self.store.folder);

        for study in read_studies(&self.studies, &options)? {
            let check = study.check()?;
            output.result(&describe(&study, &check).join("\n  "));
            for notice in &check.plan.notices {
                output.warning(notice);
            }
        }
        Ok(())
    }
}

fn describe(study: &Study, check: &library::Check) -> Vec<String> {
    let cells = count(check.cells.len(), "cell");
    let mut lines = vec![format!("{}: {cells}, {}", study.path().display(), check.plan)];

    lines.extend(check.notes.iter().cloned());
    lines.extend(check.warnings.iter().map(|text| format!("warning: {text}")));

    lines.extend(check.cells.iter().take(MOST_CELLS_LISTED).map(describe_cell));
    if check.cells.len() > MOST_CELLS_LISTED {
        lines.push(format!("and {} more", check.cells.len() - MOST_CELLS_LISTED));
    }

    lines.push(describe_time(check));
    lines
}

fn describe_cell(cell: &Cell) -> String {
    let replicates = cell.replicates.map(|replicates| count(replicates, "replicate"));
    let mut parts = vec![cell.labels.to_string(), replicates.unwrap_or_default(), cell.models.join(", ")];
    parts.retain(|part| !part.is_empty());
    parts.join("; ")
}

fn describe_time(check: &library::Check) -> String {
    let threads = count(check.threads, "thread");
    match check.time {
        TimeEstimate::About(time) if time.as_secs() == 0 => {
            format!("Estimated time: under a second on {threads}.")
        }
        TimeEstimate::About(time) => format!("Estimated time: about {} on {threads}.", HumanDuration(time)),
        TimeEstimate::Over(time) => format!(
            "Estimated time: over {} on {threads}, and perhaps far more. A trial fit was stopped unfinished.",
            HumanDuration(time)
        ),
        TimeEstimate::NotTried => {
            "Not tried or timed: it runs a program of its own, which needs --allow-external.".to_owned()
        }
    }
}
