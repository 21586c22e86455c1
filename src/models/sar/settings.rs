//! The keys of `kind: sar`.

use schemars::JsonSchema;
use serde::Deserialize;

use super::weights::{Standardise, Weights};
use crate::data::Needs;
use crate::error::{Error, Result};
use crate::formula::{Formula, Predictors};
use crate::models::degree::Adjust;
use crate::models::memo::Memo;
use crate::numeric::log_det;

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
    /// What depends on the followees: the response, the errors or both.
    #[serde(default)]
    pub dependence: Dependence,
    /// `degree` lets the mean follow degree, which would otherwise pass for influence.
    #[serde(default)]
    pub adjust: Adjust,
    /// How rho is estimated.
    #[serde(default)]
    pub method: Estimator,
    /// How the log-determinant is computed.
    #[serde(default)]
    pub log_determinant: log_det::Method,
    #[serde(skip)]
    pub last_weights: Memo<Weights>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Dependence {
    /// y = rho W y + X beta + e.
    #[default]
    Lag,
    /// y = X beta + u, with u = lambda W u + e.
    Error,
    /// y = rho W y + X beta + u, with u = lambda W u + e.
    Both,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Estimator {
    /// Maximum likelihood, for errors with one variance.
    #[default]
    Likelihood,
    /// Moments that hold under unequal variances, with sandwich standard errors.
    Moments,
}

impl Sar {
    pub fn check_keys(&self) -> Result<()> {
        if self.method == Estimator::Moments && self.dependence != Dependence::Lag {
            return Err(Error::setting("method", "can be `moments` only with `dependence: lag`")
                .hint("leave out `method`: errors that depend on the followees' are fitted by likelihood"));
        }
        Ok(())
    }

    pub fn columns_needed(&self) -> Needs {
        let lagged = self.lagged.as_ref().map(Predictors::needs).unwrap_or_default();
        self.formula.needs().and(lagged)
    }
}
