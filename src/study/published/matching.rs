//! Finding the one result that a printed cell's labels name.

use crate::error::{Error, Result};
use crate::study::{Cell, Filter, Labels, describe};

/// One model in one cell of the grid.
pub struct StudyResult {
    pub keys: Labels,
    pub replicates: usize,
}

pub struct StudyResults(Vec<StudyResult>);

impl StudyResults {
    pub fn of(cells: &[Cell]) -> Self {
        let mut results = Vec::new();
        for cell in cells {
            for model in &cell.models {
                results.push(StudyResult { keys: cell.keys(model), replicates: cell.replicates });
            }
        }

        Self(results)
    }

    /// The factors, and `model`.
    pub fn keys(&self) -> Vec<&str> {
        self.0.iter().take(1).flat_map(|result| result.keys.keys().map(String::as_str)).collect()
    }

    pub fn only_match(&self, labels: &Labels) -> Result<&StudyResult> {
        let wanted: Filter = labels.iter().map(|(key, label)| (key.as_str(), label.as_str())).collect();
        let mut matches = self.0.iter().filter(|result| wanted.admits(&result.keys));

        let Some(first) = matches.next() else {
            let mut of_results = labels.clone();
            of_results.retain(|key, _| self.keys().contains(&key.as_str()));

            return Err(Error::input(format!("the study has no result for {}", describe(&of_results)))
                .hint("add it to the grid, or list this cell under `not_run`"));
        };

        let Some(second) = matches.next() else { return Ok(first) };
        let differing = first.keys.keys().find(|&key| first.keys[key] != second.keys[key]);
        let key = differing.map_or("model", String::as_str);

        Err(Error::input(format!("this cell matches results with several values of `{key}`"))
            .hint(format!("add a column `{key}`, or choose one in `readings` with `use: {{{key}: ...}}`")))
    }
}
