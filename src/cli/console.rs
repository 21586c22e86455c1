//! What the terminal sees. Results go to standard output; messages and progress to standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::error::{Error, Place};

pub struct Console {
    quiet: bool,
    coloured: bool,
}

impl Console {
    pub fn new(quiet: bool) -> Self {
        let declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        Self { quiet, coloured: io::stderr().is_terminal() && !declined }
    }

    /// What was asked for. A closed pipe is the reader's choice, not an error.
    pub fn output(&self, text: impl Display) {
        let _ = writeln!(io::stdout(), "{}", printable(text));
    }

    /// A result that `--quiet` does without.
    pub fn result(&self, text: impl Display) {
        if !self.quiet {
            self.output(text);
        }
    }

    pub fn message(&self, text: impl Display) {
        if !self.quiet {
            let _ = writeln!(io::stderr(), "{}", printable(text));
        }
    }

    pub fn error(&self, error: &Error) {
        let label = if self.coloured { "\x1b[1;31merror:\x1b[0m" } else { "error:" };
        let mut lines: Vec<String> = error.to_string().lines().map(str::to_owned).collect();
        if let Some(excerpt) = error.place().and_then(excerpt) {
            lines.insert(1, excerpt);
        }
        let _ = writeln!(io::stderr(), "{label} {}", printable(lines.join("\n")));
    }

    /// Drawn only on a terminal.
    pub fn progress(&self, length: usize, unit: &str) -> ProgressBar {
        if self.quiet || !io::stderr().is_terminal() {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template(&format!(
            "{{bar:32}} {{human_pos}}/{{human_len}} {unit}, {{eta}} left"
        ));
        let bar = ProgressBar::new(length as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.enable_steady_tick(Duration::from_millis(200));
        bar
    }
}

/// Text from a user's files must not be able to steer the terminal.
fn printable(text: impl Display) -> String {
    text.to_string().replace(|c: char| c.is_control() && c != '\n' && c != '\t', "\u{fffd}")
}

/// The line of a study that an error points to, with a mark under the column.
fn excerpt(place: &Place) -> Option<String> {
    let (line, column) = (place.line?, place.column?);
    let text = crate::data::read_text(&place.file, crate::study::MAX_FILE_BYTES).ok()?;
    let written = text.lines().nth(line.checked_sub(1)?).filter(|written| written.len() <= 160)?;
    Some(format!("{line:>5} | {written}\n      | {:>column$}", "^"))
}
