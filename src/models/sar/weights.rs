//! The matrix W, and the values of rho that it allows.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::data::Dataset;
use crate::error::Result;
use crate::models::checks::require_edges;
use crate::network::Network;
use crate::numeric::log_det::{LogDet, Method, radius_bound};
use crate::numeric::sparse::Sparse;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Standardise {
    /// Each row is divided by its sum, so that W y is the mean over a node's followees.
    #[default]
    Row,
    /// The weights as given, so that W y is a sum.
    None,
}

pub struct Weights {
    pub engine: Arc<LogDet>,
    pub standardise: Standardise,
    /// I - rho W is invertible, and its inverse a convergent series, while |rho| is below this.
    pub stable_below: f64,
    network: Arc<Network>,
}

impl Weights {
    pub fn shared(data: &Dataset, standardise: Standardise, method: Method) -> Result<Arc<Self>> {
        let network = data.shared_network()?.clone();
        data.shared.get(&format!("{standardise:?} {method:?}"), || Self::new(network, standardise, method))
    }

    fn new(network: Arc<Network>, standardise: Standardise, method: Method) -> Result<Self> {
        require_edges(&network)?;
        let matrix = match standardise {
            Standardise::Row => network.row_standardised(),
            Standardise::None => Sparse::clone(&network),
        };
        let stable_below = 1.0 / radius_bound(&matrix);
        Ok(Self { engine: Arc::new(LogDet::new(matrix, method)?), standardise, stable_below, network })
    }

    /// The stable range, stretched to where I - rho W turns singular if that can be found with
    /// factorisations of at most `most_work` multiplications.
    pub fn valid_range(&self, engine: &LogDet, most_work: f64) -> [f64; 2] {
        let symmetric = self.network.is_symmetric();
        let low =
            if symmetric { engine.last_valid(-self.stable_below, most_work) } else { -self.stable_below };
        [low, engine.last_valid(self.stable_below, most_work)]
    }
}
