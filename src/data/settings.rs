//! The `data:` section of a study.

use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Deserialize;

use super::network::NetworkSource;
use super::shapes::side_files;
pub use super::spelling::Policy;
use super::spelling::{Decimal, Spelling, file_settings};

/// The files that hold the data. Paths are relative to the study file.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Source {
    /// One row per node.
    pub(super) table: Option<TableSource>,
    /// Who follows whom.
    pub(super) network: Option<NetworkSource>,
    /// Values per node and period.
    pub(super) panel: Option<PanelSource>,
    /// What to do about a missing value in a column that a model uses.
    #[serde(default)]
    pub(super) missing: Policy,
    /// What to do about an id in the network or the panel that is not one of the nodes.
    #[serde(default)]
    pub(super) unmatched: Policy,
}

impl Source {
    pub fn drops_missing(&self) -> bool {
        self.missing == Policy::Drop
    }

    /// The paths as written, each followed by those that are read along with it in `folder`.
    pub fn files(&self, folder: &Path) -> Vec<PathBuf> {
        let table = self.table.as_ref().map(|table| table.path.as_path());
        let network = self.network.as_ref().and_then(|network| network.file());
        let panel = self.panel.as_ref().map(|panel| panel.path.as_path());
        let with_side_files = |path: &Path| [vec![path.to_owned()], side_files(folder, path)].concat();
        [table, network, panel].into_iter().flatten().flat_map(with_side_files).collect()
    }
}

file_settings! {
    /// A table of nodes: delimited text, a workbook or Parquet.
    TableSource {
        pub path: PathBuf,
        /// The column of ids. By default `id`, or else unnamed row names.
        pub id: Option<String>,
        /// Columns to keep as text, however many of their cells look like numbers.
        #[serde(default)]
        pub text: Vec<String>,
        /// Columns that a model sees only if it names them: `.` and outside methods leave them out.
        #[serde(default)]
        pub hidden: Vec<String>,
    }
}

file_settings! {
    /// A panel, long or wide: delimited text, a workbook or Parquet.
    PanelSource {
        pub path: PathBuf,
        /// The column of ids. By default `id`.
        pub id: Option<String>,
        /// The column of periods. By default `time`, or else one named like `date` or `year`.
        pub time: Option<String>,
        /// By default it follows from which of the id and time columns are there.
        pub layout: Option<Layout>,
        /// What to call the values of a wide panel. By default `value`.
        pub value: Option<String>,
        /// The periods to keep. By default all.
        #[serde(default)]
        pub periods: PeriodRange,
        /// How to read a date such as 01/02/2024.
        pub dates: Option<DateOrder>,
        /// Each period in the file follows the one before, however far apart: trading days, say.
        #[serde(default)]
        pub consecutive: bool,
    }
}

/// A range of periods, with both ends in it. `2005-03` covers every day of March.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PeriodRange {
    /// The first period. By default the panel's first.
    pub from: Option<String>,
    /// The last period. By default the panel's last.
    pub to: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Layout {
    /// A row per node and period.
    Long,
    /// A row per node and a column per period.
    #[serde(alias = "wide")]
    PeriodColumns,
    /// A row per period and a column per node.
    NodeColumns,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum DateOrder {
    /// 31/12/2024
    Dmy,
    /// 12/31/2024
    Mdy,
    /// 24-12-31
    Ymd,
}
