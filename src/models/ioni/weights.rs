//! The matrix W, prepared for a fit.

use std::sync::Arc;

use crate::data::Dataset;
use crate::error::Result;
use crate::models::checks::require_edges;
use crate::models::memo::Memo;
use crate::network::Network;
use crate::numeric::log_det::{LogDet, Method, MutualTie};

pub struct Weights {
    pub engine: Arc<LogDet>,
    pub mutual_ties: Vec<MutualTie>,
}

impl Weights {
    /// Prepared once for all models of a dataset, and through `last` for all replicates on one network.
    pub fn shared(data: &Dataset, method: Method, last: &Memo<Self>) -> Result<Arc<Self>> {
        last.get_shared(data, &format!("{method:?}"), |network| Self::new(network, method))
    }

    fn new(network: &Network, method: Method) -> Result<Self> {
        require_edges(network)?;
        let engine = LogDet::new(network.row_standardised(), method)?;
        Ok(Self { mutual_ties: engine.mutual_ties(), engine: Arc::new(engine) })
    }
}
