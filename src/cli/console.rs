//! What the terminal sees. Results go to standard output; messages and progress to standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use clap::ValueEnum;
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::json;

use crate::error::{Error, Fault, Place, Result};
use crate::system::parallel::lock;
use crate::workflow::Output;

/// A longer line of a study would only fill the screen.
const LONGEST_EXCERPT: usize = 160;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// For people
    Text,
    /// A JSON object on each line, for programs
    Json,
}

pub struct Console {
    quiet: bool,
    format: MessageFormat,
    is_terminal: bool,
    bar: Mutex<Option<ProgressBar>>,
    /// The first failure to write to standard output.
    output_failure: OnceLock<io::Error>,
}

impl Console {
    pub fn new(quiet: bool, format: MessageFormat) -> Self {
        let is_terminal = io::stderr().is_terminal();
        Self { quiet, format, is_terminal, bar: Mutex::default(), output_failure: OnceLock::new() }
    }

    /// A closed pipe is the reader's choice. Any other failure means that the output is lost.
    pub fn note_output(&self, written: io::Result<()>) {
        if let Err(cause) = written.and_then(|()| io::stdout().flush())
            && cause.kind() != io::ErrorKind::BrokenPipe
        {
            self.output_failure.get_or_init(|| cause);
        }
    }

    /// The work goes on without its output, and fails here at the end.
    pub fn require_output_written(&self) -> Result<()> {
        match self.output_failure.get() {
            Some(cause) => Err(Error::run(format!("cannot write to standard output: {cause}"))),
            None => Ok(()),
        }
    }

    fn tell(&self, level: &str, prefix: &str, text: &dyn Display) {
        match self.format {
            MessageFormat::Text if self.quiet => {}
            MessageFormat::Text => self.write_line(&printable(&format_args!("{prefix}{text}"))),
            // A program that asks for quiet still needs the warnings.
            MessageFormat::Json if self.quiet && level != "warning" => {}
            MessageFormat::Json => self.write_line(&json!({"level": level, "message": text.to_string()})),
        }
    }

    fn write_line(&self, line: &dyn Display) {
        // With standard error gone, there is nowhere left to complain.
        let write = || drop(writeln!(io::stderr(), "{line}"));
        match &*lock(&self.bar) {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }

    fn error_text(&self, error: &Error) -> String {
        let declines_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let label = if self.is_terminal && !declines_colour { "\x1b[1;31merror:\x1b[0m" } else { "error:" };

        let mut lines = Vec::from_iter(error.to_string().lines().map(str::to_owned));
        if let Some(excerpt) = error.place().and_then(excerpt) {
            lines.insert(1, excerpt);
        }
        format!("{label} {}", printable(&lines.join("\n")))
    }
}

impl Output for Console {
    fn output(&self, text: &dyn Display) {
        self.note_output(writeln!(io::stdout(), "{}", printable(text)));
    }

    fn result(&self, text: &dyn Display) {
        if !self.quiet {
            self.output(text);
        }
    }

    fn message(&self, text: &dyn Display) {
        self.tell("info", "", text);
    }

    fn warning(&self, text: &dyn Display) {
        self.tell("warning", "warning: ", text);
    }

    fn error(&self, error: &Error) {
        match self.format {
            MessageFormat::Text => self.write_line(&self.error_text(error)),
            MessageFormat::Json => self.write_line(&error_json(error)),
        }
    }

    fn progress(&self, done: usize, total: usize, unit: &str) {
        if !self.quiet && self.is_terminal && self.format == MessageFormat::Text {
            lock(&self.bar).get_or_insert_with(|| progress_bar(total, unit)).set_position(done as u64);
        }
    }

    fn end_progress(&self) {
        if let Some(bar) = lock(&self.bar).take() {
            bar.finish_and_clear();
        }
    }
}

fn progress_bar(total: usize, unit: &str) -> ProgressBar {
    let template = format!("{{bar:32}} {{human_pos}}/{{human_len}} {unit}, {{eta}} left");
    let style = ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_bar());

    let bar = ProgressBar::new(total as u64).with_style(style);
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}

fn error_json(error: &Error) -> serde_json::Value {
    let kind = match error.fault() {
        Fault::Input => "input",
        Fault::Unfit => "unfit",
        Fault::Run => "run",
    };

    let place = error.place();
    json!({
        "level": "error",
        "kind": kind,
        "message": error.cause(),
        "hint": error.given_hint(),
        "file": place.map(|place| place.file.to_string_lossy()),
        "line": place.and_then(|place| place.line),
        "column": place.and_then(|place| place.column),
        "text": error.to_string(),
    })
}

/// Text from a user's files must not be able to steer the terminal.
fn printable(text: &dyn Display) -> String {
    text.to_string().replace(|c: char| c.is_control() && c != '\n' && c != '\t', "\u{fffd}")
}

/// The line of a study that an error points to, with a mark under the column.
fn excerpt(place: &Place) -> Option<String> {
    let line = place.line?;
    let column = place.column?;

    let text = crate::data::read_text(&place.file, crate::study::MAX_FILE_BYTES).ok()?;
    let written =
        text.lines().nth(line.checked_sub(1)?).filter(|written| written.len() <= LONGEST_EXCERPT)?;
    Some(format!("{line:>5} | {written}\n      | {:>column$}", "^"))
}
