//! What a figure shows, apart from how it is drawn. Models and study files both speak this.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::data::Table;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Mark {
    /// `y` against `x`, joined, with a band from `low` to `high`.
    Line,
    /// `y` against `x`.
    #[default]
    Scatter,
    /// Counts of `x`.
    Histogram,
    /// A kernel density of `x`.
    Density,
    /// The spread of `y` at each level of `x`.
    Box,
    /// The quantiles of `y` against the normal's.
    Qq,
    /// A point at `x` with a bar from `low` to `high`, for each level of `y`.
    Intervals,
    /// Nodes at `x` and `y`, joined by the figure's links, without axes.
    Network,
}

/// A mark, and the columns of a table that place it.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Plot {
    pub kind: Mark,
    pub x: Option<String>,
    pub y: Option<String>,
    pub low: Option<String>,
    pub high: Option<String>,
    /// One colour, with its own shape or dash, per level of this column.
    #[serde(alias = "color")]
    pub colour: Option<String>,
    /// One panel per combination of these columns' levels.
    pub panels: Vec<String>,
    /// Gives each panel its own axis ranges.
    pub free_scales: bool,
    /// Text beside each point where this column is not empty.
    pub label: Option<String>,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    pub x_log: bool,
    pub y_log: bool,
    /// Vertical reference lines.
    pub x_lines: Vec<f64>,
    /// Horizontal reference lines.
    pub y_lines: Vec<f64>,
    /// The length of one unit of `y` in units of `x`, as for a map.
    pub aspect: Option<f64>,
}

impl Plot {
    pub fn new(kind: Mark) -> Self {
        Self { kind, ..Self::default() }
    }

    pub fn x(self, column: &str, label: &str) -> Self {
        Self { x: Some(column.to_owned()), x_label: Some(label.to_owned()), ..self }
    }

    pub fn y(self, column: &str, label: &str) -> Self {
        Self { y: Some(column.to_owned()), y_label: Some(label.to_owned()), ..self }
    }

    pub fn between(self, low: &str, high: &str) -> Self {
        Self { low: Some(low.to_owned()), high: Some(high.to_owned()), ..self }
    }

    pub fn colour(self, column: &str) -> Self {
        Self { colour: Some(column.to_owned()), ..self }
    }
}

/// A plot with its data. Levels of a text column appear in the order of their first rows.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Figure {
    /// A plain sentence.
    pub caption: String,
    pub plot: Plot,
    pub table: Table,
    /// Pairs of rows to join, with a strength from 0 to 1.
    pub links: Vec<(usize, usize, f64)>,
}

impl Figure {
    pub fn new(caption: impl Into<String>, plot: Plot, table: Table) -> Self {
        Self { caption: caption.into(), plot, table, links: Vec::new() }
    }
}
