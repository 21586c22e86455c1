//! The values that a cell of the grid gives its factors.

use std::sync::Arc;

use indexmap::IndexMap;

use crate::yaml::Node;

pub struct Level {
    /// How reports show it.
    pub label: String,
    /// What `$factor` stands for.
    pub value: Node,
}

/// One cell: a level for each factor.
pub type Levels = IndexMap<String, Arc<Level>>;
