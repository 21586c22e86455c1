//! What a report's folder holds before it is written, and whose each file is.

use std::fs;
use std::path::{Path, PathBuf};

use super::names::is_report_file;
use crate::error::{Error, Result};
use crate::report::manifest::{MANIFEST, Manifest};
use crate::system::folder_lock::LOCK_FILE;

pub struct Occupants<'a> {
    folder: &'a Path,
    /// The files of the report that is there now.
    earlier: Vec<String>,
    /// The files that the run read, with their links resolved.
    inputs: Vec<PathBuf>,
}

impl<'a> Occupants<'a> {
    pub fn read(folder: &'a Path, inputs: &[PathBuf]) -> Result<Self> {
        let mut earlier = Vec::new();
        if folder.join(MANIFEST).symlink_metadata().is_ok() {
            let hint = "remove it, or choose another folder with --out";
            earlier = Manifest::read(folder).map_err(|error| error.hint(hint))?.files;
        }

        let is_behind_link =
            |name: &str| subfolder(name).is_some_and(|inner| folder.join(inner).is_symlink());
        earlier.retain(|name| is_report_file(name) && !is_behind_link(name) && !folder.join(name).is_dir());

        let inputs = inputs.iter().flat_map(fs::canonicalize).collect();
        Ok(Self { folder, earlier, inputs })
    }

    /// Refuses to write `name` over, or through, anything of the user's.
    pub fn require_replaceable(&self, name: &str) -> Result<()> {
        let refuse = |name: &str, reason: &str| {
            Err(Error::input(format!("the report would replace this file, which {reason}"))
                .hint("choose another folder with --out")
                .in_file(&self.folder.join(name)))
        };

        if let Some(inner) = subfolder(name)
            && self.folder.join(inner).symlink_metadata().is_ok_and(|about| !about.is_dir())
        {
            return refuse(inner, "was not written by netstudy");
        }
        if self.is_input(name) {
            return refuse(name, "is one of the study's inputs");
        }
        if self.folder.join(name).symlink_metadata().is_ok() && !self.is_earlier(name) {
            return refuse(name, "was not written by netstudy");
        }
        Ok(())
    }

    /// The earlier report's files that the new one, of these `names`, has no use for.
    pub fn stale(&self, names: &[String]) -> Vec<String> {
        self.earlier.iter().filter(|name| !names.contains(name) && !self.is_input(name)).cloned().collect()
    }

    /// Whether nothing of the user's would go if the whole folder did.
    pub fn are_all_ours(&self) -> bool {
        !self.earlier.iter().any(|name| self.is_input(name)) && self.holds_only_ours("")
    }

    /// `prefix` is empty, or a folder's name and a slash. What cannot be listed is not ours.
    fn holds_only_ours(&self, prefix: &str) -> bool {
        let is_ours = |entry: fs::DirEntry| {
            let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
            if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                return name == MANIFEST || name == LOCK_FILE || self.is_earlier(&name);
            }

            let inner = name + "/";
            self.earlier.iter().any(|file| file.starts_with(&inner)) && self.holds_only_ours(&inner)
        };

        fs::read_dir(self.folder.join(prefix))
            .is_ok_and(|mut entries| entries.all(|entry| entry.is_ok_and(is_ours)))
    }

    fn is_earlier(&self, name: &str) -> bool {
        self.earlier.iter().any(|earlier| earlier == name)
    }

    fn is_input(&self, name: &str) -> bool {
        fs::canonicalize(self.folder.join(name)).is_ok_and(|path| self.inputs.contains(&path))
    }
}

/// `figures` for `figures/a.svg`.
fn subfolder(name: &str) -> Option<&str> {
    name.split_once('/').map(|(folder, _)| folder)
}
