//! The `data:` section of a study.

use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Deserialize;

use crate::network::coordinates::Neighbours;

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

    /// The paths as written.
    pub fn files(&self) -> Vec<&Path> {
        let table = self.table.as_ref().map(|table| table.path.as_path());
        let network = self.network.as_ref().and_then(|network| network.path.as_deref());
        let panel = self.panel.as_ref().map(|panel| panel.path.as_path());
        [table, network, panel].into_iter().flatten().collect()
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Policy {
    /// Stop, and say where.
    #[default]
    Refuse,
    /// Leave it out, and say so in the report.
    Drop,
}

/// Declares the settings of a file: its own, then those that every file has. `serde(flatten)` would
/// do this, but loses the lines of errors.
macro_rules! file_settings {
    ($(#[$about:meta])* $name:ident { $($own:tt)* }) => {
        $(#[$about])*
        #[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            $($own)*
            /// The sheet of a workbook, by name or by position from 1.
            pub sheet: Option<String>,
            /// Such as `gb18030` or `shift_jis`. UTF-8, UTF-16 and Windows-1252 need no setting.
            pub encoding: Option<String>,
            /// One character, `tab` or `space`. Found from the file by default.
            pub delimiter: Option<String>,
            /// The decimal mark. Found from the file by default.
            pub decimal: Option<Decimal>,
            /// The cells that mean "missing" besides empty ones, in place of `NA`, `.` and the like.
            pub na: Option<Vec<String>>,
            /// The number of lines above the header. Found from the file by default.
            pub skip: Option<usize>,
            /// Whether a line that starts with `#` or `%` is a comment, where it could also be a row.
            pub comments: Option<bool>,
            /// Refuse the file unless it has this SHA-256.
            pub sha256: Option<String>,
        }

        impl $name {
            pub fn spelling(&self) -> Spelling {
                let Self { sheet, encoding, delimiter, decimal, na, skip, comments, sha256, .. } = self.clone();
                Spelling { sheet, encoding, delimiter, decimal, na, skip, comments, sha256 }
            }
        }
    };
}

/// How a file is written, as far as the study says.
#[derive(Debug, Clone, Default)]
pub struct Spelling {
    pub sheet: Option<String>,
    pub encoding: Option<String>,
    pub delimiter: Option<String>,
    pub decimal: Option<Decimal>,
    pub na: Option<Vec<String>>,
    pub skip: Option<usize>,
    pub comments: Option<bool>,
    pub sha256: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Decimal {
    /// 1,234.5
    #[serde(alias = ".")]
    Point,
    /// 1.234,5
    #[serde(alias = ",")]
    Comma,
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
    /// A network from a file, or from coordinates in the table.
    NetworkSource {
        pub path: Option<PathBuf>,
        /// In place of a file, the table's two columns of coordinates: x and y, or longitude and latitude.
        pub coordinates: Option<[String; 2]>,
        /// Who follows whom, given the coordinates.
        pub neighbours: Option<Neighbours>,
        /// By default it follows from the extension.
        pub format: Option<Format>,
        /// The column of followers in an edge list.
        pub from: Option<String>,
        /// The column of those whom they follow, and are influenced by.
        pub to: Option<String>,
        /// The attribute of GraphML nodes that holds their ids.
        pub id: Option<String>,
        /// Whether an edge list starts with a header. Found from the file by default.
        pub header: Option<bool>,
        /// The column or attribute that holds weights; `value` where the format gives it no name.
        pub weight: Option<String>,
        /// The column or attribute that holds distances, whose inverses become the weights.
        pub distance: Option<String>,
        /// Edges are directed unless this or the file says otherwise.
        pub directed: Option<bool>,
        /// Turn every edge round: the file's edges point from the influencer to the follower.
        #[serde(default)]
        pub reverse: bool,
        /// The file's nodes are row numbers of the table, from 1, and not ids.
        #[serde(default)]
        pub by_row: bool,
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    /// A table with a row per edge.
    #[serde(alias = "csv")]
    EdgeList,
    /// A square table in which each row follows the columns that are not zero.
    #[serde(alias = "matrix")]
    Adjacency,
    Gal,
    Gwt,
    #[serde(alias = "mtx")]
    MatrixMarket,
    Graphml,
    Pajek,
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
