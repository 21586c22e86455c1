//! The baselines that cluster predictors without looking at the response (Algorithms 4 and 5).

use faer::{Mat, Side};

use crate::error::{Error, Result};
use crate::models::predictor_groups::network::degrees;
use crate::models::predictor_groups::predictors::Predictors;
use crate::models::predictor_groups::settings::{Method, Unsupervised};
use crate::numeric::cluster::{Points, Search, k_means};
use crate::numeric::dense::gram;
use crate::numeric::random::Stream;
use crate::system::limits::require_memory;

/// Each predictor's cluster, from 0.
pub fn estimate(settings: &Unsupervised, predictors: &Predictors, rng: &mut Stream) -> Result<Vec<usize>> {
    predictors.require_at_least(settings.groups.max(2))?;
    predictors.require_varying()?;

    let coordinates = match settings.method {
        Method::Spectral => spectral_embedding(predictors, settings.groups)?,
        Method::KMeans => (0..predictors.count()).flat_map(|j| predictors.column(j)).copied().collect(),
    };
    let points = Points::new(&coordinates, coordinates.len() / predictors.count());
    Ok(k_means(points, settings.groups, settings.starts, Search::Random, rng))
}

/// Each predictor's entries in the Laplacian's eigenvectors of the smallest eigenvalues.
fn spectral_embedding(predictors: &Predictors, dimension: usize) -> Result<Vec<f64>> {
    let count = predictors.count();
    require_memory(48.0 * (count as f64).powi(2), "spectral clustering")?;

    let eigen = normalised_laplacian(&absolute_correlations(predictors))
        .self_adjoint_eigen(Side::Lower)
        .map_err(|_| Error::unfit("the eigenvectors of the predictors' Laplacian could not be found"))?;

    let vectors = eigen.U();
    Ok((0..count).flat_map(|i| (0..dimension).map(move |k| vectors[(i, k)])).collect())
}

/// With zeros on the diagonal.
fn absolute_correlations(predictors: &Predictors) -> Mat<f64> {
    let count = predictors.count();
    let sums = gram(1.0, &predictors.all_centred());
    let correlation = |i: usize, j: usize| sums[(i, j)] / (sums[(i, i)] * sums[(j, j)]).sqrt();
    Mat::from_fn(count, count, |i, j| if i == j { 0.0 } else { correlation(i, j).abs() })
}

fn normalised_laplacian(similarity: &Mat<f64>) -> Mat<f64> {
    let roots: Vec<f64> = degrees(similarity).into_iter().map(f64::sqrt).collect();
    Mat::from_fn(roots.len(), roots.len(), |i, j| {
        let scale = roots[i] * roots[j];
        if scale > 0.0 { f64::from(i == j) - similarity[(i, j)] / scale } else { 0.0 }
    })
}
