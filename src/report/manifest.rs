//! `manifest.json`: what a report was made from, and which files are ours.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::study::Study;

pub const MANIFEST: &str = "manifest.json";
const FORMAT: u32 = 1;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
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
        // An absolute path would say more about the machine than about the study.
        let name = |path: &Path| {
            path.file_name()
                .filter(|_| path.is_absolute())
                .unwrap_or(path.as_os_str())
                .to_string_lossy()
                .into_owned()
        };
        Self {
            format: FORMAT,
            title: study.title.clone(),
            seed: study.seed,
            overrides: study.overrides.arguments(),
            study: blake3::hash(study.text.as_bytes()).to_string(),
            inputs: inputs.iter().map(|(path, hash)| (name(path), hash.to_string())).collect(),
            complete: true,
            files: Vec::new(),
        }
    }

    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        let bytes = std::fs::read(&path).map_err(|cause| Error::reading(&path, cause))?;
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

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }
}
