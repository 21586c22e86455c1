//! Listing and hashing files, and writing them whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::access::{admit_input, require_inside};
use crate::error::{Error, Result};

/// Starts the name of a file that is still being written.
pub const UNFINISHED_PREFIX: &str = ".tmp";

/// A folder that is not there yet has none.
pub fn file_names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok()).collect()
}

/// A folder's entries, but for the hidden ones.
pub fn visible_entries(folder: &Path) -> io::Result<Vec<fs::DirEntry>> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    Ok(entries)
}

/// A relative path as a link or a report spells it, which is the same on every platform.
pub fn with_forward_slashes(path: &Path) -> String {
    let parts = Vec::from_iter(path.components().map(|part| part.as_os_str().to_string_lossy()));
    parts.join("/")
}

pub fn hash_file(path: &Path) -> Result<blake3::Hash> {
    admit_input(path)?;

    // Opening a pipe would wait for a writer.
    if path.metadata().is_ok_and(|about| !about.is_file()) {
        return Err(Error::reading(path, "it is a folder, a pipe or a device"));
    }

    let mut hasher = blake3::Hasher::new();
    File::open(path)
        .and_then(|file| hasher.update_reader(file).map(|hasher| hasher.finalize()))
        .map_err(|cause| Error::reading(path, cause))
}

/// Replaces a file, once its bytes are safely on the disk.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    write_whole_with(path, |file| file.write_all(bytes).map_err(|cause| write_error(path, cause)))
}

/// Like `write_whole`, for a file too large to hold in memory.
pub fn write_whole_with(path: &Path, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    write_then_rename(path, fill, sync_and_close)
}

/// Like `write_whole`, without waiting for the disk. For a file that is checked when it is read, and
/// can be made again.
pub fn write_cached(path: &Path, bytes: &[u8]) -> Result<()> {
    write_then_rename(path, |file| file.write_all(bytes).map_err(|cause| write_error(path, cause)), close)
}

fn write_then_rename(
    path: &Path,
    fill: impl FnOnce(&mut File) -> Result<()>,
    finish: fn(File) -> io::Result<()>,
) -> Result<()> {
    let failed = |cause| write_error(path, cause);
    let folder = path.parent().unwrap_or(Path::new("."));
    require_inside(path)?;
    require_inside(folder)?;
    fs::create_dir_all(folder).map_err(failed)?;

    // Made by `File`, so that the umask decides who else may read it.
    let (mut file, unfinished) = tempfile::Builder::new()
        .prefix(UNFINISHED_PREFIX)
        .make_in(folder, |path| File::create_new(path))
        .map_err(failed)?
        .into_parts();
    fill(&mut file)?;
    finish(file).map_err(failed)?;

    unfinished.persist(path).map_err(|refusal| failed(refusal.error))
}

fn write_error(path: &Path, cause: io::Error) -> Error {
    Error::writing(path, cause).hint("finished work is kept; run again to go on")
}

/// Writes all the files, or none if one would replace something different.
pub fn write_new_files(folder: &Path, files: &[(String, Vec<u8>)]) -> Result<()> {
    for (name, bytes) in files {
        let path = folder.join(name);
        require_inside(&path)?;

        let is_taken = path.symlink_metadata().is_ok();
        if is_taken && !fs::read(&path).is_ok_and(|old| old == *bytes) {
            let error = Error::input("this file exists already").hint("choose an empty folder");
            return Err(error.in_file(&path));
        }
    }

    files.iter().try_for_each(|(name, bytes)| write_whole(&folder.join(name), bytes))
}

/// Writes a new file in a folder that nobody reads yet, and waits for the disk.
pub fn write_synced(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    file.write_all(bytes)?;
    sync_and_close(file)
}

/// Makes the names in a folder last. Not every platform can open a folder, and then nothing is lost
/// but the order of writes in a power cut.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder) {
        Ok(opened) if cfg!(unix) => sync(&opened),
        _ => Ok(()),
    }
}

/// A network file system may report a full disk or quota only here, and not on writing: see close(2).
fn sync_and_close(file: File) -> io::Result<()> {
    sync(&file)?;
    close(file)
}

fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // This file system has no such call.
        Err(cause) if matches!(cause.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) => {
            Ok(())
        }
        synced => synced,
    }
}

/// Dropping a `File` would close it too, and discard the error.
#[cfg(unix)]
fn close(file: File) -> io::Result<()> {
    let descriptor = std::os::fd::IntoRawFd::into_raw_fd(file);

    // SAFETY: the descriptor is ours alone, and is not used again.
    if unsafe { libc::close(descriptor) } == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

#[cfg(not(unix))]
fn close(file: File) -> io::Result<()> {
    drop(file);
    Ok(())
}

/// Another process may have removed it first.
pub fn remove_file(path: &Path) -> Result<()> {
    require_inside(path.parent().unwrap_or(Path::new(".")))?;
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(Error::writing(path, cause)),
        _ => Ok(()),
    }
}
