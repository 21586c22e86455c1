//! The one error type: what went wrong, where, and what to try.

mod require;

use std::fmt;
use std::path::{Path, PathBuf};

pub use require::{require, require_between, require_fraction, require_positive, require_probability};

pub type Result<T> = std::result::Result<T, Error>;

/// Whose fault an error is, which decides whether a simulation goes on and the exit status.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// The study or its files are wrong. Nothing runs.
    Input,
    /// These data cannot be fitted. A simulation records it against the replicate and goes on.
    Unfit,
    /// The machine let us down: a full disk, a lost job.
    Run,
}

/// A file and, where known, a line and column counted from 1.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Place {
    pub file: PathBuf,
    pub line: Option<usize>,
    pub column: Option<usize>,
}

#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone)]
struct Details {
    fault: Fault,
    cause: String,
    place: Option<Place>,
    /// The path of study keys to blame, outermost first.
    keys: Vec<String>,
    hint: Option<String>,
    /// An unknown key, and the keys that were known.
    unknown_key: Option<(String, Vec<&'static str>)>,
}

impl Error {
    fn new(fault: Fault, cause: String) -> Self {
        Self(Box::new(Details { fault, cause, place: None, keys: Vec::new(), hint: None, unknown_key: None }))
    }

    pub fn input(cause: impl Into<String>) -> Self {
        Self::new(Fault::Input, cause.into())
    }

    pub fn unfit(cause: impl Into<String>) -> Self {
        Self::new(Fault::Unfit, cause.into())
    }

    pub fn run(cause: impl Into<String>) -> Self {
        Self::new(Fault::Run, cause.into())
    }

    /// A bad value for `key`, read as "`key` {problem}". The study reader finds its line.
    pub fn setting(key: &str, problem: impl fmt::Display) -> Self {
        Self::input(format!("`{key}` {problem}")).about(key)
    }

    pub fn reading(path: &Path, cause: impl fmt::Display) -> Self {
        Self::input(format!("cannot read this file: {cause}")).in_file(path)
    }

    pub fn writing(path: &Path, cause: impl fmt::Display) -> Self {
        Self::run(format!("cannot write here: {cause}")).in_file(path)
    }

    /// Names the study key to blame, so that the error is shown at that key's line. A later call
    /// names the key that holds it, and a number picks a list's item, counted from 0.
    pub fn about(mut self, key: &str) -> Self {
        self.0.keys.insert(0, key.to_owned());
        self
    }

    /// The first place given wins: the innermost caller knows best.
    pub fn at(mut self, place: Place) -> Self {
        self.0.place.get_or_insert(place);
        self
    }

    pub fn in_file(self, file: &Path) -> Self {
        self.at(Place { file: file.to_owned(), line: None, column: None })
    }

    pub fn at_line(self, file: &Path, line: usize) -> Self {
        self.at(Place { file: file.to_owned(), line: Some(line), column: None })
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Hints at the choice closest to what was `written`, or lists the choices.
    pub fn suggest<S: AsRef<str>>(self, written: &str, choices: impl IntoIterator<Item = S>) -> Self {
        const MOST_LISTED: usize = 24;
        let choices: Vec<String> = choices.into_iter().map(|c| c.as_ref().to_owned()).collect();
        if let Some(choice) = closest(written, &choices) {
            return self.hint(format!("did you mean `{choice}`?"));
        }
        if choices.is_empty() {
            return self;
        }
        let listed: Vec<String> = choices.iter().take(MOST_LISTED).map(|c| format!("`{c}`")).collect();
        let more = if choices.len() > MOST_LISTED { ", ..." } else { "" };
        self.hint(format!("the choices are {}{more}", listed.join(", ")))
    }

    pub fn unknown_key(key: &str, known: &[&'static str]) -> Self {
        let mut error = Self::input(format!("unknown key `{key}`"));
        error.0.unknown_key = Some((key.to_owned(), Vec::new()));
        error.also_suggest(known)
    }

    /// Widens the hint on an unknown key by keys that were read separately.
    pub fn also_suggest(mut self, more: &[&'static str]) -> Self {
        let Some((key, known)) = &mut self.0.unknown_key else { return self };
        known.extend(more);
        let (key, known) = (key.clone(), known.clone());
        self.suggest(&key, known)
    }

    /// Puts what was being done before the cause.
    pub fn during(mut self, work: impl fmt::Display) -> Self {
        self.0.cause = format!("{work}: {}", self.0.cause);
        self
    }

    pub fn fault(&self) -> Fault {
        self.0.fault
    }

    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    pub fn given_hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    pub fn blamed_keys(&self) -> &[String] {
        &self.0.keys
    }
}

fn closest<'a>(written: &str, choices: &'a [String]) -> Option<&'a str> {
    let written: String = written.to_lowercase().chars().take(100).collect();
    // A number that is one digit away is not a likely slip.
    let allowed = if written.parse::<f64>().is_ok() { 0 } else { written.chars().count() / 3 };
    choices
        .iter()
        .filter(|choice| choice.len() <= 400)
        .map(|choice| (strsim::osa_distance(&written, &choice.to_lowercase()), choice))
        .filter(|(distance, _)| *distance <= allowed)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, choice)| choice.as_str())
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        [self.line, self.column].into_iter().flatten().try_for_each(|n| write!(f, ":{n}"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = &self.0.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.0.cause)?;
        self.0.hint.iter().try_for_each(|hint| write!(f, "\nhint: {hint}"))
    }
}

impl std::error::Error for Error {}
