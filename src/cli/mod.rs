//! Arguments, progress and printing. What each verb does is in `workflow/` and `library/`.

mod check;
mod clean;
mod cluster;
mod console;
mod diff;
mod export;
mod new;
mod options;
mod replay;
mod run;
mod verify;

use std::ffi::OsString;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use crate::error::{Error, Fault, Result};
use crate::library::Options;
use crate::workflow::Output;
use console::{Console, MessageFormat};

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

const GLOBAL: &str = "Options of every command";

const DONE: u8 = 0;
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
    #[arg(long, short, global = true, help_heading = GLOBAL)]
    quiet: bool,
    /// Refuse any input or output that resolves outside this folder
    #[arg(long, global = true, value_name = "DIR", help_heading = GLOBAL)]
    confine: Option<PathBuf>,
    /// How errors, warnings and messages are written to standard error
    #[arg(long, global = true, value_enum, value_name = "FORMAT", default_value = "text", help_heading = GLOBAL)]
    message_format: MessageFormat,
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
    /// Write all of a simulation's replicates as one Parquet file
    Export(export::Export),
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
    /// Returns the exit status.
    fn perform(self, options: Options, output: &dyn Output) -> Result<u8> {
        let done = |()| DONE;
        let judged = |is_same| if is_same { DONE } else { CHANGED };
        let print = |text: String| {
            output.output(&text.trim_end());
            Ok(DONE)
        };

        match self {
            Self::Run(verb) => verb.perform(options, output).map(done),
            Self::Check(verb) => verb.perform(options, output).map(done),
            Self::New(verb) => verb.perform(options, output).map(done),
            Self::Replay(verb) => verb.perform(options, output).map(done),
            Self::Export(verb) => verb.perform(options, output).map(done),
            Self::Diff(verb) => verb.perform(options, output).map(judged),
            Self::Verify(verb) => verb.perform(options, output).map(judged),
            Self::Clean(verb) => verb.perform(options, output).map(done),
            Self::Schema => print(crate::study::schema()),
            Self::Completions { shell } => print(completions(shell)),
        }
    }
}

fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "netstudy", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

pub fn main(arguments: Vec<OsString>) -> ExitCode {
    let Arguments { verb, quiet, confine, message_format } = match Arguments::try_parse_from(arguments) {
        Ok(arguments) => arguments,
        Err(message) => return print_usage(&message),
    };

    let console = Console::new(quiet, message_format);
    let mut options = Options::new();
    if let Some(folder) = confine {
        options = options.confine(folder);
    }

    let outcome = catch_unwind(AssertUnwindSafe(|| verb.perform(options, &console)));
    let outcome = outcome.unwrap_or_else(|_| {
        Err(Error::run("netstudy stopped at a bug of its own")
            .hint("finished work is kept; please report this"))
    });
    conclude(outcome, &console)
}

/// Prints the help, the version, or a mistake in the arguments.
fn print_usage(message: &clap::Error) -> ExitCode {
    let printed = message.print();
    if message.use_stderr() {
        return BAD_INPUT.into();
    }

    let console = Console::new(false, MessageFormat::Text);
    console.note_output(printed);
    conclude(Ok(DONE), &console)
}

fn conclude(outcome: Result<u8>, console: &Console) -> ExitCode {
    console.end_progress();

    match outcome.and_then(|status| console.require_output_written().map(|()| status)) {
        Ok(status) => status.into(),
        Err(error) => {
            console.error(&error);
            ExitCode::from(if error.fault() == Fault::Run { RUN_FAILED } else { BAD_INPUT })
        }
    }
}
