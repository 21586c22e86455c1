//! The real data of each cell, which differ if the `data` section uses the grid.

use std::collections::BTreeMap;
use std::path::Path;

use indexmap::IndexMap;

use super::cell::Cell;
use super::view::{Labels, describe};
use crate::data::{Dataset, Needs};
use crate::error::Result;

pub struct Datasets {
    /// By the number of their `data` section. `None` has the empty dataset of a study without one.
    loaded: BTreeMap<Option<usize>, Dataset>,
    /// Plain sentences on how the data were read, and on which columns a simulation was given.
    pub notes: Vec<String>,
    /// Likewise, on values that look like slips.
    pub warnings: Vec<String>,
}

impl Datasets {
    /// Each distinct section is read once.
    pub fn load(cells: &[Cell], folder: &Path, needs: &Needs) -> Result<Self> {
        let mut loaded = BTreeMap::new();
        for cell in cells {
            if loaded.contains_key(&section_number(cell)) {
                continue;
            }
            let data = match &cell.data {
                Some(section) => {
                    section.source.load(folder, needs).map_err(|error| section.node.blame(error))?
                }
                None => Dataset::default(),
            };
            loaded.insert(section_number(cell), data);
        }

        let notes = gather(cells, |cell| {
            let data = &loaded[&section_number(cell)];
            let provenance = cell.simulation.iter().flat_map(|simulation| simulation.provenance(data));
            data.notes.iter().cloned().chain(provenance).collect()
        });
        let warnings = gather(cells, |cell| loaded[&section_number(cell)].warnings.clone());
        Ok(Self { loaded, notes, warnings })
    }

    pub fn of(&self, cell: &Cell) -> &Dataset {
        &self.loaded[&section_number(cell)]
    }
}

fn section_number(cell: &Cell) -> Option<usize> {
    cell.data.as_ref().map(|section| section.number)
}

/// Each sentence once. One that holds in some cells only says in which.
fn gather(cells: &[Cell], sentences_of: impl Fn(&Cell) -> Vec<String>) -> Vec<String> {
    let mut holders: IndexMap<String, Vec<&Cell>> = IndexMap::new();
    for cell in cells {
        for sentence in sentences_of(cell) {
            holders.entry(sentence).or_default().push(cell);
        }
    }

    let everywhere = common_levels(&Vec::from_iter(cells));
    let qualified = |(sentence, holders): (String, Vec<&Cell>)| {
        if holders.len() >= cells.len() {
            return sentence;
        }
        let mut levels = common_levels(&holders);
        levels.retain(|factor, label| !label.is_empty() && !everywhere.contains_key(factor));
        if levels.is_empty() {
            format!("In some cells: {sentence}")
        } else {
            format!("With {}: {sentence}", describe(&levels))
        }
    };
    holders.into_iter().map(qualified).collect()
}

fn common_levels(cells: &[&Cell]) -> Labels {
    let mut levels = cells.first().map(|cell| cell.levels.clone()).unwrap_or_default();
    levels.retain(|factor, label| cells.iter().all(|cell| cell.levels[factor] == *label));
    levels
}
