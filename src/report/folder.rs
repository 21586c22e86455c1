//! Putting a report on disk: whole or not at all, and never over a file that is not ours.

use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use super::Files;
use super::manifest::{MANIFEST, Manifest};
use crate::error::{Error, Result};

/// `inputs` are the files that the run read.
pub fn write(folder: &Path, files: &Files, mut manifest: Manifest, inputs: &[PathBuf]) -> Result<()> {
    manifest.files = files.keys().cloned().collect();
    let ours = earlier_files(folder)?;
    let inputs: Vec<PathBuf> = inputs.iter().flat_map(fs::canonicalize).collect();
    let is_input =
        |name: &String| fs::canonicalize(folder.join(name)).is_ok_and(|path| inputs.contains(&path));
    let in_the_way = |name: &&String| {
        is_input(name) || (folder.join(name).symlink_metadata().is_ok() && !ours.contains(name))
    };
    if let Some(name) = files.keys().find(in_the_way) {
        let what =
            if is_input(name) { "is one of the study's inputs" } else { "was not written by netstudy" };
        return Err(Error::input(format!("the report would replace this file, which {what}"))
            .hint("choose another folder with --out")
            .in_file(&folder.join(name)));
    }
    let stale: Vec<String> =
        ours.iter().filter(|name| !files.contains_key(*name) && !is_input(name)).cloned().collect();
    let only_ours = !ours.iter().any(is_input) && holds_only(folder, "", &ours);
    replace(folder, files, &manifest, &stale, only_ours).map_err(|cause| Error::writing(folder, cause))
}

/// The files of the report that is there now. A name that we never write is not believed.
fn earlier_files(folder: &Path) -> Result<Vec<String>> {
    if !folder.join(MANIFEST).exists() {
        return Ok(Vec::new());
    }
    let mut names = Manifest::read(folder)
        .map_err(|error| error.hint("remove it, or choose another folder with --out"))?
        .files;
    names.retain(|name| {
        let path = Path::new(name);
        let plain = path.components().all(|part| matches!(part, Component::Normal(_)));
        let is_figure = path.parent() == Some(Path::new("figures"))
            && name.ends_with(".svg")
            && !folder.join("figures").is_symlink();
        plain && (is_figure || super::FILE_NAMES.contains(&name.as_str()))
    });
    Ok(names)
}

fn holds_only(folder: &Path, prefix: &str, ours: &[String]) -> bool {
    fs::read_dir(folder).into_iter().flatten().flatten().all(|entry| {
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        name == MANIFEST
            || ours.contains(&name)
            || (name == "figures" && holds_only(&entry.path(), "figures/", ours))
    })
}

fn replace(
    folder: &Path,
    files: &Files,
    manifest: &Manifest,
    stale: &[String],
    only_ours: bool,
) -> io::Result<()> {
    let unchanged =
        |name: &str, text: &str| fs::read(folder.join(name)).is_ok_and(|bytes| bytes == text.as_bytes());
    if unchanged(MANIFEST, &manifest.to_json()) && files.iter().all(|(name, text)| unchanged(name, text)) {
        return Ok(());
    }
    fs::create_dir_all(folder)?;
    let folder = &fs::canonicalize(folder)?;
    let is_here = std::env::current_dir().is_ok_and(|here| here.starts_with(folder));
    if let Some(parent) = folder.parent().filter(|_| only_ours && !is_here)
        && let Ok(staged) = stage(parent, files, manifest)
        && fs::set_permissions(staged.path(), fs::metadata(folder)?.permissions()).is_ok()
        && exchange(staged.path(), folder).is_ok()
    {
        return Ok(());
    }
    // The folder is shared or cannot be swapped. All is written first, then renamed into place
    // under a manifest that says so.
    let staged = stage(folder, files, manifest)?;
    let unfinished =
        Manifest { complete: false, files: [&manifest.files[..], stale].concat(), ..manifest.clone() };
    fs::write(staged.path().join("unfinished"), unfinished.to_json())?;
    fs::rename(staged.path().join("unfinished"), folder.join(MANIFEST))?;
    for path in stale.iter().map(|name| folder.join(name)).filter(|path| path.exists()) {
        fs::remove_file(path)?;
    }
    for name in files.keys().map(String::as_str).chain([MANIFEST]) {
        folder.join(name).parent().map(fs::create_dir_all).transpose()?;
        fs::rename(staged.path().join(name), folder.join(name))?;
    }
    Ok(())
}

fn stage(inside: &Path, files: &Files, manifest: &Manifest) -> io::Result<tempfile::TempDir> {
    let staged = tempfile::Builder::new().prefix(".netstudy-report-").tempdir_in(inside)?;
    for (name, text) in files {
        let path = staged.path().join(name);
        path.parent().map(fs::create_dir_all).transpose()?;
        fs::write(path, text)?;
    }
    fs::write(staged.path().join(MANIFEST), manifest.to_json())?;
    Ok(staged)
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
