//! One regression over many nodes, each with a weight, from their moments alone.

use faer::Mat;

use super::moments::{Moments, pairs};
use super::series::Lags;
use crate::error::{Error, Result};
use crate::formula::Design;
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::minimum_norm::Solutions;
use crate::numeric::simd::vectorised;
use crate::system::limits::require_memory;

/// Coefficients are those of the design's columns and then of the lags. The variables are the same,
/// and then the response.
pub struct Regressors<'a> {
    pub moments: &'a Moments,
    pub design: &'a Design,
    pub names: Vec<String>,
    /// Each variable's mean at each node, less its entry in `centres`.
    levels: Vec<Vec<f64>>,
    /// Overall means, if there is an intercept to absorb them. Centring keeps the sums well conditioned.
    pub centres: Vec<f64>,
}

/// Weighted sums of products of the centred variables.
pub struct Pool {
    pub gram: Mat<f64>,
    pub transitions: f64,
}

impl<'a> Regressors<'a> {
    pub fn new(moments: &'a Moments, design: &'a Design, lags: Lags) -> Result<Self> {
        let names: Vec<String> = design.names.iter().cloned().chain(lags.names()).collect();
        require_memory(32.0 * (names.len() as f64).powi(2), "a regression on this many columns")?;
        let covariates = (0..design.names.len()).map(|column| design.matrix.col_as_slice(column).to_vec());
        let mut levels: Vec<Vec<f64>> = covariates.chain(moments.means.iter().cloned()).collect();
        let mut centres = vec![0.0; levels.len()];
        if design.intercept {
            let transitions = moments.transitions();
            for (level, centre) in levels.iter_mut().zip(&mut centres).skip(1) {
                *centre = dot(level, &moments.counts) / transitions;
                level.iter_mut().for_each(|value| *value -= *centre);
            }
        }
        Ok(Self { moments, design, names, levels, centres })
    }

    pub fn nodes(&self) -> usize {
        self.moments.counts.len()
    }

    pub fn covariates(&self) -> usize {
        self.design.names.len()
    }

    pub fn pool(&self, weights: &[f64]) -> Pool {
        let (size, first_lag) = (self.levels.len(), self.covariates());
        let mut gram = Mat::zeros(size, size);
        let mut scaled = vec![0.0; weights.len()];
        vectorised(
            #[inline(always)]
            || {
                for (b, level) in self.levels.iter().enumerate() {
                    let factors = weights.iter().zip(&self.moments.counts).zip(level);
                    scaled.iter_mut().zip(factors).for_each(|(out, ((w, count), x))| *out = w * count * x);
                    for a in 0..=b {
                        gram[(a, b)] = dot(&scaled, &self.levels[a]);
                    }
                }
                for ((a, b), products) in pairs(size - first_lag).zip(&self.moments.products) {
                    gram[(first_lag + a, first_lag + b)] += dot(weights, products);
                }
            },
        );
        pairs(size).for_each(|(a, b)| gram[(b, a)] = gram[(a, b)]);
        Pool { gram, transitions: dot(weights, &self.moments.counts) }
    }

    /// The coefficients and the residual sum of squares.
    pub fn solve(&self, pool: &Pool) -> (Vec<f64>, f64) {
        let (mut solutions, size) = (Solutions::new(pool.gram.as_ref()), self.names.len());
        let cross = pool.gram.col_as_slice(size);
        let squares = cross[size] - dot(&solutions.basic, &cross[..size]);
        solutions.free.iter_mut().chain([&mut solutions.basic]).for_each(|vector| self.uncentre(vector));
        solutions.basic[0] += self.centres[size];
        (solutions.shortest(), squares.max(0.0))
    }

    /// Turns a change in the coefficients of the centred variables into one in those of the originals.
    pub fn uncentre(&self, change: &mut [f64]) {
        change[0] -= dot(change, &self.centres[..change.len()]);
    }

    /// Each node's residual sum of squares.
    pub fn residual_squares(&self, coefficients: &[f64], squares: &mut [f64]) {
        let contrast = contrast(coefficients);
        let slopes = &contrast[self.covariates()..];
        squares.fill(dot(&contrast, &self.centres));
        vectorised(
            #[inline(always)]
            || {
                for (&weight, level) in contrast.iter().zip(&self.levels) {
                    add_scaled(squares, weight, level);
                }
                squares
                    .iter_mut()
                    .zip(&self.moments.counts)
                    .for_each(|(mean, count)| *mean = mean.powi(2) * count);
                for ((a, b), products) in pairs(slopes.len()).zip(&self.moments.products) {
                    add_scaled(squares, slopes[a] * slopes[b] * if a == b { 1.0 } else { 2.0 }, products);
                }
            },
        );
    }

    /// One node's sums of each centred predictor times the residual, and then its residual sum of squares.
    pub fn residual_products(&self, coefficients: &[f64], node: usize) -> Vec<f64> {
        let (contrast, first_lag) = (contrast(coefficients), self.covariates());
        let mut sums: Vec<f64> = self.levels.iter().map(|level| level[node]).collect();
        let level = dot(&contrast, &sums) + dot(&contrast, &self.centres);
        sums.iter_mut().for_each(|sum| *sum *= self.moments.counts[node] * level);
        let slopes = &contrast[first_lag..];
        let mut squares = self.moments.counts[node] * level * level;
        for (a, sum) in sums[first_lag..].iter_mut().enumerate() {
            let within: f64 = (0..slopes.len()).map(|b| slopes[b] * self.moments.product(node, a, b)).sum();
            *sum += within;
            squares += slopes[a] * within;
        }
        sums[coefficients.len()] = squares;
        sums
    }

    /// Refuses data that could not be fitted even as one group.
    pub fn check(&self, everyone: &Pool) -> Result<()> {
        let size = self.names.len();
        let kept = Solutions::new(everyone.gram.as_ref()).kept;
        let Some(column) = (0..size).find(|column| !kept.contains(column)) else { return Ok(()) };
        self.design.least_squares()?;
        let name = &self.names[column];
        let error = Error::unfit(format!(
            "`{name}` does not vary apart from the other terms, so its effect cannot be estimated"
        ));
        Err(error.hint(if name.starts_with("network") {
            "check that the network has edges and that the response varies, or lower `network_lags`"
        } else {
            "check that the response varies, and that there are enough periods for these terms"
        }))
    }
}

/// The weights that turn the variables into the residual.
fn contrast(coefficients: &[f64]) -> Vec<f64> {
    coefficients.iter().map(|coefficient| -coefficient).chain([1.0]).collect()
}
