//! The matrix W, prepared for a fit.

use std::sync::Arc;

use crate::data::Dataset;
use crate::error::Result;
use crate::models::checks::require_edges;
use crate::models::memo::Memo;
use crate::network::Network;
use crate::numeric::log_det::{LogDet, Method};

pub struct Weights {
    pub engine: Arc<LogDet>,
    pub mutual_ties: Vec<MutualTie>,
}

/// Two nodes that follow each other.
#[derive(Clone, Copy)]
pub struct MutualTie {
    pub first: usize,
    pub second: usize,
    /// The product of the two weights.
    pub weight: f64,
}

impl Weights {
    /// Prepared once for all models of a dataset, and through `last` for all replicates on one network.
    pub fn shared(data: &Dataset, method: Method, last: &Memo<Self>) -> Result<Arc<Self>> {
        let network = data.shared_network()?;
        let prepare = || last.get_if_small(network, || Self::new(network, method));

        let shared = data.shared.get(&format!("{method:?}"), prepare)?;
        Ok(Arc::clone(&*shared))
    }

    fn new(network: &Network, method: Method) -> Result<Self> {
        require_edges(network)?;
        let matrix = network.row_standardised();

        let mutual_ties = matrix
            .with_opposites()
            .map(|(first, second, weight, opposite)| MutualTie { first, second, weight: weight * opposite })
            .filter(|tie| tie.weight > 0.0 && tie.first < tie.second)
            .collect();

        Ok(Self { engine: Arc::new(LogDet::new(matrix, method)?), mutual_ties })
    }
}
