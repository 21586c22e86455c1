//! A file of stored results, named `FIRST-LAST.CHECKSUM.EXTENSION`.

use std::cmp::Reverse;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::error::{Error, Result};
use crate::system::access::require_inside;
use crate::system::disk::{file_names, write_cached};

const CHECKSUM_DIGITS: usize = 16;

pub struct Batch {
    /// Counted from 0, though the file's name counts from 1.
    pub replicates: Range<usize>,
    pub path: PathBuf,
    checksum: String,
}

impl Batch {
    /// Those in a folder, in order of their first replicates, the longest first.
    pub fn list(folder: &Path) -> Vec<Self> {
        let mut batches =
            Vec::from_iter(file_names(folder).iter().filter_map(|name| Self::named(folder, name)));
        batches.sort_by_key(|batch| (batch.replicates.start, Reverse(batch.replicates.end)));
        batches
    }

    fn named(folder: &Path, name: &str) -> Option<Self> {
        let [range, checksum, "parquet" | "fit"] = name.split('.').collect::<Vec<_>>()[..] else {
            return None;
        };

        let (first, last) = range.split_once('-')?;
        let start = first.parse::<usize>().ok()?.checked_sub(1)?;
        let end = last.parse().ok()?;

        Some(Self { replicates: start..end, path: folder.join(name), checksum: checksum.to_owned() })
    }

    pub fn write(folder: &Path, replicates: Range<usize>, extension: &str, bytes: &[u8]) -> Result<()> {
        let name = format!("{}-{}.{}.{extension}", replicates.start + 1, replicates.end, checksum(bytes));
        write_cached(&folder.join(name), bytes)
    }

    /// `None` if the file is damaged or gone. One that cannot be read now may be sound, so that is an error.
    pub fn read(&self) -> Result<Option<Vec<u8>>> {
        require_inside(&self.path)?;
        match fs::read(&self.path) {
            Ok(bytes) => Ok((checksum(&bytes) == self.checksum).then_some(bytes)),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(cause) => {
                Err(Error::run(format!("cannot read these stored results: {cause}")).in_file(&self.path))
            }
        }
    }
}

fn checksum(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_hex()[..CHECKSUM_DIGITS].to_owned()
}
