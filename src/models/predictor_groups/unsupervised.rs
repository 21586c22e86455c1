//! The baselines that cluster predictors without looking at the response (Algorithms 4 and 5).

use faer::{Mat, Side};
use schemars::JsonSchema;
use serde::Deserialize;

use super::network::{Weight, degrees};
use super::predictors::Predictors;
use super::present::add_groups;
use crate::data::{Dataset, Needs};
use crate::error::{Error, Result, require, require_between};
use crate::formula::Formula;
use crate::models::{Context, Fit, Model};
use crate::numeric::cluster::{Points, Search, k_means};
use crate::numeric::dense::gram;
use crate::system::limits::require_memory;
use crate::yaml::defaults::whole;

/// Clusters the predictors by their likeness to each other. The response plays no part.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Unsupervised {
    /// The predictors to cluster.
    formula: Formula,
    /// The number of clusters.
    groups: usize,
    /// What k-means is applied to.
    #[serde(default)]
    method: Method,
    /// Random starts of k-means.
    #[serde(default = "whole::<10>")]
    starts: usize,
}

#[derive(Debug, Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Method {
    /// Eigenvectors of the normalised Laplacian of the absolute correlations.
    #[default]
    Spectral,
    /// The columns as they are.
    KMeans,
}

impl Model for Unsupervised {
    fn check(&self) -> Result<()> {
        require(self.groups >= 1, "groups", "must be at least 1")?;
        require_between("starts", self.starts, 1, 10_000)
    }

    fn needs(&self) -> Needs {
        self.formula.needs()
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let predictors = Predictors::of(data, &self.formula, Some(Weight::F2))?;
        predictors.require_at_least(self.groups.max(2))?;
        predictors.require_varying()?;
        let (values, dimension) = match self.method {
            Method::Spectral => (embed(&predictors, self.groups)?, self.groups),
            Method::KMeans => (
                (0..predictors.count()).flat_map(|j| predictors.column(j)).copied().collect(),
                predictors.rows(),
            ),
        };
        let labels = k_means(
            Points::new(&values, dimension),
            self.groups,
            self.starts,
            Search::Random,
            &mut context.rng,
        );
        let mut fit = Fit::default();
        add_groups(
            &mut fit,
            &predictors,
            &labels.iter().map(|label| label + 1).enumerate().collect(),
            context.detailed,
        );
        Ok(fit)
    }
}

/// Each predictor's entries in the eigenvectors of the smallest eigenvalues.
fn embed(predictors: &Predictors, dimension: usize) -> Result<Vec<f64>> {
    let count = predictors.count();
    require_memory(48.0 * (count as f64).powi(2), "spectral clustering")?;
    let sums =
        gram(1.0, &predictors.centred(&Vec::from_iter(0..count), &Vec::from_iter(0..predictors.rows())));
    let correlation = |i: usize, j: usize| sums[(i, j)] / (sums[(i, i)] * sums[(j, j)]).sqrt();
    let similarity = Mat::from_fn(count, count, |i, j| if i == j { 0.0 } else { correlation(i, j).abs() });
    let roots: Vec<f64> = degrees(&similarity).iter().map(|degree| degree.sqrt()).collect();
    let laplacian = Mat::from_fn(count, count, |i, j| match roots[i] * roots[j] {
        scale if scale > 0.0 => f64::from(i == j) - similarity[(i, j)] / scale,
        _ => 0.0,
    });
    let eigen = laplacian
        .self_adjoint_eigen(Side::Lower)
        .map_err(|_| Error::unfit("the eigenvectors of the predictors' Laplacian could not be found"))?;
    let vectors = eigen.U();
    Ok((0..count).flat_map(|i| (0..dimension).map(move |k| vectors[(i, k)])).collect())
}
