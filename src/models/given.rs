//! Covariates and errors that a process is given, by real data or by `variables`, in place of its own.
//!
//! A process makes its own draws first and replaces them afterwards, so that giving it one column
//! changes no other.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::data::Dataset;
use crate::error::{Error, Result};

/// The columns that a process reads and writes.
#[derive(Debug, Clone, Default)]
pub struct ProcessColumns {
    /// Used if the table has them, and drawn if not.
    pub covariates: Vec<String>,
    pub noise: Noise,
    /// Always written, over any real column of the same name.
    pub outcomes: Vec<String>,
    /// For a process that draws a panel.
    pub periods: Option<Periods>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Periods {
    /// Simulated first, and dropped.
    pub burn_in: usize,
    pub kept: usize,
}

impl Periods {
    pub fn total(self) -> usize {
        self.burn_in.saturating_add(self.kept)
    }
}

/// `x1`, `x2` and so on.
pub fn numbered(letter: &str, count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("{letter}{number}")).collect()
}

/// The table's column of this name if it has one, and otherwise `drawn`.
pub fn given_or(data: &Dataset, name: &str, drawn: Vec<f64>) -> Result<Vec<f64>> {
    if data.table.get(name).is_none() {
        return Ok(drawn);
    }
    finite(name, data.table.numbers(name)?).map(<[f64]>::to_vec)
}

fn finite<'a>(name: &str, values: &'a [f64]) -> Result<&'a [f64]> {
    match values.iter().filter(|value| !value.is_finite()).count() {
        0 => Ok(values),
        bad => {
            Err(Error::input(format!("`{name}` is not a finite number in {bad} of {} rows", values.len())))
        }
    }
}

/// The name of a column that takes the place of the process's standard normal errors.
#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Noise(Option<String>);

impl Noise {
    pub fn name(&self) -> Option<&str> {
        self.0.as_deref()
    }

    /// If so, the process no longer knows the errors' variance.
    pub fn is_given(&self) -> bool {
        self.0.is_some()
    }

    /// An error for each node: the named column, or `drawn` if none is named.
    pub fn or(&self, data: &Dataset, drawn: Vec<f64>) -> Result<Vec<f64>> {
        let Some(name) = self.name() else { return Ok(drawn) };
        let values = data.table.numbers(name).and_then(|values| finite(name, values));
        values.map(<[f64]>::to_vec).map_err(|error| error.about("noise"))
    }

    /// For a process that draws a panel: the error of node i in period t, counting the burn-in, is at
    /// `t * nodes + i`. `None` if no series is named.
    pub fn per_period<'a>(&self, data: &'a Dataset, periods: Periods) -> Result<Option<&'a [f64]>> {
        let Some(name) = self.name() else { return Ok(None) };

        let series = data.panel.as_ref().and_then(|panel| panel.values.get(name));
        let Some(values) = series.filter(|values| values.len() == periods.total() * data.nodes()) else {
            return Err(Error::setting("noise", "needs a value for each node in each period")
                .hint(format!("define `{name}` under `series`, which is drawn anew in each period")));
        };
        finite(name, values).map(Some).map_err(|error| error.about("noise"))
    }
}
