//! The `data:` section of a study.

use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::Deserialize;

use super::network::NetworkSource;
use super::nodes::TableSource;
use super::panel::PanelSource;
use super::shapes::side_files;
use super::spelling::{Policy, UnmatchedPolicy};
use super::steps::files_of;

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
    pub(super) unmatched: UnmatchedPolicy,
}

impl Source {
    pub fn drops_missing(&self) -> bool {
        self.missing == Policy::Drop
    }

    /// The paths as written, each followed by those that are read along with it in `folder`.
    pub fn files(&self, folder: &Path) -> Vec<PathBuf> {
        let table = self.table.as_ref().map(|table| (table.path.as_path(), &table.steps));
        let network = self.network.as_ref().and_then(|network| Some((network.file()?, &network.steps)));
        let panel = self.panel.as_ref().map(|panel| (panel.path.as_path(), &panel.steps));

        let inputs = [table, network, panel].into_iter().flatten();
        let paths = inputs.flat_map(|(path, steps)| [vec![path], files_of(steps)].concat());
        paths.flat_map(|path| [vec![path.to_owned()], side_files(folder, path)].concat()).collect()
    }
}
