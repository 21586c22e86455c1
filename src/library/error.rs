//! The error that a caller sees.

use std::fmt;
use std::path::Path;

use crate::error::{self, Fault};

/// What went wrong, where, and what to try. It displays as the command line prints it.
///
/// ```
/// use netstudy::{ErrorKind, Options, Study};
///
/// let text = "data: {table: nodes.csv}\nmodels: [{kind: snri}]";
/// let error = Study::parse(text, "typo.yaml", &Options::new()).unwrap_err();
///
/// assert_eq!(error.kind(), ErrorKind::Input);
/// assert_eq!(error.line(), Some(2));
/// assert_eq!(error.hint(), Some("did you mean `snir`?"));
/// ```
#[derive(Clone)]
pub struct Error(error::Error);

/// Whose fault an [`Error`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The study or its files are wrong, or ask for more than a limit allows.
    Input,
    /// The study is sound, but a model cannot be fitted to these data.
    Unfit,
    /// The run failed, as on a full disk, or nothing at all could be estimated.
    Run,
}

impl Error {
    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        match self.0.fault() {
            Fault::Input => ErrorKind::Input,
            Fault::Unfit => ErrorKind::Unfit,
            Fault::Run => ErrorKind::Run,
        }
    }

    /// The cause, without the place or the hint.
    pub fn message(&self) -> &str {
        self.0.cause()
    }

    /// What to try.
    pub fn hint(&self) -> Option<&str> {
        self.0.given_hint()
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&Path> {
        self.0.place().map(|place| place.file.as_path())
    }

    /// The line of that file, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place()?.line
    }

    /// The column of that line, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.place()?.column
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The same as `Display`, since this is what `unwrap` and a failing `main` show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

impl From<error::Error> for Error {
    fn from(inner: error::Error) -> Self {
        Self(inner)
    }
}

impl From<Error> for error::Error {
    fn from(outer: Error) -> Self {
        outer.0
    }
}
