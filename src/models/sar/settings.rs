//! The keys of `kind: sar`.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::data::Needs;
use crate::formula::{Formula, Predictors};
use crate::numeric::log_det::Method;

/// One strength of influence for the whole network: y = rho W y + X beta + e.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Sar {
    /// The response and covariates, such as `y ~ a + b`.
    pub formula: Formula,
    /// Covariates whose values at a node's followees enter too, such as `a + b`.
    pub lagged: Option<Predictors>,
    /// How the edges' weights become W.
    #[serde(default, alias = "standardize")]
    pub standardise: Standardise,
    /// How the log-determinant is computed.
    #[serde(default)]
    pub log_determinant: Method,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Standardise {
    /// Each row is divided by its sum, so that W y is the mean over a node's followees.
    #[default]
    Row,
    /// The weights as given, so that W y is a sum.
    None,
}

impl Sar {
    pub fn columns_needed(&self) -> Needs {
        let lagged = self.lagged.as_ref().map(Predictors::needs).unwrap_or_default();
        self.formula.needs().and(lagged)
    }
}
