//! Every reason to doubt a study's results.

use super::labels::Labels;
use crate::report::WarningRow;

/// A reason to doubt some results: a row of `warnings.csv`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Warning {
    /// The model that it concerns. `None` for the data or the whole study.
    pub model: Option<String>,
    /// The cell of the grid that it concerns.
    pub cell: Labels,
    /// A few fixed words. It is `failed` for fits that gave no estimates, `data` for the data, and `study`
    /// for the design. The others are the models' own.
    pub topic: String,
    /// In a simulation, the replicates that it struck.
    pub replicates: Option<usize>,
    /// What was seen, as plain text.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(row: WarningRow) -> Self {
        let WarningRow { model, cell, topic, replicates, message } = row;
        Self { model, cell: Labels::new(&cell), topic, replicates, message }
    }
}
