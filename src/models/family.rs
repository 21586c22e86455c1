//! What a family registers, and reading a `kind` into its settings.

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::DeserializeOwned;

use super::{Model, Process};
use crate::error::Result;
use crate::yaml::Node;

pub struct Family {
    /// The family's folder under `src/models`.
    pub name: &'static str,
    pub models: &'static [Kind<dyn Model>],
    pub processes: &'static [Kind<dyn Process>],
    /// What `netstudy new` writes for this family.
    pub starter: Option<Starter>,
}

/// A small commented study, and the simulation that draws its data.
pub struct Starter {
    /// Reads `nodes.csv` and, where the process makes them, `edges.csv` and `panel.csv`.
    pub study: &'static str,
    /// A `simulate` section in YAML.
    pub simulate: &'static str,
    /// The name and text of a program that the study runs.
    pub script: Option<(&'static str, &'static str)>,
}

/// A value of `kind`, with the settings that it takes.
pub struct Kind<T: ?Sized> {
    pub name: &'static str,
    /// Reads and checks the settings, given without `kind`.
    pub read: fn(&Node) -> Result<Box<T>>,
    pub schema: fn(&mut SchemaGenerator) -> Schema,
}

impl Kind<dyn Model> {
    pub const fn model<M: Model + DeserializeOwned + JsonSchema + 'static>(name: &'static str) -> Self {
        let read = |node: &Node| -> Result<Box<dyn Model>> {
            let model: M = node.read()?;
            model.check().map_err(|error| node.blame(error))?;
            Ok(Box::new(model))
        };
        Self { name, read, schema: M::json_schema }
    }
}

impl Kind<dyn Process> {
    pub const fn process<P: Process + DeserializeOwned + JsonSchema + 'static>(name: &'static str) -> Self {
        let read = |node: &Node| -> Result<Box<dyn Process>> {
            let process: P = node.read()?;
            process.check().map_err(|error| node.blame(error))?;
            Ok(Box::new(process))
        };
        Self { name, read, schema: P::json_schema }
    }
}
