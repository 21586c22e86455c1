//! The stored results of one model in one cell, keyed by all that made them.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::batch::{self, KeyColumns};
use super::replicate::real_data_key;
use super::store::Store;
use crate::data::{Dataset, Source};
use crate::error::{Error, Result};
use crate::models::{Fit, Record};
use crate::numeric::random::digest;
use crate::study::{Cell, Hashes, NamedModel, Study};
use crate::system::disk::{UNFINISHED_PREFIX, file_names, write_whole};
use crate::text::label_number;

const CODE_HASHES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/code_hashes.rs"));
const ORIGIN_FILE: &str = "entry.json";
/// An entry's name is a hash of its cell and model, a dash, and a hash of its origin.
const SLOT_DIGITS: usize = 12;
const ORIGIN_DIGITS: usize = 32;

/// Everything that decides a result.
#[derive(Serialize, Deserialize)]
struct Origin {
    cell: serde_json::Value,
    model: String,
    seed: String,
    settings: serde_json::Value,
    /// Hashes of the data files and of any outside program.
    files: Vec<String>,
    code: Vec<String>,
}

/// What all the entries of a study have in common.
pub struct Inputs<'a> {
    files: &'a Hashes,
    /// The hash of the columns' names, as they were loaded.
    columns: String,
}

impl<'a> Inputs<'a> {
    pub fn new(files: &'a Hashes, data: &Dataset) -> Self {
        Self { files, columns: digest(&Vec::from_iter(data.column_names().map(str::as_bytes))).to_string() }
    }
}

pub struct Entry {
    folder: PathBuf,
    name: String,
    origin: Origin,
    keys: KeyColumns,
}

/// A file named `FIRST-LAST.CHECKSUM.EXTENSION`.
struct Batch {
    /// Counted from 0.
    replicates: Range<usize>,
    checksum: String,
    path: PathBuf,
}

fn checksum(bytes: &[u8]) -> String {
    blake3::hash(bytes).to_hex()[..16].to_owned()
}

impl Origin {
    fn new(study: &Study, cell: &Cell, named: &NamedModel, inputs: &Inputs<'_>) -> Self {
        let mut levels: Vec<_> = cell.levels.iter().filter(|(_, label)| !label.is_empty()).collect();
        levels.sort();
        let spelling = |label: &str| label_number(label).map_or(label.into(), serde_json::Value::from);
        let data_files = study.data.iter().flat_map(|source| source.files()).map(Path::to_owned);
        let files = data_files.chain(named.model.outside_program(study.folder()).into_iter().flatten());
        let families = [Some(named.family), cell.simulation.as_ref().map(|simulation| simulation.family)];
        let code = CODE_HASHES.iter().filter(|(family, _)| families.contains(&Some(family)));
        Self {
            cell: levels.into_iter().map(|(factor, label)| (factor, spelling(label))).collect(),
            model: named.name.clone(),
            seed: if study.replay_key.is_some() {
                real_data_key(study).to_string()
            } else {
                study.seed.to_string()
            },
            settings: serde_json::json!({
                "data": study.section("data").map(crate::yaml::Node::canonical),
                // The other models too decide how headers are spelt, and which rows are incomplete.
                "columns": inputs.columns,
                "complete": study.data.as_ref().is_some_and(Source::drops_missing).then_some(&study.needs),
                "simulate": cell.simulation.as_ref().map(|simulation| &simulation.identity),
                "kind": named.kind,
                "model": named.settings.canonical(),
            }),
            files: files.filter_map(|name| inputs.files.get(&name)).map(ToString::to_string).collect(),
            code: code.map(|(_, hash)| hash.to_string()).collect(),
        }
    }

    fn text(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    /// How `self` departs from an `older` origin, weightiest first.
    fn changes(&self, older: &Self) -> Vec<&'static str> {
        let changes = [
            (self.settings != older.settings, "the settings changed"),
            (self.files != older.files, "the data or script changed"),
            (self.seed != older.seed, "the seed changed"),
            (self.code != older.code, "netstudy's code changed"),
        ];
        changes.into_iter().filter_map(|(changed, reason)| changed.then_some(reason)).collect()
    }
}

impl Entry {
    pub fn new(store: &Store, study: &Study, cell: &Cell, named: &NamedModel, inputs: &Inputs<'_>) -> Self {
        let origin = Origin::new(study, cell, named, inputs);
        let slot = digest(&[origin.cell.to_string().as_bytes(), origin.model.as_bytes()]).to_hex();
        let whole = blake3::hash(origin.text().as_bytes()).to_hex();
        let name = format!("{}-{}", &slot[..SLOT_DIGITS], &whole[..ORIGIN_DIGITS]);
        Self { folder: store.folder().join(&name), name, origin, keys: KeyColumns::new(study, cell, named) }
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

    /// In order of their first replicates, the longest first.
    fn batches(&self) -> Vec<Batch> {
        let parse = |name: String| {
            let [range, checksum, "parquet" | "fit"] = name.split('.').collect::<Vec<_>>()[..] else {
                return None;
            };
            let (first, last) = range.split_once('-')?;
            let replicates = first.parse::<usize>().ok()?.checked_sub(1)?..last.parse().ok()?;
            Some(Batch { replicates, checksum: checksum.to_owned(), path: self.folder.join(&name) })
        };
        let mut batches: Vec<Batch> = file_names(&self.folder).into_iter().filter_map(parse).collect();
        batches.sort_by_key(|batch| (batch.replicates.start, std::cmp::Reverse(batch.replicates.end)));
        batches
    }

    /// The wanted replicates that are not stored, and why. `stored` names the study's entries.
    pub fn missing(
        &self,
        wanted: Range<usize>,
        stored: &BTreeSet<String>,
    ) -> Result<(Vec<Range<usize>>, &'static str)> {
        let (mut gaps, mut next, mut reason) = (Vec::new(), wanted.start, "not stored yet");
        for batch in self.batches() {
            if batch.replicates.end <= next || batch.replicates.start >= wanted.end {
                continue;
            }
            if batch.read()?.is_none() {
                remove(&batch.path)?;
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
        Ok((gaps, reason))
    }

    fn change_since_nearest(&self, stored: &BTreeSet<String>) -> Option<&'static str> {
        let slot = &self.name[..SLOT_DIGITS];
        let earlier = stored.range(slot.to_owned()..).take_while(|name| name.starts_with(slot));
        let origin = |name| {
            serde_json::from_slice(&fs::read(self.folder.with_file_name(name).join(ORIGIN_FILE)).ok()?).ok()
        };
        earlier
            .filter_map(origin)
            .map(|older| self.origin.changes(&older))
            .min_by_key(Vec::len)?
            .first()
            .copied()
    }

    fn put(&self, first: usize, last: usize, extension: &str, bytes: &[u8]) -> Result<()> {
        let origin = self.folder.join(ORIGIN_FILE);
        if !origin.exists() {
            write_whole(&origin, self.origin.text().as_bytes())?;
        }
        write_whole(&self.folder.join(format!("{first}-{last}.{}.{extension}", checksum(bytes))), bytes)
    }

    /// Stores consecutive replicates.
    pub fn put_batch(&self, records: &[Record]) -> Result<()> {
        let (Some(first), Some(last)) = (records.first(), records.last()) else { return Ok(()) };
        let bytes =
            batch::encode(&self.keys, records).map_err(|cause| Error::writing(&self.folder, cause))?;
        self.put(first.replicate, last.replicate, "parquet", &bytes)
    }

    pub fn put_fit(&self, fit: &Fit) -> Result<()> {
        self.put(
            1,
            1,
            "fit",
            &postcard::to_allocvec(fit).map_err(|cause| Error::writing(&self.folder, cause))?,
        )
    }

    /// Batches may overlap where two processes did the same work. Each replicate is visited once.
    pub fn read_batches(
        &self,
        replicates: usize,
        visit: &mut dyn FnMut(&[Record]) -> Result<()>,
    ) -> Result<()> {
        let mut done = 0;
        for batch in self.batches() {
            if done < replicates && batch.replicates.contains(&done) {
                let records = batch.read()?.and_then(|bytes| batch::decode(bytes).ok());
                let end = batch.replicates.end.min(replicates);
                let part = done - batch.replicates.start..end - batch.replicates.start;
                visit(records.as_ref().and_then(|records| records.get(part)).ok_or_else(|| self.lost())?)?;
                done = end;
            }
        }
        if done == replicates { Ok(()) } else { Err(self.lost()) }
    }

    pub fn read_fit(&self) -> Result<Fit> {
        let bytes = self.batches().iter().find_map(|batch| batch.read().transpose()).transpose()?;
        bytes.and_then(|bytes| postcard::from_bytes(&bytes).ok()).ok_or_else(|| self.lost())
    }

    fn lost(&self) -> Error {
        Error::run("stored results went missing during the run").hint("run it again").in_file(&self.folder)
    }

    /// Removes what killed runs left half written, and batches that others hold in full.
    pub fn tidy(&self) -> Result<()> {
        let unfinished =
            file_names(&self.folder).into_iter().filter(|name| name.starts_with(UNFINISHED_PREFIX));
        unfinished.into_iter().try_for_each(|name| remove(&self.folder.join(name)))?;
        let mut covered = 0;
        for batch in self.batches() {
            if batch.replicates.end <= covered || batch.read()?.is_none() {
                remove(&batch.path)?;
            } else {
                covered = batch.replicates.end;
            }
        }
        Ok(())
    }
}

impl Batch {
    /// `None` if the file is damaged or gone. One that cannot be read now may be sound, so that is an error.
    fn read(&self) -> Result<Option<Vec<u8>>> {
        match fs::read(&self.path) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
                Err(Error::run(format!("cannot read these stored results: {cause}")).in_file(&self.path))
            }
            read => Ok(read.ok().filter(|bytes| checksum(bytes) == self.checksum)),
        }
    }
}

/// Another process may have removed it first.
fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => Err(Error::writing(path, cause)),
        _ => Ok(()),
    }
}
