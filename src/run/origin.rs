//! Everything that decides a stored result, which is its key in the store.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::code_hash::code_hashes;
use super::programs::program_files;
use super::replicate::real_data_key;
use crate::data::Dataset;
use crate::numeric::random::digest;
use crate::study::{Cell, Hashes, NamedModel, Study};
use crate::text::label_number;

/// As `entry.json` holds it.
#[derive(Serialize, Deserialize)]
pub struct Origin {
    cell: Value,
    model: String,
    seed: String,
    settings: Value,
    /// Hashes of the data files and of any outside program.
    files: Vec<String>,
    code: Vec<String>,
}

impl Origin {
    pub fn new(study: &Study, cell: &Cell, named: &NamedModel, data: &Dataset, inputs: &Hashes) -> Self {
        let seed = match study.replay_key {
            Some(_) => real_data_key(study).to_string(),
            None => study.seed.to_string(),
        };

        let section = cell.data.as_deref();
        let columns = digest(&Vec::from_iter(data.column_names().map(str::as_bytes)));
        let settings = serde_json::json!({
            "data": section.map(|section| section.node.canonical()),
            // The other models too decide how headers are spelt, and which rows are incomplete.
            "columns": columns.to_string(),
            "complete": section.is_some_and(|section| section.source.drops_missing()).then_some(&study.needs),
            "simulate": cell.simulation.as_ref().map(|simulation| &simulation.identity),
            "kind": named.kind,
            "model": named.settings.canonical(),
        });

        let data_files = section.iter().flat_map(|section| section.source.files(study.folder()));
        let files = data_files.chain(program_files(study, cell, named));
        let file_hashes = files.filter_map(|name| inputs.get(&name)).map(ToString::to_string);

        let mut families = vec![named.family];
        families.extend(cell.simulation.as_ref().and_then(|simulation| simulation.family));

        Self {
            cell: canonical_levels(cell),
            model: named.name.clone(),
            seed,
            settings,
            files: file_hashes.collect(),
            code: code_hashes(&families),
        }
    }

    pub fn text(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    /// A hash of the cell and the model alone, which all versions of their results share.
    pub fn slot(&self) -> blake3::Hash {
        digest(&[self.cell.to_string().as_bytes(), self.model.as_bytes()])
    }

    /// How `self` departs from an `older` origin, weightiest first.
    pub fn changes(&self, older: &Self) -> Vec<&'static str> {
        let changes = [
            (self.settings != older.settings, "the settings changed"),
            (self.files != older.files, "the data or script changed"),
            (self.seed != older.seed, "the seed changed"),
            (self.code != older.code, "netstudy's code changed"),
        ];
        changes.into_iter().filter_map(|(changed, reason)| changed.then_some(reason)).collect()
    }
}

/// The same whatever the order of the factors and the spelling of their numbers.
fn canonical_levels(cell: &Cell) -> Value {
    let mut levels = Vec::from_iter(cell.levels.iter().filter(|(_, label)| !label.is_empty()));
    levels.sort();

    let spelling = |label: &str| label_number(label).map_or(label.into(), Value::from);
    levels.into_iter().map(|(factor, label)| (factor, spelling(label))).collect()
}
