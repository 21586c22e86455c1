//! The sampling covariances of a covariance matrix and of its inverse, on which the metrics'
//! covariance rests. The paper calls them Delta and Delta*, and compares their two estimators.

use faer::Mat;

use super::bootstrap::{Moments, resample, summarise};
use crate::error::{Result, require};
use crate::models::predictor_groups::predictors::Predictors;
use crate::models::predictor_groups::settings::{Covariance, MomentCovariance};
use crate::numeric::dense::{covariance, gram, product};
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::random::Stream;

/// The matrices have a row and a column for every pair of predictors.
const MOST_PREDICTORS: usize = 30;

/// n times the covariance between the entries of the sample covariance matrix, and of its inverse.
pub struct SamplingCovariances {
    /// The entries, as pairs of predictors.
    pub pairs: Vec<(usize, usize)>,
    pub of_covariance: Mat<f64>,
    pub of_precision: Mat<f64>,
}

pub fn estimate(
    settings: &MomentCovariance,
    predictors: &Predictors,
    rng: &mut Stream,
) -> Result<SamplingCovariances> {
    let count = predictors.count();
    predictors.require_at_least(1)?;
    require(count <= MOST_PREDICTORS, "formula", format!("may have {MOST_PREDICTORS} predictors at most"))?;
    predictors.require_varying()?;
    predictors.require_independent()?;

    let z = predictors.all_centred().subcols(0, count).to_owned();
    let pairs = (0..count).flat_map(|i| (i..count).map(move |j| (i, j))).collect();
    match settings.covariance {
        Covariance::Bootstrap => bootstrap(&z, pairs, settings.resamples, rng),
        _ => Ok(plug_in(&z, pairs)),
    }
}

/// A row z moves the covariance by zz', and the precision G by -(Gz)(Gz)'.
fn plug_in(z: &Mat<f64>, pairs: Vec<(usize, usize)>) -> SamplingCovariances {
    let (factor, _) = LeastSquares::from_gram_skipping(gram(1.0 / z.nrows() as f64, z).as_ref());
    let through_precision = product(1.0, z.as_ref(), factor.inverse().as_ref());

    let covariance_of_products = |rows: &Mat<f64>| {
        let entry = |row: usize, pair: usize| {
            let (i, j) = pairs[pair];
            rows[(row, i)] * rows[(row, j)]
        };
        covariance(Mat::from_fn(rows.nrows(), pairs.len(), entry))
    };
    SamplingCovariances {
        of_covariance: covariance_of_products(z),
        of_precision: covariance_of_products(&through_precision),
        pairs,
    }
}

fn bootstrap(
    z: &Mat<f64>,
    pairs: Vec<(usize, usize)>,
    resamples: usize,
    rng: &mut Stream,
) -> Result<SamplingCovariances> {
    let rows = z.nrows() as f64;
    let width = pairs.len();

    // Each resample's covariance entries and then its precision entries, times the root of n.
    let statistics = |mut moments: Moments| {
        let mut entries = Mat::zeros(moments.resamples(), 2 * width);
        let mut copy = |moments: &Moments, start: usize, scale: f64| {
            for (pair, &(i, j)) in pairs.iter().enumerate() {
                for (entry, sum) in entries.col_as_slice_mut(start + pair).iter_mut().zip(moments.entry(i, j))
                {
                    *entry = rows.sqrt() * scale * sum;
                }
            }
        };

        copy(&moments, 0, rows.recip());
        moments.sweep_first(z.ncols());
        copy(&moments, width, -rows);
        entries
    };
    let draws = resample(z, resamples, 2 * width, rng, statistics)?;

    Ok(SamplingCovariances {
        of_covariance: summarise(draws.subcols(0, width).to_owned())?.matrix,
        of_precision: summarise(draws.subcols(width, width).to_owned())?.matrix,
        pairs,
    })
}
