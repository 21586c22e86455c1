//! Where I - rho W is invertible, and the equilibrium of y = B y + shocks.

use super::factors::Factors;
use super::lanes::{Rows, by_length};
use super::{LogDet, Route};
use crate::numeric::sparse::Sparse;

/// An upper bound on the spectral radius of non-negative weights
/// (Collatz and Wielandt), tightened by power iteration until
/// it is exact to six digits or has cost enough. Zero for a network without cycles.
pub fn radius_bound(weights: &Sparse) -> f64 {
    let live = downstream_of_cycles(weights);
    if live.is_empty() {
        return 0.0;
    }
    let (mut x, mut image, mut bound) = (vec![1.0; weights.size()], vec![0.0; weights.size()], f64::INFINITY);
    for _ in 0..(4_000_000 / weights.entry_count()).clamp(20, 300) {
        let (mut largest, mut before, mut after) = (0.0f64, 0.0, 0.0);
        for &i in &live {
            image[i] = weights.row_times(i, &x);
            (largest, before, after) = (largest.max(image[i] / x[i]), before + x[i], after + image[i]);
        }
        bound = bound.min(largest);
        if (bound - after / before).abs() <= 1e-7 * bound {
            break;
        }
        // Keeping part of x stops a bipartite network from oscillating.
        live.iter().for_each(|&i| x[i] = (0.25 * x[i] + 0.75 * image[i] * before / after).max(1e-200));
    }
    bound
}

/// The nodes that are left once those without followers are peeled away, again and again.
fn downstream_of_cycles(weights: &Sparse) -> Vec<usize> {
    let mut followers = vec![0u32; weights.size()];
    weights.parts().1.iter().for_each(|&node| followers[node as usize] += 1);
    let mut peeled: Vec<usize> = (0..weights.size()).filter(|&node| followers[node] == 0).collect();
    while let Some(node) = peeled.pop() {
        for &followee in weights.columns(node) {
            followers[followee as usize] -= 1;
            if followers[followee as usize] == 0 {
                peeled.push(followee as usize);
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
        let valid = |rho: f64| {
            let entries: Vec<f64> = self.weights.parts().2.iter().map(|weight| rho * weight).collect();
            Factors::new(plan, &entries).is_some()
        };
        if !rho.is_finite() || plan.work() > most_work || !valid(rho * (1.0 + 1e-6)) {
            return rho;
        }
        // In terms of the eigenvalue 1 / rho, the search is over a finite interval.
        let (mut inside, mut outside) = (1.0 / rho, 0.0);
        for _ in 0..26 {
            let middle = (inside + outside) / 2.0;
            *(if valid(1.0 / middle) { &mut inside } else { &mut outside }) = middle;
        }
        1.0 / inside
    }
}

/// Solves y = B y + shocks by Gauss-Seidel sweeps, in the same way on every processor. `None` if
/// they do not settle.
pub fn equilibrium(b: &Sparse, shocks: &[f64]) -> Option<Vec<f64>> {
    let (mut y, order) = (shocks.to_vec(), by_length(b));
    for _ in 0..200_000 {
        let (mut change, mut size) = (0.0, 0.0);
        for (i, row) in (Rows { matrix: b, order: &order }).iter() {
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
