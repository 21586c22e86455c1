//! The one gate that every path passes before it is read, written or removed.

use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

use super::parallel::lock;
use super::scope::Scope;
use crate::error::{Error, Result};

/// As many links as Linux follows before it calls them a loop.
const MOST_LINKS: usize = 40;

/// The folder of each [`Scratch`] that is alive.
static SCRATCH_FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Call before opening a file that a study depends on, or even asking whether it is there.
pub fn admit_input(path: &Path) -> Result<()> {
    require_inside(path)?;
    Scope::current().inputs.record(path);
    Ok(())
}

/// Refuses a path that resolves outside the folder of `--confine`, whether or not it exists.
pub fn require_inside(path: &Path) -> Result<()> {
    let scope = Scope::current();
    let Some(boundary) = &scope.boundary else { return Ok(()) };

    let is_allowed = |resolved: PathBuf| {
        let is_scratch = lock(&SCRATCH_FOLDERS).iter().any(|folder| resolved.starts_with(folder));
        is_scratch || resolved.starts_with(boundary)
    };
    if resolve(path).is_some_and(is_allowed) {
        return Ok(());
    }

    let cause = format!("this path leads outside {}, the folder given to --confine", boundary.display());
    Err(Error::input(cause)
        .hint("use a path inside that folder, with no symbolic link that leaves it")
        .in_file(path))
}

/// The absolute path with every link followed, even where its end does not exist yet. `None` for
/// links that loop.
pub fn resolve(path: &Path) -> Option<PathBuf> {
    let absolute = std::path::absolute(Path::new(".").join(path)).ok()?;
    let mut resolved = PathBuf::new();
    let mut links = 0;
    descend(&mut resolved, &absolute, &mut links)?;
    Some(resolved)
}

fn descend(resolved: &mut PathBuf, path: &Path, links: &mut usize) -> Option<()> {
    for component in path.components() {
        match component {
            Component::CurDir => continue,
            Component::ParentDir => {
                resolved.pop();
                continue;
            }
            _ => resolved.push(component),
        }

        match resolved.read_link() {
            Ok(target) => {
                *links += 1;
                if *links > MOST_LINKS {
                    return None;
                }
                resolved.pop();
                descend(resolved, &target, links)?;
            }
            // A path too long to examine may still hold a link that a shorter spelling would follow.
            Err(cause) if cause.kind() == std::io::ErrorKind::InvalidFilename && cfg!(unix) => return None,
            Err(_) => {}
        }
    }
    Some(())
}

/// The folder that holds a study's project: the nearest one above it that git keeps, or else the current
/// one if the study is in it, or else the study's own.
pub fn project_folder(study_folder: &Path) -> Option<PathBuf> {
    let folder = resolve(study_folder)?;
    if let Some(repository) = folder.ancestors().find(|ancestor| ancestor.join(".git").exists()) {
        return Some(repository.to_owned());
    }

    let here = resolve(Path::new("."))?;
    Some(if folder.starts_with(&here) { here } else { folder })
}

/// A temporary folder of our own, which even confined work may use. It is removed when dropped.
#[derive(Debug)]
pub struct Scratch {
    path: PathBuf,
    _folder: tempfile::TempDir,
}

impl Scratch {
    pub fn new() -> Result<Self> {
        let folder = tempfile::tempdir().map_err(|cause| Error::writing(&std::env::temp_dir(), cause))?;
        let path = resolve(folder.path()).unwrap_or_else(|| folder.path().to_owned());
        lock(&SCRATCH_FOLDERS).push(path.clone());
        Ok(Self { path, _folder: folder })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        lock(&SCRATCH_FOLDERS).retain(|folder| *folder != self.path);
    }
}
