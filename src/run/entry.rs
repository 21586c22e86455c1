//! The stored results of one model in one cell.

use std::collections::BTreeSet;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::batch::Batch;
use super::origin::Origin;
use super::parquet::{self, KeyColumns};
use crate::error::{Error, Result};
use crate::models::{Fit, Record};
use crate::system::access::require_inside;
use crate::system::disk::{UNFINISHED_PREFIX, file_names, remove_file, write_cached};

const ORIGIN_FILE: &str = "entry.json";
/// An entry's name is a hash of its cell and model, a dash, and a hash of its origin.
const SLOT_DIGITS: usize = 12;
const ORIGIN_DIGITS: usize = 32;

pub struct Entry {
    folder: PathBuf,
    name: String,
    origin: Origin,
    pub keys: KeyColumns,
}

/// The wanted replicates that an entry lacks.
pub struct Missing {
    /// Counted from 0.
    pub gaps: Vec<Range<usize>>,
    pub reason: &'static str,
}

impl Entry {
    /// `store` is the study's folder in the store.
    pub fn new(store: &Path, origin: Origin, keys: KeyColumns) -> Self {
        let slot = origin.slot().to_hex();
        let whole = blake3::hash(origin.text().as_bytes()).to_hex();
        let name = format!("{}-{}", &slot[..SLOT_DIGITS], &whole[..ORIGIN_DIGITS]);
        Self { folder: store.join(&name), name, origin, keys }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_name(name: &str) -> bool {
        let is_hash =
            |part: &str, digits| part.len() == digits && part.bytes().all(|c| c.is_ascii_hexdigit());
        name.split_once('-')
            .is_some_and(|(slot, whole)| is_hash(slot, SLOT_DIGITS) && is_hash(whole, ORIGIN_DIGITS))
    }

    /// Removes any damaged batch that it meets. `stored` names the study's entries.
    pub fn missing(&self, wanted: Range<usize>, stored: &BTreeSet<String>) -> Result<Missing> {
        let mut gaps = Vec::new();
        let mut reason = "not stored yet";
        let mut next = wanted.start;

        for batch in Batch::list(&self.folder) {
            if batch.replicates.end <= next || batch.replicates.start >= wanted.end {
                continue;
            }
            if batch.read()?.is_none() {
                remove_file(&batch.path)?;
                reason = "a stored batch was damaged";
                continue;
            }
            gaps.push(next..batch.replicates.start);
            next = batch.replicates.end;
        }
        gaps.push(next..wanted.end);
        gaps.retain(|gap| !gap.is_empty());

        if !stored.contains(&self.name) {
            reason = self.change_since_nearest(stored).unwrap_or(reason);
        }
        Ok(Missing { gaps, reason })
    }

    /// What sets this entry apart from the most similar one of the same cell and model.
    fn change_since_nearest(&self, stored: &BTreeSet<String>) -> Option<&'static str> {
        let slot = &self.name[..SLOT_DIGITS];
        let siblings = stored.range(slot.to_owned()..).take_while(|name| name.starts_with(slot));
        let origins = siblings.filter_map(|name| read_origin(&self.folder.with_file_name(name)));

        let fewest_changes = origins.map(|older| self.origin.changes(&older)).min_by_key(Vec::len)?;
        fewest_changes.first().copied()
    }

    /// Stores consecutive replicates.
    pub fn put_batch(&self, records: &[Record]) -> Result<()> {
        let (Some(first), Some(last)) = (records.first(), records.last()) else { return Ok(()) };
        let bytes =
            parquet::encode(&self.keys, records).map_err(|cause| Error::writing(&self.folder, cause))?;
        self.put(first.replicate - 1..last.replicate, "parquet", &bytes)
    }

    pub fn put_fit(&self, fit: &Fit) -> Result<()> {
        let bytes = postcard::to_allocvec(fit).map_err(|cause| Error::writing(&self.folder, cause))?;
        self.put(0..1, "fit", &bytes)
    }

    fn put(&self, replicates: Range<usize>, extension: &str, bytes: &[u8]) -> Result<()> {
        let origin = self.folder.join(ORIGIN_FILE);
        if !origin.exists() {
            write_cached(&origin, self.origin.text().as_bytes())?;
        }
        Batch::write(&self.folder, replicates, extension, bytes)
    }

    /// The first `replicates` in order, a batch at a time. Batches may overlap where two processes did the
    /// same work, but each replicate comes once.
    pub fn records(&self, replicates: usize) -> impl Iterator<Item = Result<Vec<Record>>> {
        let mut batches = Batch::list(&self.folder).into_iter();
        let mut done = 0;

        std::iter::from_fn(move || {
            if done == replicates {
                return None;
            }

            let Some(batch) = batches.find(|batch| batch.replicates.contains(&done)) else {
                done = replicates;
                return Some(Err(self.lost()));
            };
            let wanted = done..batch.replicates.end.min(replicates);
            done = wanted.end;
            Some(self.read_part(&batch, wanted))
        })
    }

    fn read_part(&self, batch: &Batch, wanted: Range<usize>) -> Result<Vec<Record>> {
        let decoded = batch.read()?.and_then(|bytes| parquet::decode(bytes).ok());
        let mut records =
            decoded.filter(|all| all.len() == batch.replicates.len()).ok_or_else(|| self.lost())?;

        records.truncate(wanted.end - batch.replicates.start);
        records.drain(..wanted.start - batch.replicates.start);
        Ok(records)
    }

    pub fn read_fit(&self) -> Result<Fit> {
        for batch in Batch::list(&self.folder) {
            if let Some(bytes) = batch.read()? {
                return postcard::from_bytes(&bytes).map_err(|_| self.lost());
            }
        }
        Err(self.lost())
    }

    fn lost(&self) -> Error {
        Error::run("stored results went missing during the run").hint("run it again").in_file(&self.folder)
    }

    /// Removes what killed runs left half written, and batches that others hold in full.
    pub fn tidy(&self) -> Result<()> {
        for name in file_names(&self.folder) {
            if name.starts_with(UNFINISHED_PREFIX) {
                remove_file(&self.folder.join(name))?;
            }
        }

        let mut covered = 0;
        for batch in Batch::list(&self.folder) {
            if batch.replicates.end <= covered || batch.read()?.is_none() {
                remove_file(&batch.path)?;
            } else {
                covered = batch.replicates.end;
            }
        }
        Ok(())
    }
}

fn read_origin(entry_folder: &Path) -> Option<Origin> {
    let path = entry_folder.join(ORIGIN_FILE);
    require_inside(&path).ok()?;
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}
