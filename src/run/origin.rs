//! Everything that decides a stored result, which is its key in the store.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::code_hash::code_hashes;
use super::programs::program_files;
use super::replicate::real_data_key;
use crate::data::{Dataset, Source};
use crate::numeric::random::digest;
use crate::study::{Cell, Hashes, NamedModel, Study};
use crate::text::label_number;
use crate::yaml::Node;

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

/// What all the entries of a study have in common.
pub struct Inputs<'a> {
    files: &'a Hashes,
    /// The hash of the columns' names, as they were loaded.
    columns: String,
}

impl<'a> Inputs<'a> {
    pub fn new(files: &'a Hashes, data: &Dataset) -> Self {
        let names = Vec::from_iter(data.column_names().map(str::as_bytes));
        Self { files, columns: digest(&names).to_string() }
    }
}

impl Origin {
    pub fn new(study: &Study, cell: &Cell, named: &NamedModel, inputs: &Inputs<'_>) -> Self {
        let seed = match study.replay_key {
            Some(_) => real_data_key(study).to_string(),
            None => study.seed.to_string(),
        };

        let settings = serde_json::json!({
            "data": study.section("data").map(Node::canonical),
            // The other models too decide how headers are spelt, and which rows are incomplete.
            "columns": inputs.columns,
            "complete": study.data.as_ref().is_some_and(Source::drops_missing).then_some(&study.needs),
            "simulate": cell.simulation.as_ref().map(|simulation| &simulation.identity),
            "kind": named.kind,
            "model": named.settings.canonical(),
        });

        let data_files = study.data.iter().flat_map(|source| source.files(study.folder()));
        let files = data_files.chain(program_files(study, cell, named));
        let file_hashes = files.filter_map(|name| inputs.files.get(&name)).map(ToString::to_string);

        let mut families = vec![named.family];
        families.extend(cell.simulation.as_ref().map(|simulation| simulation.family));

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
