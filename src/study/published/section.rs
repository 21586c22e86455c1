//! The keys under `published`, and applying them to each printed cell.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

use super::file::{self, PrintedRow};
use super::matching::StudyResults;
use super::{Comparison, Printed, Published};
use crate::error::{Error, Result};
use crate::study::{Cell, Filter, Labels};
use crate::yaml::Node;

/// A CSV file of printed values.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PublishedSection {
    path: PathBuf,
    /// A sentence above the comparison.
    caption: Option<String>,
    /// The file's columns whose labels run down the side of the printed table.
    #[serde(default)]
    rows: Vec<String>,
    /// The file's columns whose labels run across its top. Default: `measure`.
    #[serde(default)]
    columns: Vec<String>,
    /// The paper's replicate count, where the file has no such column. Default: the study's.
    replicates: Option<usize>,
    /// What each label in the `measure` column means.
    #[serde(default)]
    measures: IndexMap<String, String>,
    /// Which term each label in the `term` column means.
    #[serde(default)]
    terms: IndexMap<String, String>,
    /// For a bias that is not written with `bias(...)`: its label, and that of its printed spread.
    #[serde(default)]
    biases: IndexMap<String, String>,
    /// How to match a printed cell with a result. Give each cell one: several are tried in order until
    /// one agrees, and the report then says that they mix.
    #[serde(default)]
    readings: Vec<Reading>,
    /// Other candidate readings, by name. The report counts the cells that each would reproduce.
    #[serde(default)]
    alternatives: IndexMap<String, Vec<Reading>>,
    /// What is known of why cells differ. The first note that matches is used.
    #[serde(default)]
    notes: Vec<Note>,
    /// Cells that cannot be run, with what is missing.
    #[serde(default)]
    not_run: Vec<NotRun>,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Reading {
    /// The printed cells that this reading applies to. Default: all.
    #[serde(rename = "where")]
    only: Filter,
    /// Labels that add to or replace the printed cell's: factors, `model`, `term`, `measure`.
    #[serde(rename = "use")]
    labels: Labels,
    /// What this reading assumes that the paper does not state.
    inferred: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Note {
    /// The printed cells that this note covers. Default: all.
    #[serde(default, rename = "where")]
    only: Filter,
    /// The verdict that it explains. Default: `differs`.
    #[serde(default)]
    verdict: ExplainedVerdict,
    note: String,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum ExplainedVerdict {
    #[default]
    Differs,
    Inconclusive,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct NotRun {
    /// The printed cells that cannot be run. Default: all.
    #[serde(default, rename = "where")]
    only: Filter,
    note: String,
}

pub fn read_all(section: Option<&Node>, folder: &Path, cells: &[Cell]) -> Result<Vec<Published>> {
    let Some(section) = section else { return Ok(Vec::new()) };
    let results = StudyResults::of(cells);

    let read = |node: &Node| {
        let section: PublishedSection = node.read()?;
        section.load(folder, &results).map_err(|error| node.blame(error))
    };
    section.items().iter().map(read).collect()
}

impl PublishedSection {
    fn load(self, folder: &Path, results: &StudyResults) -> Result<Published> {
        let path = folder.join(&self.path);
        let used_keys: Vec<&str> =
            self.filters().flat_map(|(_, only)| only.pairs()).map(|(key, _)| key).collect();
        let rows = file::read(&path, &results.keys(), &used_keys)?;
        self.check(&rows)?;

        let printed =
            |row: &PrintedRow| self.printed(row, results).map_err(|error| error.at_line(&path, row.line));
        let cells = rows.iter().map(printed).collect::<Result<_>>()?;

        Ok(Published {
            path: self.path,
            caption: self.caption,
            rows: self.rows,
            columns: self.columns,
            alternatives: self.alternatives.into_keys().collect(),
            cells,
        })
    }

    /// Every `where`, with the path of keys to its entry.
    fn filters(&self) -> impl Iterator<Item = (Vec<String>, &Filter)> {
        fn numbered<'a>(
            keys: &[&str],
            filters: impl Iterator<Item = &'a Filter>,
        ) -> Vec<(Vec<String>, &'a Filter)> {
            let path = |at: usize| keys.iter().map(|key| (*key).to_owned()).chain([at.to_string()]).collect();
            filters.enumerate().map(|(at, only)| (path(at), only)).collect()
        }

        let mut filters = numbered(&["readings"], self.readings.iter().map(|reading| &reading.only));
        filters.extend(numbered(&["notes"], self.notes.iter().map(|note| &note.only)));
        filters.extend(numbered(&["not_run"], self.not_run.iter().map(|entry| &entry.only)));
        for (name, readings) in &self.alternatives {
            filters.extend(numbered(&["alternatives", name], readings.iter().map(|reading| &reading.only)));
        }

        filters.into_iter()
    }

    /// Refuses keys and labels that the file does not have.
    fn check(&self, rows: &[PrintedRow]) -> Result<()> {
        let labels: Vec<Labels> = rows.iter().map(|row| row.labels.clone()).collect();

        for (path, only) in self.filters() {
            only.check(&labels)
                .map_err(|error| path.iter().rev().fold(error, |error, key| error.about(key)))?;
        }

        let biases = self.biases.iter().flat_map(|(bias, spread)| [bias, spread]);
        let biases: Filter = biases.map(|label| ("measure", label.as_str())).collect();
        biases.check(&labels).map_err(|error| error.about("biases"))?;

        let identity = rows.first().map(PrintedRow::identity).unwrap_or_default();
        for (key, placed) in [("rows", &self.rows), ("columns", &self.columns)] {
            if let Some(name) = placed.iter().find(|name| !identity.contains_key(*name)) {
                let problem = format!("lists `{name}`, which is not a column of labels in the file");
                return Err(Error::setting(key, problem).suggest(name, identity.keys()));
            }
        }

        Ok(())
    }

    fn printed(&self, row: &PrintedRow, results: &StudyResults) -> Result<Printed> {
        let mut printed = Printed {
            line: row.line,
            identity: row.identity(),
            value: row.value,
            decimals: row.decimals,
            comparisons: Vec::new(),
            alternatives: vec![None; self.alternatives.len()],
            spread_label: row.labels.get("measure").and_then(|label| self.biases.get(label)).cloned(),
            note: self.note(row, ExplainedVerdict::Differs),
            inconclusive_note: self.note(row, ExplainedVerdict::Inconclusive),
        };

        if let Some(entry) = self.not_run.iter().find(|entry| entry.only.admits(&row.labels)) {
            printed.note = Some(entry.note.clone());
            return Ok(printed);
        }

        for reading in self.readings.iter().filter(|reading| reading.only.admits(&row.labels)) {
            printed.comparisons.push(self.comparison(row, reading, results)?);
        }
        if printed.comparisons.is_empty() {
            printed.comparisons.push(self.comparison(row, &Reading::default(), results)?);
        }

        for (slot, readings) in printed.alternatives.iter_mut().zip(self.alternatives.values()) {
            let reading = readings.iter().find(|reading| reading.only.admits(&row.labels));
            *slot = reading.map(|reading| self.comparison(row, reading, results)).transpose()?;
        }

        Ok(printed)
    }

    fn note(&self, row: &PrintedRow, verdict: ExplainedVerdict) -> Option<String> {
        let found = self.notes.iter().find(|note| note.verdict == verdict && note.only.admits(&row.labels));
        found.map(|note| note.note.clone())
    }

    fn comparison(&self, row: &PrintedRow, reading: &Reading, results: &StudyResults) -> Result<Comparison> {
        let known = [results.keys(), vec!["term", "measure"]].concat();
        if let Some(key) = reading.labels.keys().find(|key| !known.contains(&key.as_str())) {
            let cause = format!("a reading uses `{key}`, which results do not have");
            return Err(Error::input(cause).suggest(key, known));
        }

        let mut labels = row.labels.clone();
        labels.extend(reading.labels.clone());
        labels.retain(|_, label| !label.is_empty());
        let result = results.only_match(&labels)?;

        let meaning = |column: &str, meanings: &IndexMap<String, String>| {
            labels.get(column).map(|label| meanings.get(label).unwrap_or(label).clone())
        };
        let measure =
            meaning("measure", &self.measures).ok_or_else(|| Error::input("this cell has no `measure`"))?;

        Ok(Comparison {
            keys: result.keys.clone(),
            measure,
            term: meaning("term", &self.terms),
            replicates: row.replicates.or(self.replicates).unwrap_or(result.replicates).max(1),
            inferred: reading.inferred.clone(),
        })
    }
}
