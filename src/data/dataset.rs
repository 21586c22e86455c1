//! What a model is fitted to, whether read or simulated.

use std::any::{Any, TypeId};
use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use indexmap::IndexMap;

use super::table::Table;
use crate::error::{Error, Result};
use crate::network::Network;
use crate::network::outline::Outlines;
use crate::system::parallel::lock;

/// The table, the network and the panel all list the nodes in the same order.
#[derive(Debug, Clone, Default)]
pub struct Dataset {
    /// `None` for nodes numbered from 1, as simulated ones are.
    pub ids: Option<Arc<Vec<String>>>,
    /// One row per node, without the id.
    pub table: Table,
    pub network: Option<Arc<Network>>,
    pub panel: Option<Panel>,
    /// What the panel's file calls its column of periods.
    pub period_column: Option<String>,
    /// The nodes' areas, if the network comes from polygons.
    pub outlines: Option<Arc<Outlines>>,
    /// Where each node is, if the network comes from distances.
    pub positions: Option<Arc<Vec<[f64; 2]>>>,
    /// Plain sentences for the report on how the data were read.
    pub notes: Vec<String>,
    /// Likewise, on what may have been misread. They head the report, and go to the terminal.
    pub warnings: Vec<String>,
    /// The nodes that `missing: drop` left out.
    pub dropped_nodes: usize,
    pub shared: Shared,
}

/// Values per node and period.
#[derive(Debug, Clone, Default)]
pub struct Panel {
    /// Labels of consecutive periods, earliest first.
    pub periods: Vec<String>,
    /// Node i in period t is at `t * nodes + i`. NaN marks a gap, under `missing: drop` only.
    pub values: IndexMap<String, Vec<f64>>,
}

impl Dataset {
    /// Numbered nodes and nothing else yet.
    pub fn numbered(nodes: usize) -> Self {
        Self::from_table(Table::blank(nodes))
    }

    pub fn from_table(table: Table) -> Self {
        Self { table, ..Self::default() }
    }

    #[cfg(test)]
    pub fn from_network(network: Network) -> Self {
        let nodes = network.nodes();
        Self { network: Some(Arc::new(network)), ..Self::numbered(nodes) }
    }

    pub fn nodes(&self) -> usize {
        self.table.rows()
    }

    pub fn id(&self, node: usize) -> Cow<'_, str> {
        match &self.ids {
            Some(ids) => ids[node].as_str().into(),
            None => (node + 1).to_string().into(),
        }
    }

    pub fn network(&self) -> Result<&Network> {
        self.shared_network().map(Arc::as_ref)
    }

    /// As a handle that can outlive the dataset.
    pub fn shared_network(&self) -> Result<&Arc<Network>> {
        let missing =
            || Error::input("a network is needed").hint("give `network` under `data` or `simulate`");
        self.network.as_ref().ok_or_else(missing)
    }

    pub fn panel(&self) -> Result<&Panel> {
        let hint = "give `panel` under `data`, or simulate with a process that has `periods`";
        self.panel.as_ref().ok_or_else(|| Error::input("a panel is needed").hint(hint))
    }

    /// Of the table, and then of the panel.
    pub fn column_names(&self) -> impl Iterator<Item = &str> {
        self.table.names().chain(self.panel.iter().flat_map(|panel| panel.values.keys().map(String::as_str)))
    }

    /// A table with the one column `id`.
    pub fn id_table(&self) -> Table {
        Table::default().with("id", Vec::from_iter((0..self.nodes()).map(|node| self.id(node).into_owned())))
    }
}

/// Results that several models need from one dataset, computed once. A copy of the dataset may be
/// changed, so it starts with none.
#[derive(Default)]
pub struct Shared(Mutex<HashMap<(TypeId, String), SharedValue>>);

type SharedValue = Arc<dyn Any + Send + Sync>;

impl Shared {
    /// `key` must hold every setting that `compute` depends on, and `compute` must draw nothing.
    pub fn get<T: Any + Send + Sync>(
        &self,
        key: &str,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let key = (TypeId::of::<T>(), key.to_owned());
        let results = || lock(&self.0);
        if let Some(found) = results().get(&key).and_then(|found| found.clone().downcast().ok()) {
            return Ok(found);
        }
        let value = Arc::new(compute()?);
        results().insert(key, value.clone());
        Ok(value)
    }
}

impl Clone for Shared {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl std::fmt::Debug for Shared {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Shared")
    }
}
