//! Where I - rho W is invertible, and the equilibrium of y = B y + shocks.

use super::engine::LogDet;
use super::factors::Factors;
use super::route::Route;
use super::rows::{Rows, by_length};
use crate::numeric::sparse::Sparse;

/// The edges that power iteration may visit in all.
const RADIUS_WORK: usize = 4_000_000;
const BISECTIONS: usize = 26;
const MOST_SWEEPS: usize = 200_000;

/// An upper bound on the spectral radius of non-negative weights (Collatz and Wielandt), tightened by
/// power iteration until it is exact to six digits or has cost enough. Zero for a network without cycles.
pub fn radius_bound(weights: &Sparse) -> f64 {
    let live = downstream_of_cycles(weights);
    if live.is_empty() {
        return 0.0;
    }

    let iterations = (RADIUS_WORK / weights.entry_count()).clamp(20, 300);
    let mut x = vec![1.0; weights.size()];
    let mut image = vec![0.0; weights.size()];
    let mut bound = f64::INFINITY;
    for _ in 0..iterations {
        let mut largest_ratio = 0.0f64;
        let mut x_total = 0.0;
        let mut image_total = 0.0;
        for &node in &live {
            image[node] = weights.row_times(node, &x);
            largest_ratio = largest_ratio.max(image[node] / x[node]);
            x_total += x[node];
            image_total += image[node];
        }

        bound = bound.min(largest_ratio);
        if (bound - image_total / x_total).abs() <= 1e-7 * bound {
            break;
        }

        // Keeping part of x stops a bipartite network from oscillating.
        for &node in &live {
            let mixed = 0.25 * x[node] + 0.75 * image[node] * x_total / image_total;
            x[node] = mixed.max(1e-200);
        }
    }
    bound
}

/// The nodes that are left once those without followers are peeled away, again and again.
fn downstream_of_cycles(weights: &Sparse) -> Vec<usize> {
    let (_, followees, _) = weights.parts();
    let mut followers = vec![0u32; weights.size()];
    for &followee in followees {
        followers[followee as usize] += 1;
    }

    let mut to_peel: Vec<usize> = (0..weights.size()).filter(|&node| followers[node] == 0).collect();
    while let Some(node) = to_peel.pop() {
        for &followee in weights.columns(node) {
            followers[followee as usize] -= 1;
            if followers[followee as usize] == 0 {
                to_peel.push(followee as usize);
            }
        }
    }

    (0..weights.size()).filter(|&node| followers[node] > 0).collect()
}

impl LogDet {
    /// Moves a valid `rho` away from zero to where I - rho W turns singular, by bisection on the signs
    /// of the pivots. They tell if W is similar to a symmetric matrix, or if rho W is non-negative.
    /// `rho` stays if a factorisation takes over `most_work` multiplications.
    pub fn last_valid(&self, rho: f64, most_work: f64) -> f64 {
        let Route::Exact(plan) = &self.route else { return rho };
        let (_, _, weights) = self.weights().parts();
        let is_valid = |rho: f64| {
            let entries: Vec<f64> = weights.iter().map(|weight| rho * weight).collect();
            Factors::new(plan, &entries).is_some()
        };
        if !rho.is_finite() || plan.work() > most_work || !is_valid(rho * (1.0 + 1e-6)) {
            return rho;
        }

        // In terms of the eigenvalue 1 / rho, the search is over a finite interval.
        let mut valid = 1.0 / rho;
        let mut invalid = 0.0;
        for _ in 0..BISECTIONS {
            let middle = (valid + invalid) / 2.0;
            if is_valid(1.0 / middle) {
                valid = middle;
            } else {
                invalid = middle;
            }
        }
        1.0 / valid
    }
}

/// Solves y = B y + shocks by Gauss-Seidel sweeps, in the same way on every processor. `None` if
/// they do not settle.
pub fn equilibrium(b: &Sparse, shocks: &[f64]) -> Option<Vec<f64>> {
    let order = by_length(b);
    let rows = Rows { matrix: b, order: &order };

    let mut y = shocks.to_vec();
    for _ in 0..MOST_SWEEPS {
        let mut change = 0.0;
        let mut size = 0.0;
        for (i, row) in rows.iter() {
            let value = row.fold(shocks[i], |sum, (j, weight)| sum + weight * y[j]);
            change += (value - y[i]).abs();
            size += value.abs();
            y[i] = value;
        }

        if !size.is_finite() {
            return None;
        }
        if change <= 1e-11 * size {
            return Some(y);
        }
    }
    None
}
