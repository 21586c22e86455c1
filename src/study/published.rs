//! Printed values, and how each is to be compared with our results.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

use super::{Cell, Filter, Labels};
use crate::data::TextRows;
use crate::error::{Error, Result};
use crate::yaml::Node;

/// A CSV file of printed values.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PublishedSection {
    path: PathBuf,
    /// The paper's replicate count, where the file has no such column. Default: the study's.
    replicates: Option<usize>,
    /// What each label in the `measure` column means.
    #[serde(default)]
    measures: IndexMap<String, String>,
    /// Which term each label in the `term` column means.
    #[serde(default)]
    terms: IndexMap<String, String>,
    /// Ways to match a printed cell with a result, tried in order until one agrees.
    #[serde(default)]
    readings: Vec<Reading>,
    /// What is known of why cells differ. The first note that matches is used.
    #[serde(default)]
    notes: Vec<Note>,
    /// Cells that cannot be run, with what is missing.
    #[serde(default)]
    not_run: Vec<Note>,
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
    note: String,
}

pub struct Published {
    /// As the study names it.
    pub path: PathBuf,
    pub cells: Vec<Printed>,
}

pub struct Printed {
    pub line: usize,
    pub identity: Labels,
    pub value: f64,
    /// Negative where the last printed digit is of tens or more, as in `1.2e3`.
    pub decimals: i32,
    /// Empty for a cell that is not run.
    pub comparisons: Vec<Comparison>,
    /// Why it is not run, or why it may differ.
    pub note: Option<String>,
}

pub struct Comparison {
    /// Of one model in one cell.
    pub keys: Labels,
    pub measure: String,
    pub term: Option<String>,
    pub replicates: usize,
    pub inferred: Option<String>,
}

const VALUE_COLUMNS: [&str; 3] = ["value", "decimals", "replicates"];

/// What `verdicts.csv` adds to the columns that identify a cell.
pub const RESULT_COLUMNS: [&str; 5] = ["published", "ours", "mcse", "verdict", "note"];

pub fn read_all(section: Option<&Node>, folder: &Path, cells: &[Cell]) -> Result<Vec<Published>> {
    let results: Vec<(Labels, usize)> = cells
        .iter()
        .flat_map(|cell| cell.models.iter().map(|model| (cell.keys(model), cell.replicates)))
        .collect();
    let read = |node: &Node| {
        node.read::<PublishedSection>()?.load(folder, &results).map_err(|error| node.blame(error))
    };
    section.map_or(&[][..], Node::items).iter().map(read).collect()
}

impl PublishedSection {
    fn load(self, folder: &Path, results: &[(Labels, usize)]) -> Result<Published> {
        let path = folder.join(&self.path);
        let TextRows { header, rows } = TextRows::read(&path)?;
        if let Some(name) = header.iter().find(|name| RESULT_COLUMNS.contains(&name.as_str())) {
            return Err(Error::input(format!("`{name}` is a column of the verdicts"))
                .hint("rename it")
                .in_file(&path));
        }
        let labels = |cells: &[String]| header.iter().cloned().zip(cells.iter().cloned()).collect();
        let labelled: Vec<Labels> = rows.iter().map(|(_, cells)| labels(cells)).collect();
        self.readings
            .iter()
            .try_for_each(|reading| reading.only.check(&labelled).map_err(|e| e.about("readings")))?;
        self.notes.iter().try_for_each(|note| note.only.check(&labelled).map_err(|e| e.about("notes")))?;
        self.not_run
            .iter()
            .try_for_each(|note| note.only.check(&labelled).map_err(|e| e.about("not_run")))?;
        let printed = |((line, _), row): (&(usize, _), Labels)| {
            self.printed(*line, row, results).map_err(|error| error.at_line(&path, *line))
        };
        let cells = rows.iter().zip(labelled).map(printed).collect::<Result<_>>()?;
        Ok(Published { path: self.path, cells })
    }

    fn printed(&self, line: usize, row: Labels, results: &[(Labels, usize)]) -> Result<Printed> {
        let text = row.get("value").ok_or_else(|| Error::input("there is no column `value`"))?;
        let value = text.parse::<f64>().ok().filter(|value| value.is_finite());
        let value = value.ok_or_else(|| Error::input(format!("the value `{text}` is not a number")))?;
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let fraction = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let written_decimals = fraction as i64 - i64::from(exponent.parse::<i32>().unwrap_or(0));
        let decimals =
            whole_number(&row, "decimals")?.map_or(written_decimals, |given| given.min(300) as i64);
        let decimals = decimals.clamp(-300, 300) as i32;
        let first =
            |notes: &[Note]| notes.iter().find(|note| note.only.admits(&row)).map(|note| note.note.clone());
        let (comparisons, note) = match first(&self.not_run) {
            Some(reason) => (Vec::new(), Some(reason)),
            None => {
                let as_printed = Reading::default();
                let mut readings: Vec<&Reading> =
                    self.readings.iter().filter(|r| r.only.admits(&row)).collect();
                if readings.is_empty() {
                    readings.push(&as_printed);
                }
                let compare = |reading| self.comparison(&row, reading, results);
                (readings.into_iter().map(compare).collect::<Result<_>>()?, first(&self.notes))
            }
        };
        let identity = row.into_iter().filter(|(key, _)| !VALUE_COLUMNS.contains(&key.as_str())).collect();
        Ok(Printed { line, identity, value, decimals, comparisons, note })
    }

    fn comparison(&self, row: &Labels, reading: &Reading, results: &[(Labels, usize)]) -> Result<Comparison> {
        let keys = || results.iter().take(1).flat_map(|(keys, _)| keys.keys().map(String::as_str));
        let known = || keys().chain(["term", "measure"]);
        if let Some(key) = reading.labels.keys().find(|key| !known().any(|known| known == *key)) {
            return Err(Error::input(format!("a reading uses `{key}`, which results do not have"))
                .suggest(key, known()));
        }
        let mut labels = row.clone();
        labels.extend(reading.labels.clone());
        labels.retain(|_, label| !label.is_empty());
        let wanted: Filter = labels.iter().map(|(key, label)| (key.as_str(), label.as_str())).collect();
        let mut matches = results.iter().filter(|(keys, _)| wanted.admits(keys));
        let (keys, replicates) = match (matches.next(), matches.next()) {
            (Some(only), None) => only,
            (None, _) => {
                labels.retain(|key, _| keys().any(|known| known == key));
                return Err(Error::input(format!(
                    "the study has no result for {}",
                    super::view::describe(&labels)
                ))
                .hint("add it to the grid, or list this cell under `not_run`"));
            }
            (Some((first, _)), Some((second, _))) => {
                let key = first.keys().find(|&key| first[key] != second[key]).map_or("model", String::as_str);
                return Err(Error::input(format!(
                    "this cell matches results with several values of `{key}`"
                ))
                .hint(format!(
                    "add a column `{key}`, or choose one in `readings` with `use: {{{key}: ...}}`"
                )));
            }
        };
        let meaning = |column: &str, meanings: &IndexMap<String, String>| {
            labels.get(column).map(|label| meanings.get(label).unwrap_or(label).clone())
        };
        Ok(Comparison {
            keys: keys.clone(),
            measure: meaning("measure", &self.measures)
                .ok_or_else(|| Error::input("this cell has no `measure`"))?,
            term: meaning("term", &self.terms),
            replicates: whole_number(row, "replicates")?.or(self.replicates).unwrap_or(*replicates).max(1),
            inferred: reading.inferred.clone(),
        })
    }
}

fn whole_number(row: &Labels, column: &str) -> Result<Option<usize>> {
    let parse = |text: &String| {
        text.parse().map_err(|_| Error::input(format!("`{column}` is `{text}`, not a count")))
    };
    row.get(column).filter(|text| !text.is_empty()).map(parse).transpose()
}
