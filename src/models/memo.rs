//! Keeping a result between replicates that have the same network.

use std::sync::{Arc, Mutex};

use crate::data::Dataset;
use crate::error::Result;
use crate::network::Network;
use crate::system::parallel::lock;

/// The last value computed, with the network that it is for.
pub struct Memo<T>(Mutex<Option<(Arc<Network>, Arc<T>)>>);

impl<T> std::fmt::Debug for Memo<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Memo")
    }
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T> Memo<T> {
    /// Computes once for all models of a dataset that ask by one `key`, and once for all replicates on
    /// one network. Nothing is kept of a large network, which would outlive its replicate in memory.
    pub fn get_shared(
        &self,
        data: &Dataset,
        key: &str,
        compute: impl FnOnce(&Arc<Network>) -> Result<T>,
    ) -> Result<Arc<T>>
    where
        T: Send + Sync + 'static,
    {
        const MOST_EDGES: usize = 200_000;

        let network = data.shared_network()?;
        let prepare = || {
            if network.entry_count() > MOST_EDGES {
                compute(network).map(Arc::new)
            } else {
                self.get(network, || compute(network))
            }
        };

        let shared = data.shared.get(key, prepare)?;
        Ok(Arc::clone(&*shared))
    }

    /// `compute` must not use a replicate's stream, or results would depend on which one came first.
    pub fn get(&self, network: &Arc<Network>, compute: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let slot = || lock(&self.0);
        let last = slot().clone();
        if let Some((known, value)) = last
            && (Arc::ptr_eq(&known, network) || known == *network)
        {
            return Ok(value);
        }
        let value = Arc::new(compute()?);
        *slot() = Some((network.clone(), value.clone()));
        Ok(value)
    }
}
