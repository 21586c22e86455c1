//! A file's bytes and text: checked, decompressed and decoded.

mod decode;
mod decompress;
mod guard;

use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::spelling::Spelling;
use crate::error::{Error, Result};
use crate::system::access::admit_input;
use crate::system::limits::require_memory;
use crate::text::count;

/// A compressed file may grow to the larger of these.
const MOST_EXPANDED_BYTES: usize = 256 << 20;
const MOST_EXPANSION: usize = 100;

/// More than any one file has.
const LINES_PER_FILE: usize = 1 << 40;

/// The text of a study or a template, with `\n` line ends.
pub fn read_text(path: &Path, most_bytes: usize) -> Result<String> {
    let file = File::at(path);
    let size = file.size()?;
    if size > most_bytes as u64 {
        let (size, most) = (count(size as usize, "byte"), count(most_bytes, "byte"));
        return Err(file.error(format!("this file has {size}, and the limit is {most}")));
    }
    let decoded = decode::decode(file.stored_bytes()?, None);
    Ok(decoded.map_err(|error| file.locate(error).hint("save it as UTF-8 text"))?.text)
}

#[derive(Debug, Clone)]
pub struct File {
    location: PathBuf,
    /// The place in errors, which an editor can open from where the command ran.
    shown: PathBuf,
    /// For notes, which must not depend on where the command ran.
    pub name: String,
    pub spelling: Spelling,
    /// The files that steps took rows or columns from. Their lines are numbered on from this file's.
    attached: Vec<File>,
}

impl File {
    pub fn new(folder: &Path, path: &Path, spelling: Spelling) -> Self {
        let location = folder.join(path);
        let shown = if folder.is_absolute() { path } else { location.strip_prefix(".").unwrap_or(&location) };
        Self { shown: shown.to_owned(), location, name: reported_name(path), spelling, attached: Vec::new() }
    }

    pub fn at(path: &Path) -> Self {
        Self::new(Path::new(""), path, Spelling::default())
    }

    /// The file of the same name with this extension, in either case, if there is one.
    pub fn beside(&self, extension: &str) -> Result<Option<Self>> {
        for extension in [extension.to_owned(), extension.to_uppercase()] {
            let location = self.location.with_extension(&extension);
            admit_input(&location)?;
            if location.exists() {
                let shown = self.shown.with_extension(&extension);
                let name = reported_name(&Path::new(&self.name).with_extension(&extension));
                return Ok(Some(Self {
                    location,
                    shown,
                    name,
                    spelling: Spelling::default(),
                    attached: Vec::new(),
                }));
            }
        }
        Ok(None)
    }

    pub fn error(&self, cause: impl Into<String>) -> Error {
        Error::input(cause).in_file(&self.shown)
    }

    pub fn error_at(&self, line: usize, cause: impl Into<String>) -> Error {
        let (file, line) = self.origin(line);
        Error::input(cause).at_line(&file.shown, line)
    }

    /// Lets messages refer to the lines of another file. Returns what to add to them.
    pub fn attach(&mut self, mut other: Self) -> usize {
        let offset = (1 + self.attached.len()) * LINES_PER_FILE;
        let further = std::mem::take(&mut other.attached);
        self.attached.push(other);
        self.attached.extend(further);
        offset
    }

    fn origin(&self, line: usize) -> (&Self, usize) {
        let attached = (line / LINES_PER_FILE).checked_sub(1).and_then(|index| self.attached.get(index));
        (attached.unwrap_or(self), line % LINES_PER_FILE)
    }

    /// Such as `line 7`, with the name of its file if there are several.
    pub fn line_name(&self, line: usize) -> String {
        match self.origin(line) {
            (_, line) if self.attached.is_empty() => format!("line {line}"),
            (file, line) => format!("line {line} of {}", file.name),
        }
    }

    fn locate(&self, fault: decode::Undecodable) -> Error {
        self.error_at(fault.line, fault.cause)
    }

    /// Refuses a size that the file claims, or implies, before anything is allocated for it.
    pub fn require_memory(&self, bytes: f64, what: impl std::fmt::Display) -> Result<()> {
        require_memory(bytes, what).map_err(|error| error.in_file(&self.shown))
    }

    /// In lower case, and before any that names a compression.
    pub fn extension(&self) -> String {
        let name = self.name.to_lowercase();
        let unpacked = [".gz", ".bz2", ".xz"].iter().find_map(|ending| name.strip_suffix(ending));
        let extension = Path::new(unpacked.unwrap_or(&name)).extension();
        extension.unwrap_or_default().to_string_lossy().into_owned()
    }

    /// Its name without folders and extensions.
    pub fn stem(&self) -> String {
        self.location.file_prefix().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn size(&self) -> Result<u64> {
        admit_input(&self.location)?;
        let about = self.location.metadata().map_err(|cause| self.unreadable(&cause))?;
        if !about.is_file() {
            let found = if about.is_dir() { "a folder" } else { "a pipe or a device" };
            return Err(self.error(format!("a file is needed, and this is {found}")));
        }
        Ok(about.len())
    }

    fn unreadable(&self, cause: &std::io::Error) -> Error {
        if cause.kind() != std::io::ErrorKind::NotFound {
            return Error::reading(&self.shown, cause);
        }
        let folder = Path::new(".").join(self.location.parent().unwrap_or(Path::new("")));
        let entries = folder.read_dir().into_iter().flatten().flatten();
        let mut beside =
            Vec::from_iter(entries.map(|entry| entry.file_name().to_string_lossy().into_owned()));
        beside.sort();
        let name = self.location.file_name().unwrap_or_default().to_string_lossy();
        self.error("there is no such file").suggest(&name, beside)
    }

    fn stored_bytes(&self) -> Result<Vec<u8>> {
        self.require_memory(2.0 * self.size()? as f64, "reading this file")?;
        std::fs::read(&self.location).map_err(|cause| self.unreadable(&cause))
    }

    pub fn bytes(&self) -> Result<Vec<u8>> {
        let stored = self.stored_bytes()?;
        if let Some(pinned) = &self.spelling.sha256 {
            let actual: String = Sha256::digest(&stored).iter().map(|byte| format!("{byte:02x}")).collect();
            if !actual.eq_ignore_ascii_case(pinned.trim()) {
                return Err(self
                    .error(format!("this file's SHA-256 is {actual}, and the study pins {pinned}"))
                    .hint("restore the file, or update `sha256` if the change is meant"));
            }
        }

        let Some(expansion) = decompress::expand(&stored, most_expanded(stored.len()) + 1) else {
            return Ok(stored);
        };
        let damaged = |cause| self.error(format!("this {} file is damaged: {cause}", expansion.format));
        let expanded = expansion.bytes.map_err(damaged)?;
        self.require_expansion(stored.len(), expanded.len())?;
        Ok(expanded)
    }

    pub fn require_expansion(&self, stored: usize, expanded: usize) -> Result<()> {
        if expanded <= most_expanded(stored) {
            return Ok(());
        }
        let mebibytes = MOST_EXPANDED_BYTES >> 20;
        Err(self
            .error(format!("this file expands past {mebibytes} MiB and past {MOST_EXPANSION} times its size"))
            .hint("if it really is that large, save it as text without compression"))
    }

    pub fn stated_encoding(&self) -> Result<Option<&'static encoding_rs::Encoding>> {
        self.spelling.encoding.as_deref().map(decode::named).transpose()
    }

    pub fn decode(&self, bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<String> {
        let decoded = decode::decode(bytes, self.stated_encoding()?).map_err(|fault| {
            let hint = if fault.is_text {
                "set `encoding`, such as `gb18030`, `shift_jis` or `windows-1252`, or save it as UTF-8"
            } else {
                "save the data as CSV, xlsx or Parquet"
            };
            self.locate(fault).hint(hint)
        })?;
        if decoded.guessed {
            notes.push(format!("{} is not UTF-8, and was read as Windows-1252.", self.name));
        }
        Ok(decoded.text)
    }
}

/// Reads with a library that may panic on a damaged file.
pub fn guarded<T>(file: &File, read: impl FnOnce() -> Result<T>) -> Result<T> {
    guard::without_panic(read).unwrap_or_else(|| Err(file.error("this file is damaged")))
}

/// A path as written, unless it is absolute, and so would say more about the machine than about the study.
pub fn reported_name(path: &Path) -> String {
    path.file_name().filter(|_| path.is_absolute()).unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub fn most_expanded(stored: usize) -> usize {
    MOST_EXPANDED_BYTES.max(stored.saturating_mul(MOST_EXPANSION))
}

/// A cell, short enough to quote in a message.
pub fn quoted(cell: &str) -> String {
    const MOST_SHOWN: usize = 60;
    let shown: String = cell.chars().take(MOST_SHOWN).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("`{shown}{}`", if cell.chars().nth(MOST_SHOWN).is_some() { "..." } else { "" })
}
