//! The sampling covariances of a covariance matrix and of its inverse, on which the metrics'
//! covariance rests. The paper calls them Delta and Delta*, and compares their two estimators.

use faer::Mat;
use schemars::JsonSchema;
use serde::Deserialize;

use super::bootstrap::{Moments, resample, summarise};
use super::network::Weight;
use super::predictors::Predictors;
use super::settings::{Covariance, check_resamples};
use crate::data::{Dataset, Needs, Table};
use crate::error::{Result, require};
use crate::formula::Formula;
use crate::models::{Context, Fit, Model};
use crate::numeric::dense::{covariance, gram, product};
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::random::Stream;
use crate::yaml::defaults::whole;

/// The tables have a row and a column for every pair of predictors.
const MOST_PREDICTORS: usize = 30;

/// Estimates n times the covariance of the predictors' sample covariance and precision matrices.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MomentCovariance {
    /// The predictors. The response plays no part.
    formula: Formula,
    /// `bootstrap` or `plugin`.
    #[serde(default)]
    covariance: Covariance,
    /// Bootstrap resamples.
    #[serde(default = "whole::<500>")]
    resamples: usize,
}

impl Model for MomentCovariance {
    fn check(&self) -> Result<()> {
        require(
            self.covariance != Covariance::Homoscedastic,
            "covariance",
            "must be `bootstrap` or `plugin`",
        )?;
        check_resamples(self.resamples)
    }

    fn needs(&self) -> Needs {
        self.formula.needs()
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let predictors = Predictors::of(data, &self.formula, Some(Weight::F2))?;
        let (rows, count) = (predictors.rows(), predictors.count());
        predictors.require_at_least(1)?;
        require(
            count <= MOST_PREDICTORS,
            "formula",
            format!("may have {MOST_PREDICTORS} predictors at most"),
        )?;
        predictors.require_varying()?;
        predictors.require_independent()?;
        let z = predictors
            .centred(&Vec::from_iter(0..count), &Vec::from_iter(0..rows))
            .subcols(0, count)
            .to_owned();
        let pairs: Vec<(usize, usize)> = (0..count).flat_map(|i| (i..count).map(move |j| (i, j))).collect();
        let matrices = match self.covariance {
            Covariance::Bootstrap => bootstrap(&z, &pairs, self.resamples, &mut context.rng)?,
            _ => plug_in(&z, &pairs),
        };
        let mut fit = Fit::default();
        fit.set_stat("n", rows as f64);
        for (name, matrix) in ["covariance", "precision"].into_iter().zip(matrices) {
            let caption = format!("n times the covariance between entries of the sample {name} matrix.");
            fit.add_detail(name, caption, table(&predictors, &pairs, &matrix));
        }
        Ok(fit)
    }
}

/// A row z moves the covariance by zz', and the precision G by -(Gz)(Gz)'.
fn plug_in(z: &Mat<f64>, pairs: &[(usize, usize)]) -> [Mat<f64>; 2] {
    let precision = LeastSquares::from_gram_skipping(gram(1.0 / z.nrows() as f64, z).as_ref()).0.inverse();
    [z, &product(1.0, z.as_ref(), precision.as_ref())].map(|z| {
        covariance(Mat::from_fn(z.nrows(), pairs.len(), |t, k| z[(t, pairs[k].0)] * z[(t, pairs[k].1)]))
    })
}

fn bootstrap(
    z: &Mat<f64>,
    pairs: &[(usize, usize)],
    resamples: usize,
    rng: &mut Stream,
) -> Result<[Mat<f64>; 2]> {
    let (rows, width) = (z.nrows() as f64, pairs.len());
    let statistics = |mut moments: Moments| {
        let mut entries = Mat::zeros(moments.resamples(), 2 * width);
        let mut copy = |moments: &Moments, start: usize, scale: f64| {
            for (k, &(i, j)) in pairs.iter().enumerate() {
                let column = entries.col_as_slice_mut(start + k).iter_mut().zip(moments.entry(i, j));
                column.for_each(|(entry, sum)| *entry = rows.sqrt() * scale * sum);
            }
        };
        copy(&moments, 0, rows.recip());
        (0..z.ncols()).for_each(|variable| moments.sweep(variable));
        copy(&moments, width, -rows);
        entries
    };
    let draws = resample(z, resamples, 2 * width, rng, statistics)?;
    let part = |start: usize| summarise(draws.subcols(start, width).to_owned()).map(|(matrix, _)| matrix);
    Ok([part(0)?, part(width)?])
}

/// `first` and `second` name a row's entry, and the other columns follow the rows' order.
fn table(predictors: &Predictors, pairs: &[(usize, usize)], matrix: &Mat<f64>) -> Table {
    let name = |predictor: usize| predictors.name(predictor).to_owned();
    let mut table = Table::default()
        .with("first", Vec::from_iter(pairs.iter().map(|pair| name(pair.0))))
        .with("second", Vec::from_iter(pairs.iter().map(|pair| name(pair.1))));
    for (k, &(i, j)) in pairs.iter().enumerate() {
        table.set(format!("{}, {}", name(i), name(j)), matrix.col_as_slice(k).to_vec());
    }
    table
}
