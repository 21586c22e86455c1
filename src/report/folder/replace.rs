//! Replacing one report by another. The old one stays until all of the new one is on the disk.

use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, io};

use tempfile::TempDir;

use crate::report::manifest::{MANIFEST, Manifest};
use crate::system::access::require_inside;
use crate::system::disk::{sync_folder, write_synced};

pub struct Replacement<'a> {
    pub files: Vec<(&'a str, &'a [u8])>,
    pub manifest: Manifest,
    /// The old report's files that must go.
    pub stale: Vec<String>,
    /// Whether the folder holds nothing but the old report.
    pub owns_folder: bool,
}

impl Replacement<'_> {
    pub fn apply(&self, folder: &Path) -> io::Result<()> {
        let folder = fs::canonicalize(folder)?;

        // A shell that stands in the folder would be left in the old one.
        let is_here = std::env::current_dir().is_ok_and(|here| here.starts_with(&folder));
        if self.owns_folder
            && !is_here
            && let Some(parent) = folder.parent().filter(|parent| require_inside(parent).is_ok())
            && let Ok(old) = self.swap_folder(&folder, parent)
        {
            sync_folder(parent)?;
            drop(old);
            return Ok(());
        }

        self.rename_each(&folder)
    }

    /// Exchanges the folder for a new one in a single step, and returns the old one.
    fn swap_folder(&self, folder: &Path, parent: &Path) -> io::Result<TempDir> {
        let staged = self.stage(parent)?;
        fs::set_permissions(staged.path(), fs::metadata(folder)?.permissions())?;
        exchange(staged.path(), folder)?;
        Ok(staged)
    }

    /// For a folder that is shared or cannot be swapped. Meanwhile its manifest says that it is incomplete.
    fn rename_each(&self, folder: &Path) -> io::Result<()> {
        let staged = self.stage(folder)?;

        let mut interim = self.manifest.clone();
        interim.complete = false;
        interim.files.extend(self.stale.iter().cloned());
        let interim_path = staged.path().join("unfinished");
        write_synced(&interim_path, interim.to_json().as_bytes())?;
        fs::rename(interim_path, folder.join(MANIFEST))?;
        sync_folder(folder)?;

        for name in &self.stale {
            remove_with_empty_subfolder(folder, name)?;
        }
        for inner in self.subfolders() {
            fs::create_dir_all(folder.join(inner))?;
        }
        for (name, _) in &self.files {
            fs::rename(staged.path().join(name), folder.join(name))?;
        }
        self.sync_folders(folder)?;

        fs::rename(staged.path().join(MANIFEST), folder.join(MANIFEST))?;
        sync_folder(folder)
    }

    /// Writes the whole report in a new hidden folder.
    fn stage(&self, inside: &Path) -> io::Result<TempDir> {
        let staged = tempfile::Builder::new().prefix(".netstudy-report-").tempdir_in(inside)?;
        for inner in self.subfolders() {
            fs::create_dir_all(staged.path().join(inner))?;
        }

        for (name, bytes) in &self.files {
            write_synced(&staged.path().join(name), bytes)?;
        }
        write_synced(&staged.path().join(MANIFEST), self.manifest.to_json().as_bytes())?;

        self.sync_folders(staged.path())?;
        Ok(staged)
    }

    fn subfolders(&self) -> BTreeSet<&str> {
        self.files.iter().filter_map(|(name, _)| Some(name.rsplit_once('/')?.0)).collect()
    }

    fn sync_folders(&self, folder: &Path) -> io::Result<()> {
        for inner in self.subfolders() {
            sync_folder(&folder.join(inner))?;
        }
        sync_folder(folder)
    }
}

fn remove_with_empty_subfolder(folder: &Path, name: &str) -> io::Result<()> {
    let path = folder.join(name);
    if path.symlink_metadata().is_err() {
        return Ok(());
    }
    fs::remove_file(path)?;

    if let Some((inner, _)) = name.rsplit_once('/') {
        // This fails, as it should, while the folder holds anything.
        let _ = fs::remove_dir(folder.join(inner));
    }
    Ok(())
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(a: &Path, b: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
