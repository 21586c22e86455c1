//! `netstudy check`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use indicatif::HumanDuration;

use super::console::Console;
use super::options::{MachineOptions, OverrideOptions};
use super::steps::{describe_plan, read_studies};
use crate::error::Result;
use crate::run::Runner;
use crate::text::count;

/// Once trials have taken this long, the cells tried so far stand for the rest.
const TRIAL_TIME: Duration = Duration::from_secs(3);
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
    machine: MachineOptions,
}

impl Check {
    pub fn perform(self, console: &Console) -> Result<()> {
        self.machine.install(|| {
            for study in read_studies(&self.studies, &self.overrides.overrides())? {
                let runner = Runner::new(study, &self.machine.store)?;
                console.result(self.describe(&runner)?.join("\n  "));
            }
            Ok(())
        })
    }

    fn describe(&self, runner: &Runner) -> Result<Vec<String>> {
        let (study, plan) = (&runner.study, runner.plan(None)?);
        let mut lines = vec![format!(
            "{}: {}, {}",
            study.path.display(),
            count(study.cells.len(), "cell"),
            describe_plan(&plan)
        )];
        lines.extend(runner.data.notes.iter().cloned());
        lines.extend(runner.data.warnings.iter().map(|text| format!("warning: {text}")));
        for cell in study.cells.iter().take(MOST_CELLS_LISTED) {
            let models = Vec::from_iter(cell.models.iter().map(|named| named.name.as_str())).join(", ");
            let replicates = cell.simulation.as_ref().map(|_| count(cell.replicates, "replicate"));
            let parts = [cell.description(), replicates.unwrap_or_default(), models];
            lines.push(Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("; "));
        }
        lines.extend(
            study
                .cells
                .len()
                .checked_sub(MOST_CELLS_LISTED)
                .filter(|&more| more > 0)
                .map(|more| format!("and {more} more")),
        );
        if self.machine.permit(study).is_err() {
            lines.push(
                "Not tried or timed: it runs a program of its own, which needs --allow-external.".to_owned(),
            );
            return Ok(lines);
        }
        let threads = rayon::current_num_threads().min(plan.missing()).max(1);
        let seconds = seconds_for_all(runner)? * plan.missing() as f64 / plan.wanted as f64 / threads as f64;
        let time = if seconds < 1.0 {
            "under a second".to_owned()
        } else {
            format!("about {}", HumanDuration(Duration::from_secs_f64(seconds)))
        };
        lines.push(format!("Estimated time: {time} on {}.", count(threads, "thread")));
        Ok(lines)
    }
}

/// Tries one replicate of each cell, which also finds the mistakes that only data can show.
fn seconds_for_all(runner: &Runner) -> Result<f64> {
    let cells = &runner.study.cells;
    // Bit-reversed order spreads the first few trials over the whole grid.
    let mut order: Vec<usize> = (0..cells.len()).collect();
    order.sort_by_key(|at| at.reverse_bits());
    let (start, mut seconds, mut replicates) = (Instant::now(), 0.0, 0);
    for cell in order.into_iter().map(|at| &cells[at]) {
        if start.elapsed() > TRIAL_TIME {
            break;
        }
        let trial = Instant::now();
        runner.trial(cell, 1)?;
        seconds += trial.elapsed().as_secs_f64() * cell.replicates as f64;
        replicates += cell.replicates;
    }
    Ok(seconds * cells.iter().map(|cell| cell.replicates).sum::<usize>() as f64 / replicates as f64)
}
