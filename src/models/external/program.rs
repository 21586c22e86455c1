//! The command behind an outside model or process.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{sources, worker};
use crate::error::{Result, require};

const DEFAULT_TIMEOUT_SECONDS: f64 = 3600.0;

pub struct Program<'a> {
    /// A list, or one line of words separated by spaces.
    pub command: &'a [String],
    pub files: &'a [PathBuf],
    pub timeout: Option<f64>,
}

impl Program<'_> {
    fn words(&self) -> Vec<String> {
        match self.command {
            [line] => line.split_whitespace().map(str::to_owned).collect(),
            words => words.to_vec(),
        }
    }

    pub fn check(&self) -> Result<()> {
        require(!self.words().is_empty(), "command", "is empty")?;

        let wants_shell =
            matches!(self.command, [line] if line.contains(['\'', '"', '|', '<', '>', ';', '&']));
        require(
            !wants_shell,
            "command",
            "is not run by a shell, so quotes, pipes and redirections would not work",
        )
        .map_err(|error| error.hint("write it as a list, such as [python3, my method.py]"))?;

        let is_sensible = self.timeout.is_none_or(|seconds| seconds > 0.0 && seconds < 1e9);
        require(is_sensible, "timeout", "must be a positive number of seconds")
    }

    pub fn ask<T>(
        &self,
        folder: &Path,
        request: Vec<u8>,
        decode: impl FnOnce(&[u8]) -> std::result::Result<T, String>,
    ) -> Result<T> {
        let timeout = Duration::from_secs_f64(self.timeout.unwrap_or(DEFAULT_TIMEOUT_SECONDS));
        worker::ask(&self.words(), folder, request, timeout, decode)
    }

    /// The files whose bytes decide its answers.
    pub fn all_files(&self, folder: &Path) -> Vec<PathBuf> {
        // A listed file may import others in turn.
        let mut words = self.words();
        words.extend(self.files.iter().map(|file| file.to_string_lossy().into_owned()));

        let mut files = sources::program_files(&words, folder);
        files.extend(self.files.iter().cloned());
        files
    }
}

/// The error says what is wrong with a program's line.
pub fn require_json_object(line: &[u8]) -> std::result::Result<(), String> {
    if line.trim_ascii_start().starts_with(b"{") {
        return Ok(());
    }
    Err("it is not a JSON object; anything else must go to standard error".to_owned())
}
