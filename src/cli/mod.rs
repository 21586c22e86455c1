//! The verbs, progress, and the printing of errors.

mod check;
mod clean;
mod cluster;
mod console;
mod diff;
mod new;
mod options;
mod replay;
mod run;
mod steps;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use crate::error::{Fault, Result};
use console::Console;

const EXAMPLES: &str = "\
Examples:
  netstudy new sar demo && netstudy run demo     write a small study, and run it
  netstudy check my_study.yaml                   find mistakes, and see how long it will take
  netstudy run studies/snir --replicates 10      a quick look at every study in a folder

Exit status: 0 done; 1 diff or verify found a real change; 2 bad input; 3 the run failed.";

const SCHEMA_EXAMPLE: &str = "\
Example:
  netstudy schema > schema.json
and start each study with the line
  # yaml-language-server: $schema=schema.json";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  source <(netstudy completions bash)            in ~/.bashrc; likewise for zsh
  netstudy completions fish > ~/.config/fish/completions/netstudy.fish";

const CHANGED: u8 = 1;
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
    Run(Box<run::Run>),
    /// Validate studies and their data, and say how much work they are
    Check(check::Check),
    /// Write a small study that runs as it is
    New(new::New),
    /// Write one replicate's data, with a study that refits it
    Replay(replay::Replay),
    /// Say which results moved between two reports, in Markdown
    Diff(diff::Diff),
    /// Rerun studies and compare with their reports
    Verify(verify::Verify),
    /// Remove stored results that studies no longer use
    Clean(clean::Clean),
    /// Print the JSON Schema of a study, for completion in editors
    #[command(after_help = SCHEMA_EXAMPLE)]
    Schema,
    /// Print a script that completes these commands in a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions { shell: Shell },
}

impl Verb {
    fn perform(self, console: &Console) -> Result<ExitCode> {
        let done = |()| ExitCode::SUCCESS;
        let judged = |is_same| if is_same { ExitCode::SUCCESS } else { CHANGED.into() };
        let print = |text: String| {
            console.output(text.trim_end());
            Ok(ExitCode::SUCCESS)
        };
        match self {
            Self::Run(verb) => verb.perform(console).map(done),
            Self::Check(verb) => verb.perform(console).map(done),
            Self::Replay(verb) => verb.perform(console).map(done),
            Self::New(verb) => verb.perform(console).map(done),
            Self::Diff(verb) => verb.perform(console).map(judged),
            Self::Verify(verb) => verb.perform(console).map(judged),
            Self::Schema => print(crate::study::schema()),
            Self::Completions { shell } => print(completions(shell)),
            Self::Clean(verb) => verb.perform(console).map(done),
        }
    }
}

fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "netstudy", &mut script);
    String::from_utf8_lossy(&script).into_owned()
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
