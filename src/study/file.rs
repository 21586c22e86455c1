//! The top-level keys of a study file.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::figure_size::FigureSize;

/// A section that is read on its own, because it takes the grid's values or keeps its lines.
#[derive(Deserialize, JsonSchema)]
pub struct Section(#[schemars(with = "serde_json::Value")] IgnoredAny);

/// A study of real data, or a simulation study.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StudyFile {
    /// The report's heading. Default: the file's name.
    pub title: Option<String>,
    /// Where all random numbers come from. Default: 1.
    pub seed: Option<u64>,
    /// Written by `netstudy replay`, so that each model draws what it drew in the simulation.
    pub replay_key: Option<String>,
    /// The files to read, relative to this one.
    pub data: Option<Section>,
    /// Markdown that places tables and figures and quotes values, or the path of a `.md` file.
    pub report: Option<String>,
    /// Datasets to simulate in each cell. Default: 100.
    #[serde(rename = "replicates")]
    _replicates: Option<Section>,
    /// The factors to vary. Settings refer to them as `$name`.
    #[serde(rename = "grid")]
    _grid: Option<Section>,
    /// How to draw a dataset.
    #[serde(rename = "simulate")]
    _simulate: Option<Section>,
    /// The models to fit.
    #[serde(rename = "models")]
    _models: Section,
    /// Tables of the report, by name.
    #[serde(rename = "tables")]
    _tables: Option<Section>,
    /// Figures of the report, by name.
    #[serde(rename = "figures")]
    _figures: Option<Section>,
    /// Display names for models, terms, stats, factors, columns and levels. `factor = level` names one level.
    #[serde(rename = "labels")]
    _labels: Option<IndexMap<String, String>>,
    /// The size of every figure that gives none of its own.
    #[serde(rename = "figure_size")]
    _figure_size: Option<FigureSize>,
    /// Printed values to judge the results against.
    #[serde(rename = "published")]
    _published: Option<Section>,
}
