//! Which cell of the grid a result belongs to.

use std::fmt;

/// The labels that identify a result, in the study's order. They display as `n = 500, size = 10`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Labels(Vec<(String, String)>);

impl Labels {
    pub(crate) fn new(labels: &crate::study::Labels) -> Self {
        let given = labels.iter().filter(|(_, label)| !label.is_empty());
        Self(given.map(|(key, label)| (key.clone(), label.clone())).collect())
    }

    /// The label of one factor, if this result has one.
    pub fn get(&self, factor: &str) -> Option<&str> {
        self.iter().find(|(key, _)| *key == factor).map(|(_, label)| label)
    }

    /// Each factor with its label. A study without a grid has none.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(key, label)| (key.as_str(), label.as_str()))
    }
}

impl fmt::Display for Labels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = Vec::from_iter(self.iter().map(|(key, label)| format!("{key} = {label}")));
        f.write_str(&pairs.join(", "))
    }
}
