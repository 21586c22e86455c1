//! One regression over many nodes, each with a weight, from their moments alone.

use faer::Mat;

use super::kernels::{dots, weighted_span};
use super::moments::{Moments, multiplicity, pairs};
use crate::error::{Error, Result};
use crate::formula::Design;
use crate::models::grouped_nar::lags::Lags;
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::minimum_norm::Solutions;
use crate::numeric::simd::vectorised;
use crate::system::limits::require_memory;

/// Coefficients are those of the design's columns and then of the lags. The variables are the same,
/// and then the response.
pub struct Regressors<'a> {
    pub moments: &'a Moments,
    pub design: &'a Design,
    /// Of the coefficients.
    pub names: Vec<String>,
    /// Each variable's mean at each node, less its entry in `centres`.
    node_means: Vec<Vec<f64>>,
    /// Overall means, if there is an intercept to absorb them. Centring keeps the sums well conditioned.
    pub centres: Vec<f64>,
}

/// Weighted sums of products of the centred variables.
pub struct Pool {
    pub gram: Mat<f64>,
    pub transitions: f64,
}

pub struct Solution {
    pub coefficients: Vec<f64>,
    /// The residual sum of squares.
    pub squares: f64,
}

impl<'a> Regressors<'a> {
    pub fn new(moments: &'a Moments, design: &'a Design, lags: Lags) -> Result<Self> {
        let names: Vec<String> = design.names.iter().cloned().chain(lags.names()).collect();
        require_memory(32.0 * (names.len() as f64).powi(2), "a regression on this many columns")?;

        let covariates = (0..design.names.len()).map(|column| design.matrix.col_as_slice(column).to_vec());
        let mut node_means: Vec<Vec<f64>> = covariates.chain(moments.means.iter().cloned()).collect();

        let mut centres = vec![0.0; node_means.len()];
        if design.intercept {
            let transitions = moments.transitions();
            for (means, centre) in node_means.iter_mut().zip(&mut centres).skip(1) {
                *centre = dot(means, &moments.counts) / transitions;
                for mean in means {
                    *mean -= *centre;
                }
            }
        }
        Ok(Self { moments, design, names, node_means, centres })
    }

    pub fn nodes(&self) -> usize {
        self.moments.nodes()
    }

    /// The number of coefficients, which is also the response's place among the variables.
    pub fn size(&self) -> usize {
        self.names.len()
    }

    /// The number of the design's columns, which is also the first lag's place.
    pub fn covariates(&self) -> usize {
        self.design.names.len()
    }

    pub fn pool(&self, weights: &[f64]) -> Pool {
        let variables = self.node_means.len();
        let first_lag = self.covariates();
        let span = weighted_span(weights);
        let weights = &weights[span.clone()];
        let counts = &self.moments.counts[span.clone()];

        let mut gram = Mat::zeros(variables, variables);
        let mut weighted = vec![0.0; span.len()];
        let mut within = vec![0.0; self.moments.products.len()];
        let transitions = vectorised(
            #[inline(always)]
            || {
                // Between nodes.
                for (b, means) in self.node_means.iter().enumerate() {
                    let factors = weights.iter().zip(counts).zip(&means[span.clone()]);
                    for (product, ((weight, count), mean)) in weighted.iter_mut().zip(factors) {
                        *product = weight * count * mean;
                    }
                    dots(&weighted, &self.node_means[..=b], &span, gram.col_as_slice_mut(b));
                }

                // Within nodes, where only the lags and the response vary.
                dots(weights, &self.moments.products, &span, &mut within);
                dot(weights, counts)
            },
        );

        for ((a, b), product) in pairs(variables - first_lag).zip(within) {
            gram[(first_lag + a, first_lag + b)] += product;
        }
        for (a, b) in pairs(variables) {
            gram[(b, a)] = gram[(a, b)];
        }
        Pool { gram, transitions }
    }

    /// Of several least-squares solutions, the shortest.
    pub fn solve(&self, pool: &Pool) -> Solution {
        let response = self.size();
        let mut solutions = Solutions::new(pool.gram.as_ref());
        let cross = pool.gram.col_as_slice(response);
        let squares = cross[response] - dot(&solutions.basic, &cross[..response]);

        for direction in &mut solutions.free {
            self.uncentre(direction);
        }
        self.uncentre(&mut solutions.basic);
        solutions.basic[0] += self.centres[response];

        Solution { coefficients: solutions.shortest(), squares: squares.max(0.0) }
    }

    /// Turns a change in the coefficients of the centred variables into one in those of the originals.
    pub fn uncentre(&self, change: &mut [f64]) {
        change[0] -= dot(change, &self.centres[..change.len()]);
    }

    /// A coefficient of the original variables, as a combination of those of the centred ones.
    pub fn combination(&self, coefficient: usize) -> Vec<f64> {
        let mut weights = vec![0.0; self.size()];
        weights[coefficient] = 1.0;
        if coefficient == 0 {
            add_scaled(&mut weights, -1.0, &self.centres[..self.size()]);
        }
        weights
    }

    /// Fills `squares` with each node's residual sum of squares.
    pub fn residual_squares(&self, coefficients: &[f64], squares: &mut [f64]) {
        let contrast = contrast(coefficients);
        let slopes = &contrast[self.covariates()..];
        squares.fill(dot(&contrast, &self.centres));

        vectorised(
            #[inline(always)]
            || {
                // Each node's mean residual, and then what that contributes.
                for (&weight, means) in contrast.iter().zip(&self.node_means) {
                    add_scaled(squares, weight, means);
                }
                for (value, count) in squares.iter_mut().zip(&self.moments.counts) {
                    *value = value.powi(2) * count;
                }
                // The squares about that mean.
                for ((a, b), products) in pairs(slopes.len()).zip(&self.moments.products) {
                    add_scaled(squares, slopes[a] * slopes[b] * multiplicity(a, b), products);
                }
            },
        );
    }

    /// One node's sums of each centred predictor times the residual, and then its residual sum of squares.
    pub fn residual_products(&self, coefficients: &[f64], node: usize) -> Vec<f64> {
        let contrast = contrast(coefficients);
        let count = self.moments.counts[node];

        let mut sums: Vec<f64> = self.node_means.iter().map(|means| means[node]).collect();
        let mean_residual = dot(&contrast, &sums) + dot(&contrast, &self.centres);
        for sum in &mut sums {
            *sum *= count * mean_residual;
        }
        let mut squares = count * mean_residual * mean_residual;

        let first_lag = self.covariates();
        let slopes = &contrast[first_lag..];
        for (a, sum) in sums[first_lag..].iter_mut().enumerate() {
            let within: f64 = (0..slopes.len()).map(|b| slopes[b] * self.moments.product(node, a, b)).sum();
            *sum += within;
            squares += slopes[a] * within;
        }

        sums[self.size()] = squares;
        sums
    }

    /// Refuses data that could not be fitted even as one group.
    pub fn require_identified(&self, everyone: &Pool) -> Result<()> {
        let kept = Solutions::new(everyone.gram.as_ref()).kept;
        let Some(column) = (0..self.size()).find(|column| !kept.contains(column)) else { return Ok(()) };
        // Collinear covariates have a better explanation of their own.
        self.design.least_squares()?;

        let name = &self.names[column];
        let hint = if name.starts_with("network") {
            "check that the network has edges and that the response varies, or lower `network_lags`"
        } else {
            "check that the response varies, and that there are enough periods for these terms"
        };
        let message =
            format!("`{name}` does not vary apart from the other terms, so its effect cannot be estimated");
        Err(Error::unfit(message).hint(hint))
    }
}

/// The weights that turn the variables into the residual.
pub fn contrast(coefficients: &[f64]) -> Vec<f64> {
    coefficients.iter().map(|coefficient| -coefficient).chain([1.0]).collect()
}
