//! What is known of how a network's ids refer to the nodes.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use crate::data::file::File;
use crate::data::ids::Ids;
use crate::data::names::same_name;
use crate::data::table::{Column, Table};

/// The setting `by_row`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ByRow {
    No,
    /// From 0 if the file has a node 0, and else from 1.
    Yes,
    From(usize),
}

impl ByRow {
    pub fn counts_rows(setting: Option<Self>) -> bool {
        setting.is_some_and(|setting| setting != Self::No)
    }
}

impl<'de> Deserialize<'de> for ByRow {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match String::deserialize(deserializer)?.to_lowercase().as_str() {
            "false" | "no" => Ok(Self::No),
            "true" | "yes" => Ok(Self::Yes),
            "from_0" => Ok(Self::From(0)),
            "from_1" => Ok(Self::From(1)),
            other => Err(D::Error::custom(format!(
                "expected `true`, `false`, `from_0` or `from_1`, found `{other}`"
            ))),
        }
    }
}

impl JsonSchema for ByRow {
    fn schema_name() -> Cow<'static, str> {
        "ByRow".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"enum": [true, false, "from_0", "from_1"]})
    }
}

/// Whether the names of a file's nodes are ids or positions, as far as the file shows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Numbering {
    #[default]
    Ids,
    /// Nothing shows, as in a list of edges without a header.
    Unknown,
    /// They just count this many nodes.
    Positions { nodes: usize },
    /// They are labels, and the file also numbers this many nodes.
    Labelled { nodes: usize },
}

/// An attribute of a network's nodes.
#[derive(Debug)]
pub struct Labels {
    pub name: String,
    /// One for each of the file's ids, empty where the node has none.
    pub values: Vec<String>,
}

/// A network's side of a join.
pub struct Link<'a> {
    pub file: &'a File,
    pub ids: &'a Ids,
    /// As positions among `ids`.
    pub edges: &'a [(u32, u32)],
    pub numbering: Numbering,
    pub labels: &'a [Labels],
    /// The table's column that the file says its ids are from.
    pub declared_key: Option<&'a str>,
    /// The first edge may be a header.
    pub may_have_header: bool,
    /// The settings of these names.
    pub key: Option<&'a str>,
    pub by_row: Option<ByRow>,
    pub shift: Option<i32>,
}

/// The table's side of a join.
#[derive(Clone, Copy)]
pub struct NodeTable<'a> {
    /// These three are the table's settings.
    pub path: &'a Path,
    pub sheet: Option<&'a str>,
    pub id: Option<&'a str>,
    /// All but the ids, with the roster's rows.
    pub columns: &'a Table,
}

impl<'a> NodeTable<'a> {
    pub fn id_name(self) -> &'a str {
        self.id.unwrap_or("id")
    }

    /// The column called `name`, or else one that differs only in case and spacing.
    pub fn find(self, name: &str) -> Option<(&'a str, &'a Column)> {
        let exact = self.columns.columns().find(|&(candidate, _)| candidate == name);
        exact.or_else(|| self.columns.columns().find(|&(candidate, _)| same_name(candidate, name)))
    }
}

/// A column of the table, as a way to find rows.
pub enum KeyColumn {
    /// By their bits. A column of numbers has lost any leading zeros, so ids are compared by value.
    Numbers(HashMap<u64, u32>),
    Text(Ids),
}

impl KeyColumn {
    /// `None` if a value is missing or repeats.
    pub fn new(column: &Column) -> Option<Self> {
        match column {
            Column::Numbers(values) => {
                let mut rows = HashMap::new();
                let is_new = |(value, row): (&f64, u32)| {
                    value.is_finite() && rows.insert(value.to_bits(), row).is_none()
                };
                values.iter().zip(0..).all(is_new).then_some(Self::Numbers(rows))
            }
            Column::Text(values) => {
                let mut ids = Ids::default();
                let is_new = |(value, row): (&String, u32)| !value.is_empty() && ids.add(value, 0) == row;
                values.iter().zip(0..).all(is_new).then_some(Self::Text(ids))
            }
        }
    }

    pub fn row(&self, id: &str) -> Option<u32> {
        match self {
            Self::Numbers(rows) => rows.get(&id.parse::<f64>().ok()?.to_bits()).copied(),
            Self::Text(ids) => ids.find(id),
        }
    }

    /// The row of each id, if all have one.
    pub fn rows(&self, ids: &Ids) -> Option<Vec<u32>> {
        ids.names().map(|id| self.row(id)).collect()
    }
}

/// The id that is `shift` more than this one, if that is a whole number.
pub fn shifted(id: &str, shift: i64) -> Option<String> {
    Some(id.parse::<i64>().ok()?.checked_add(shift)?.to_string())
}
