//! The verbs, progress, and the printing of errors.

mod check;
mod clean;
mod console;
mod options;
mod replay;
mod run;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::error::{Fault, Result};
use console::Console;

const EXAMPLES: &str = "\
Examples:
  netstudy new sar demo && netstudy run demo     write a small study, and run it
  netstudy check my_study.yaml                   find mistakes, and see how long it will take
  netstudy run studies/snir --replicates 10      a quick look at every study in a folder

Exit status: 0 done; 1 diff or verify found a real change; 2 bad input; 3 the run failed.";

const BAD_INPUT: u8 = 2;
const RUN_FAILED: u8 = 3;

/// Statistical studies of influence in networks, from a YAML file to a report.
#[derive(Parser)]
#[command(name = "netstudy", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    verb: Verb,
    /// Print only errors and what was asked for
    #[arg(long, short, global = true)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Verb {
    /// Run studies and write their reports
    Run(run::Run),
    /// Validate studies and their data, and say how much work they are
    Check(check::Check),
    /// Write one replicate's data, with a study that refits it
    Replay(replay::Replay),
    /// Remove stored results that studies no longer use
    Clean(clean::Clean),
}

impl Verb {
    fn perform(self, console: &Console) -> Result<ExitCode> {
        let done = |()| ExitCode::SUCCESS;
        match self {
            Self::Run(verb) => verb.perform(console).map(done),
            Self::Check(verb) => verb.perform(console).map(done),
            Self::Replay(verb) => verb.perform(console).map(done),
            Self::Clean(verb) => verb.perform(console).map(done),
        }
    }
}

pub fn main(arguments: Vec<OsString>) -> ExitCode {
    let Arguments { verb, quiet } = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments,
        Err(message) => {
            let _ = message.print();
            return if message.use_stderr() { BAD_INPUT.into() } else { ExitCode::SUCCESS };
        }
    };
    let console = Console::new(quiet);
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| verb.perform(&console))) {
        Ok(Ok(status)) => status,
        Ok(Err(error)) => {
            console.error(&error);
            ExitCode::from(if error.fault() == Fault::Run { RUN_FAILED } else { BAD_INPUT })
        }
        Err(_) => RUN_FAILED.into(),
    }
}
