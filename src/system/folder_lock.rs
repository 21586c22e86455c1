//! One writer at a time in a folder, across processes.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// It is there only while the folder is locked, or after its holder was killed.
pub const LOCK_FILE: &str = ".netstudy-lock";

/// The system releases it when its holder dies, so it never goes stale.
pub struct FolderLock {
    path: PathBuf,
    file: File,
}

impl FolderLock {
    /// Makes the folder if need be, and waits for any other holder.
    pub fn acquire(folder: &Path) -> io::Result<Self> {
        let path = folder.join(LOCK_FILE);
        if path.is_symlink() {
            return Err(io::Error::other(format!("{LOCK_FILE} is a symbolic link")));
        }

        const MOST_VANISHINGS: usize = 100;
        let mut vanishings = 0;
        loop {
            fs::create_dir_all(folder)?;

            // On NFS, an exclusive lock needs a file that is open for writing.
            let file = match File::options().write(true).create(true).truncate(false).open(&path) {
                // The last holder has just swapped the whole folder for a new one.
                Err(cause) if cause.kind() == io::ErrorKind::NotFound && vanishings < MOST_VANISHINGS => {
                    vanishings += 1;
                    continue;
                }
                opened => opened?,
            };

            // Some clusters mount their file systems without locks. A report must still be written there.
            let has_locks = file.lock().is_ok();

            // While we waited, the last holder removed this file, and another may hold its successor.
            let lock = Self { path: path.clone(), file };
            if !has_locks || lock.is_in_place() {
                return Ok(lock);
            }
        }
    }

    #[cfg(unix)]
    fn is_in_place(&self) -> bool {
        use std::os::unix::fs::MetadataExt;

        let identity = |about: fs::Metadata| (about.dev(), about.ino());
        let at_path = self.path.metadata().ok().map(identity);
        at_path.is_some() && at_path == self.file.metadata().ok().map(identity)
    }

    #[cfg(not(unix))]
    fn is_in_place(&self) -> bool {
        self.file.metadata().is_ok() && self.path.exists()
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        if self.is_in_place() {
            let _ = fs::remove_file(&self.path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_update_under_the_lock_is_lost_and_no_file_is_left() {
        let folder = tempfile::tempdir().unwrap();
        let counter = folder.path().join("counter");
        fs::write(&counter, "0").unwrap();

        let count_to_50 = || {
            for _ in 0..50 {
                let _lock = FolderLock::acquire(folder.path()).unwrap();
                let count: usize = fs::read_to_string(&counter).unwrap().parse().unwrap();
                std::thread::yield_now();
                fs::write(&counter, (count + 1).to_string()).unwrap();
            }
        };
        std::thread::scope(|threads| {
            for _ in 0..4 {
                threads.spawn(count_to_50);
            }
        });

        assert_eq!(fs::read_to_string(&counter).unwrap(), "200");
        assert!(!folder.path().join(LOCK_FILE).exists());
    }
}
