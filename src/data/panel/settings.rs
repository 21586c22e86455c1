//! The `panel:` settings of a study's data.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::data::checks::Setting;
use crate::data::spelling::{Decimal, Spelling, file_settings};
use crate::data::steps::Step;

file_settings! {
    /// A panel, long or wide: delimited text, a workbook, or a Parquet, Stata or R file.
    PanelSource {
        pub path: PathBuf,
        /// The column of ids. By default `id`.
        pub id: Option<String>,
        /// The column of periods. By default `time`, or else one named like `date` or `year`; `none` if the rows are the periods.
        pub time: Option<String>,
        /// By default it follows from which of the id and time columns are there.
        pub layout: Option<Layout>,
        /// `false` for a matrix whose first row has values. Its columns are then called 1, 2, 3 and so on.
        pub header: Option<bool>,
        /// What to call the values of a wide panel. By default `value`.
        pub value: Option<String>,
        /// What to do to the file's rows and columns, in order.
        #[serde(default)]
        pub steps: Vec<Step>,
        /// The periods to keep: one range or several. By default all.
        #[serde(default)]
        pub periods: Periods,
        /// How to read a date such as 01/02/2024.
        pub dates: Option<DateOrder>,
        /// Each period in the file follows the one before, however far apart: trading days, say.
        pub consecutive: Option<bool>,
        /// The panel's nodes are the table's rows, in order. `false` says that its numbers are ids.
        pub by_row: Option<bool>,
        /// Columns to leave unread.
        #[serde(default)]
        pub ignore: Vec<String>,
        /// Variables and ids that are meant as they stand, and so draw no warning.
        #[serde(default)]
        pub accept: Vec<String>,
    }
}

impl PanelSource {
    pub fn id_name(&self) -> &str {
        self.id.as_deref().unwrap_or("id")
    }

    pub fn setting(&self) -> Setting<'_> {
        Setting { section: "panel", na: self.na.as_deref(), accept: &self.accept }
    }
}

/// One range of periods, or a list of them. No transition crosses the periods between two ranges.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Periods(pub(super) Vec<PeriodRange>);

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
