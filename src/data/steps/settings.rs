//! The `steps` of a table, an edge list or a panel.

use std::borrow::Cow;
use std::fmt;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::data::spelling::{Decimal, Spelling, file_settings};
use crate::expression::Expr;

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Step {
    /// Keeps the rows in which a condition holds.
    Filter(Written),
    /// Adds or replaces columns, each from an expression.
    Derive(IndexMap<String, Written>),
    /// Adds the columns of another file to the rows whose keys it shares.
    Join(Box<Join>),
    /// Renames columns, as `{new: old}`.
    Rename(IndexMap<String, String>),
    /// Adds the rows of another file below these.
    Stack(Box<Stack>),
    /// Makes one row of each group of rows.
    Aggregate(Aggregate),
}

file_settings! {
    /// A file with at most one row for each key.
    Join {
        pub path: PathBuf,
        /// The columns of keys: a name, a list of names, or `{here: there}` where the names differ.
        pub by: Keys,
        /// What to do to that file first.
        #[serde(default)]
        pub steps: Vec<Step>,
    }
}

file_settings! {
    /// A file with more rows, whose columns are matched by name.
    Stack {
        pub path: PathBuf,
        /// What to do to that file first.
        #[serde(default)]
        pub steps: Vec<Step>,
    }
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Aggregate {
    /// The columns whose values the rows of a group share.
    pub by: Vec<String>,
    /// The other columns of the result, such as `{level: mean(value)}`.
    #[serde(default)]
    pub columns: IndexMap<String, Written>,
}

impl Step {
    /// The other file that it reads, and the steps on that.
    pub fn other_file(&self) -> Option<(&Path, &[Self])> {
        match self {
            Self::Join(join) => Some((&join.path, &join.steps)),
            Self::Stack(stack) => Some((&stack.path, &stack.steps)),
            _ => None,
        }
    }

    /// The columns that it reads.
    pub fn inputs(&self) -> Vec<&str> {
        fn names(columns: &IndexMap<String, Written>) -> impl Iterator<Item = &str> {
            columns.values().flat_map(|written| written.expr.names())
        }

        match self {
            Self::Filter(condition) => condition.expr.names(),
            Self::Derive(columns) => names(columns).collect(),
            Self::Join(join) => join.by.here().collect(),
            Self::Rename(names) => names.values().map(String::as_str).collect(),
            Self::Stack(_) => Vec::new(),
            Self::Aggregate(Aggregate { by, columns }) => {
                by.iter().map(String::as_str).chain(names(columns)).collect()
            }
        }
    }
}

/// Every file that the steps read, as written.
pub fn files_of(steps: &[Step]) -> Vec<&Path> {
    let others = steps.iter().filter_map(Step::other_file);
    others.flat_map(|(path, steps)| [vec![path], files_of(steps)].concat()).collect()
}

/// An expression with its source, which has every digit of a long id.
#[derive(Debug, Clone, JsonSchema)]
#[schemars(with = "String", inline)]
pub struct Written {
    pub source: String,
    pub expr: Expr,
}

impl<'de> Deserialize<'de> for Written {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let source = String::deserialize(deserializer)?;
        let expr = Expr::parse(&source).map_err(de::Error::custom)?;
        Ok(Self { source, expr })
    }
}

/// The names of a join's key columns, on the left and on the right.
#[derive(Debug, Clone, Default)]
pub struct Keys(Vec<(String, String)>);

impl Keys {
    pub fn here(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(here, _)| here.as_str())
    }

    pub fn there(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(_, there)| there.as_str())
    }
}

impl<'de> Deserialize<'de> for Keys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let keys = deserializer.deserialize_any(KeysVisitor)?;
        if keys.0.is_empty() {
            return Err(de::Error::custom("`by` needs a column"));
        }
        Ok(keys)
    }
}

struct KeysVisitor;

impl<'de> Visitor<'de> for KeysVisitor {
    type Value = Keys;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a column's name, a list of names, or a map from names here to names there")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Keys, E> {
        Ok(Keys(vec![(name.to_owned(), name.to_owned())]))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut names: A) -> Result<Keys, A::Error> {
        let mut keys = Keys::default();
        while let Some(name) = names.next_element::<String>()? {
            keys.0.push((name.clone(), name));
        }
        Ok(keys)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut names: A) -> Result<Keys, A::Error> {
        let mut keys = Keys::default();
        while let Some(pair) = names.next_entry()? {
            keys.0.push(pair);
        }
        Ok(keys)
    }
}

impl JsonSchema for Keys {
    fn schema_name() -> Cow<'static, str> {
        "Keys".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"anyOf": [
            {"type": "array", "items": {"type": "string"}},
            {"type": "object", "additionalProperties": {"type": "string"}},
        ]})
    }
}
