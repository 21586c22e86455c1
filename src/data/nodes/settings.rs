//! The `table:` settings of a study's data.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::data::checks::Setting;
use crate::data::spelling::{Decimal, Spelling, file_settings};
use crate::data::steps::Step;

file_settings! {
    /// A table of nodes: delimited text, a workbook, a map, or a Parquet, Stata or R file.
    TableSource {
        pub path: PathBuf,
        /// The column of ids. By default `id`, or else unnamed row names.
        pub id: Option<String>,
        /// What to do to the file's rows and columns, in order.
        #[serde(default)]
        pub steps: Vec<Step>,
        /// Columns to keep as text, however many of their cells look like numbers.
        #[serde(default)]
        pub text: Vec<String>,
        /// Columns that a model sees only if it names them: `.` and outside methods leave them out.
        #[serde(default)]
        pub hidden: Vec<String>,
        /// Columns and ids that are meant as they stand, and so draw no warning.
        #[serde(default)]
        pub accept: Vec<String>,
    }
}

impl TableSource {
    pub fn id_name(&self) -> &str {
        self.id.as_deref().unwrap_or("id")
    }

    pub fn setting(&self) -> Setting<'_> {
        Setting { section: "table", na: self.na.as_deref(), accept: &self.accept }
    }
}
