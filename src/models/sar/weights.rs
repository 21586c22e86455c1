//! The matrix W, and the values of rho that it allows.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::data::Dataset;
use crate::error::Result;
use crate::models::checks::require_edges;
use crate::models::memo::Memo;
use crate::network::Network;
use crate::numeric::describe::dot;
use crate::numeric::log_det::{Evaluation, LogDet, Method, Scales, radius_bound};
use crate::numeric::sparse::Sparse;
use crate::system::parallel::both;

/// An estimate this close to an end of its range, relative to that end, is on it.
pub const ON_BOUND: f64 = 1e-6;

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
    /// tr(W W).
    pub reciprocity: f64,
    network: Arc<Network>,
}

/// An interval around zero in which I - rho W is invertible. It is endless if the network has no cycles.
#[derive(Debug, Clone, Copy)]
pub struct ValidRange {
    pub low: f64,
    pub high: f64,
}

/// rho W as the engine takes it.
pub struct ScaledWeights {
    pub rho: f64,
    rows: Vec<f64>,
    columns: Vec<f64>,
}

impl Weights {
    /// Prepared once for all models of a dataset, and through `last` for all replicates on one network.
    pub fn shared(
        data: &Dataset,
        standardise: Standardise,
        method: Method,
        last: &Memo<Self>,
    ) -> Result<Arc<Self>> {
        let key = format!("{standardise:?} {method:?}");
        last.get_shared(data, &key, |network| Self::new(network.clone(), standardise, method))
    }

    fn new(network: Arc<Network>, standardise: Standardise, method: Method) -> Result<Self> {
        require_edges(&network)?;

        let matrix = match standardise {
            Standardise::Row => network.row_standardised(),
            Standardise::None => Sparse::clone(&network),
        };
        let reciprocity = || matrix.with_opposites().map(|(.., weight, opposite)| weight * opposite).sum();
        let (engine, (radius, reciprocity)) =
            both(|| LogDet::new(matrix.clone(), method), || both(|| radius_bound(&matrix), reciprocity));

        Ok(Self { engine: Arc::new(engine?), standardise, stable_below: 1.0 / radius, reciprocity, network })
    }

    pub fn matrix(&self) -> &Sparse {
        self.engine.weights()
    }

    /// tr(W' W + W W): the information on rho at zero, without covariates.
    pub fn information_at_zero(&self) -> f64 {
        let (_, _, entries) = self.matrix().parts();
        dot(entries, entries) + self.reciprocity
    }

    pub fn stable_range(&self) -> ValidRange {
        ValidRange { low: -self.stable_below, high: self.stable_below }
    }

    /// The stable range, stretched to where I - rho W turns singular if that can be found with
    /// factorisations of at most `most_work` multiplications.
    pub fn valid_range(&self, engine: &LogDet, most_work: f64) -> ValidRange {
        let mut range = self.stable_range();
        if self.network.is_symmetric() {
            range.low = engine.last_valid(range.low, most_work);
        }
        range.high = engine.last_valid(range.high, most_work);
        range
    }
}

impl ValidRange {
    /// Whether `rho` is within this share of an end.
    pub fn is_near_end(self, rho: f64, share: f64) -> bool {
        rho / self.low > 1.0 - share || rho / self.high > 1.0 - share
    }

    pub fn is_on_bound(self, rho: f64) -> bool {
        self.is_near_end(rho, ON_BOUND)
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

impl ScaledWeights {
    /// The engine works in the log of rho, so zero is nudged.
    pub fn new(rho: f64, nodes: usize) -> Self {
        let rho = if rho.abs() < 1e-40 { 1e-40 } else { rho };
        Self { rho, rows: vec![rho; nodes], columns: vec![1.0; nodes] }
    }

    pub fn scales(&self) -> Scales<'_> {
        Scales { rows: &self.rows, columns: &self.columns }
    }

    /// The diagonal of G = W (I - rho W)^-1.
    pub fn diagonal(&self, at: &Evaluation) -> Vec<f64> {
        at.loops.iter().map(|loops| loops / self.rho).collect()
    }

    /// tr G, for G = W (I - rho W)^-1.
    pub fn trace(&self, at: &Evaluation) -> f64 {
        at.loops.iter().sum::<f64>() / self.rho
    }
}
