//! The settings of `predictor_clusters` and `moment_covariance`, which serve the paper's comparisons.

use schemars::JsonSchema;
use serde::Deserialize;

use super::grouping::{Covariance, check_resamples};
use crate::error::{Result, require, require_between};
use crate::formula::Formula;
use crate::yaml::defaults::whole;

/// Clusters the predictors by their likeness to each other. The response plays no part.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Unsupervised {
    /// The predictors to cluster.
    pub formula: Formula,
    /// The number of clusters.
    pub groups: usize,
    /// What k-means is applied to.
    #[serde(default)]
    pub method: Method,
    /// Random starts of k-means.
    #[serde(default = "whole::<10>")]
    pub starts: usize,
}

#[derive(Debug, Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// Eigenvectors of the normalised Laplacian of the absolute correlations.
    #[default]
    Spectral,
    /// The columns as they are.
    KMeans,
}

impl Unsupervised {
    pub fn check_keys(&self) -> Result<()> {
        require(self.groups >= 1, "groups", "must be at least 1")?;
        require_between("starts", self.starts, 1, 10_000)
    }
}

/// Estimates n times the covariance of the predictors' sample covariance and precision matrices.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MomentCovariance {
    /// The predictors. The response plays no part.
    pub formula: Formula,
    /// `bootstrap` or `plugin`.
    #[serde(default)]
    pub covariance: Covariance,
    /// Bootstrap resamples.
    #[serde(default = "whole::<500>")]
    pub resamples: usize,
}

impl MomentCovariance {
    pub fn check_keys(&self) -> Result<()> {
        let is_supported = self.covariance != Covariance::Homoscedastic;
        require(is_supported, "covariance", "must be `bootstrap` or `plugin`")?;
        check_resamples(self.resamples)
    }
}
