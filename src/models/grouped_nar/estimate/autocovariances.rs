//! The autocovariances of the fitted process (remark 3), beside those of the data.
//!
//! Given the groups and the covariates, a stationary process is its mean plus sum_k Psi_k e[t-k], where
//! column j of Psi_k is the response after k periods to a shock at node j. With Sigma the noise's
//! variances, Gamma(h) = cov(y[t], y[t-h]) = sum_k Psi_(k+h) Sigma Psi_k'.

use std::collections::VecDeque;

use super::problem::Problem;
use crate::error::{Error, Result};
use crate::models::grouped_nar::dynamics::{Recursion, advance};
use crate::numeric::describe::{dot, mean};
use crate::numeric::sparse::Sparse;
use crate::system::limits::require_memory;

/// Multiplications that the responses may spend, some seconds' worth.
const BUDGET: f64 = 2e10;
/// A response has died away once its squares are this share of the shock's.
const NEGLIGIBLE: f64 = 1e-14;

/// For each lag h from 0 on, an entry for each node.
pub struct Autocovariances {
    /// Of a node's value with its own, h periods before: the diagonal of Gamma(h).
    pub own: Vec<Vec<f64>>,
    /// With its followees' mean, h periods before: the diagonal of Gamma(h) W'.
    pub followed: Vec<Vec<f64>>,
}

impl Autocovariances {
    fn zeros(nodes: usize, longest_lag: usize) -> Result<Self> {
        require_memory(64.0 * nodes as f64 * (longest_lag + 1) as f64, "this many autocovariances")?;
        let zeros = vec![vec![0.0; nodes]; longest_lag + 1];
        Ok(Self { own: zeros.clone(), followed: zeros })
    }

    /// Of a stationary process.
    pub fn of_model(
        recursion: &Recursion<'_>,
        weights: &Sparse,
        noise_variances: &[f64],
        longest_lag: usize,
    ) -> Result<Self> {
        let nodes = noise_variances.len();
        let mut sums = Self::zeros(nodes, longest_lag)?;

        let step_work = (2 * recursion.work() + 2 * nodes * (longest_lag + 1)) as f64;
        let most_steps = (BUDGET / step_work / nodes as f64) as usize;
        for (node, &variance) in noise_variances.iter().enumerate() {
            let mut shock = vec![0.0; nodes];
            shock[node] = variance.sqrt();
            // A node without transitions has no variance of its own, and is given no shock.
            if variance > 0.0 && !sums.add_response(recursion, weights, shock, most_steps) {
                return Err(Error::setting("autocovariances", "would take too long for this network")
                    .hint("the time grows with nodes times edges, and with the process's persistence"));
            }
        }
        Ok(sums)
    }

    /// False if the response has not died away within `most_steps`.
    fn add_response(
        &mut self,
        recursion: &Recursion<'_>,
        weights: &Sparse,
        shock: Vec<f64>,
        most_steps: usize,
    ) -> bool {
        let nodes = shock.len();
        let negligible = NEGLIGIBLE * dot(&shock, &shock);
        let mut history = vec![0.0; nodes * recursion.dynamics.lags.order()];
        // The latest responses first, each with the followees' means.
        let mut recent: VecDeque<(Vec<f64>, Vec<f64>)> = VecDeque::new();
        let mut quiet_steps = 0;

        let mut response = shock;
        for _ in 0..most_steps {
            recent.push_front((response.clone(), weights.multiply(&response)));
            recent.truncate(self.own.len());
            for (lag, (own, followed)) in recent.iter().enumerate() {
                add_products(&mut self.own[lag], &response, own);
                add_products(&mut self.followed[lag], &response, followed);
            }

            advance(&mut history, &response);
            quiet_steps = if dot(&history, &history) <= negligible { quiet_steps + 1 } else { 0 };
            if quiet_steps >= self.own.len() {
                return true;
            }
            response.fill(0.0);
            recursion.add_lags(&history, &mut response);
        }
        false
    }

    /// Over the fitted periods, about each series' own mean. Pairs with a gap are left out.
    pub fn of_sample(problem: &Problem<'_>, longest_lag: usize) -> Result<Self> {
        let series = &problem.series;
        let mut sample = Self::zeros(series.nodes, longest_lag)?;

        for node in 0..series.nodes {
            let own = centred((0..problem.fitted).map(|period| series.at(period)[node]).collect());
            let followed = centred((0..problem.fitted).map(|period| series.followed(node, period)).collect());
            for lag in 0..=longest_lag {
                let later = own.get(lag..).unwrap_or_default();
                sample.own[lag][node] = mean_product(later, &own);
                sample.followed[lag][node] = mean_product(later, &followed);
            }
        }
        Ok(sample)
    }
}

fn add_products(sums: &mut [f64], a: &[f64], b: &[f64]) {
    for ((sum, a), b) in sums.iter_mut().zip(a).zip(b) {
        *sum += a * b;
    }
}

fn centred(values: Vec<f64>) -> Vec<f64> {
    let centre = observed_mean(values.iter().copied());
    values.into_iter().map(|value| value - centre).collect()
}

fn mean_product(a: &[f64], b: &[f64]) -> f64 {
    observed_mean(a.iter().zip(b).map(|(a, b)| a * b))
}

/// Of the values that are not NaN.
pub fn observed_mean(values: impl Iterator<Item = f64>) -> f64 {
    mean(&values.filter(|value| !value.is_nan()).collect::<Vec<_>>())
}

/// The model's and the sample's, with their means over the nodes.
pub struct Comparison {
    pub model: Autocovariances,
    pub model_means: LagMeans,
    pub sample_means: LagMeans,
}

/// For each lag, over the nodes.
pub struct LagMeans {
    pub own: Vec<f64>,
    pub followed: Vec<f64>,
}

impl Comparison {
    pub fn new(
        problem: &Problem<'_>,
        recursion: &Recursion<'_>,
        variances: &[f64],
        longest_lag: usize,
    ) -> Result<Self> {
        let model = Autocovariances::of_model(recursion, &problem.series.weights, variances, longest_lag)?;
        let sample = Autocovariances::of_sample(problem, longest_lag)?;
        Ok(Self { model_means: LagMeans::of(&model), sample_means: LagMeans::of(&sample), model })
    }
}

impl LagMeans {
    fn of(autocovariances: &Autocovariances) -> Self {
        let means =
            |lags: &[Vec<f64>]| lags.iter().map(|nodes| observed_mean(nodes.iter().copied())).collect();
        Self { own: means(&autocovariances.own), followed: means(&autocovariances.followed) }
    }
}
