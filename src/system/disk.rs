//! Listing and hashing files, and writing them whole or not at all.

use std::io::Write;
use std::path::Path;
use std::{fs, io};

use super::access::admit_input;
use crate::error::{Error, Result};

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

pub const UNFINISHED_PREFIX: &str = ".tmp";

pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> io::Result<()> {
        let folder = path.parent().unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        // Made by `File`, so that the umask decides who else may read it.
        let mut file = tempfile::Builder::new()
            .prefix(UNFINISHED_PREFIX)
            .make_in(folder, |path| fs::File::create_new(path))?;
        file.write_all(bytes)?;
        file.persist(path).map(drop).map_err(io::Error::from)
    };
    write().map_err(|cause| Error::writing(path, cause).hint("finished work is kept; run again to go on"))
}

/// Writes all the files, or none if one would replace something different.
pub fn write_new_files(folder: &Path, files: &[(String, Vec<u8>)]) -> Result<()> {
    for (name, bytes) in files {
        let path = folder.join(name);
        if path.symlink_metadata().is_ok() && !fs::read(&path).is_ok_and(|old| old == *bytes) {
            return Err(Error::input("this file exists already")
                .hint("choose an empty folder")
                .in_file(&path));
        }
    }
    files.iter().try_for_each(|(name, bytes)| write_whole(&folder.join(name), bytes))
}

pub fn hash_file(path: &Path) -> Result<blake3::Hash> {
    admit_input(path)?;
    // Opening a pipe would wait for a writer.
    if path.metadata().is_ok_and(|about| !about.is_file()) {
        return Err(Error::reading(path, "it is a folder, a pipe or a device"));
    }
    let hash =
        || -> io::Result<_> { Ok(blake3::Hasher::new().update_reader(fs::File::open(path)?)?.finalize()) };
    hash().map_err(|cause| Error::reading(path, cause))
}
