//! `manifest.json`: what a report was made from, and which files are ours.

use std::fs;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::data::reported_name;
use crate::error::{Error, Result};
use crate::study::Study;
use crate::system::access::require_inside;
use crate::system::disk::visible_entries;
use crate::text::natural_order;

pub const MANIFEST: &str = "manifest.json";
const FORMAT: u32 = 1;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    /// The version that made the report.
    #[serde(default)]
    pub netstudy: String,
    pub title: String,
    pub seed: u64,
    /// The command-line options that changed the study.
    pub overrides: Vec<String>,
    /// The BLAKE3 hash of the study's text.
    pub study: String,
    /// The hash of each file that the study reads, by the name that it gives it.
    pub inputs: IndexMap<String, String>,
    /// False while files are being replaced one by one.
    pub complete: bool,
    pub files: Vec<String>,
}

impl Manifest {
    /// With no files listed yet.
    pub fn new(study: &Study, inputs: &IndexMap<PathBuf, blake3::Hash>) -> Self {
        let mut hashes = IndexMap::new();
        for (path, hash) in inputs {
            let name = reported_name(path);
            let key =
                if hashes.contains_key(&name) { format!("{name} ({})", hashes.len() + 1) } else { name };
            hashes.insert(key, hash.to_string());
        }
        Self {
            format: FORMAT,
            netstudy: env!("CARGO_PKG_VERSION").to_owned(),
            title: study.title.clone(),
            seed: study.seed,
            overrides: study.overrides.arguments(),
            study: blake3::hash(study.text.as_bytes()).to_string(),
            inputs: hashes,
            complete: true,
            files: Vec::new(),
        }
    }

    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        require_inside(&path)?;

        let bytes = fs::read(&path).map_err(|cause| Error::reading(&path, cause))?;
        let damaged = |cause: serde_json::Error| {
            Error::input(format!("this is not a report's manifest: {cause}")).in_file(&path)
        };
        let json: serde_json::Value = serde_json::from_slice(&bytes).map_err(damaged)?;
        if json["format"].as_u64().is_some_and(|format| format > FORMAT.into()) {
            return Err(Error::input("this report was made by a newer netstudy")
                .hint("upgrade to read it")
                .in_file(&path));
        }
        serde_json::from_value(json).map_err(damaged)
    }

    /// The inputs that `older` lacks, or had with other bytes.
    pub fn inputs_changed_since<'a>(&'a self, older: &'a Self) -> impl Iterator<Item = &'a String> {
        let changed = self.inputs.iter().filter(|&(name, hash)| older.inputs.get(name) != Some(hash));
        changed.map(|(name, _)| name)
    }

    /// Why the report in `folder`, whose manifest this is, is not a whole one of the study as `current` has it.
    pub fn departures_from(&self, current: &Self, study: &Path, folder: &Path) -> Vec<String> {
        let mut departures = Vec::new();
        if current.study != self.study {
            departures.push(format!("{} has changed since the report was made", study.display()));
        }
        for name in current.inputs_changed_since(self) {
            departures.push(format!("{name} has changed since the report was made"));
        }

        if current.overrides != self.overrides {
            let options = if self.overrides.is_empty() { "no overrides" } else { &self.overrides.join(" ") };
            departures.push(format!("the report was made with {options}"));
        }

        if !self.complete {
            departures.push("the writing of the report was interrupted".to_owned());
        }
        for name in self.files.iter().filter(|name| !folder.join(name).exists()) {
            departures.push(format!("{name} is missing"));
        }
        departures
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }
}

/// The reports in the folders below `root`, relative to it. Hidden folders and links are passed over.
pub fn reports_below(root: &Path) -> Result<Vec<PathBuf>> {
    require_inside(root)?;
    let entries = visible_entries(root)
        .map_err(|cause| Error::input(format!("cannot read this folder: {cause}")).in_file(root))?;
    let folders = entries.iter().filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
    let mut names: Vec<String> = folders.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort_by(|a, b| natural_order(a, b));
    let mut reports = Vec::new();
    for name in names.iter().map(Path::new) {
        let folder = root.join(name);
        reports.extend(folder.join(MANIFEST).exists().then(|| name.to_owned()));
        reports.extend(reports_below(&folder)?.into_iter().map(|inner| name.join(inner)));
    }
    Ok(reports)
}
