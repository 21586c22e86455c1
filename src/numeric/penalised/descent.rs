//! Coordinate descent on covariances (Friedman, Hastie and Tibshirani, 2010), warm-started along
//! a path. Sweeps touch only the predictors that have entered, so their cost is free of n and p.

use std::ops::Range;

use super::combination::add_combination;
use super::penalty::Penalty;
use super::rows::Rows;
use crate::numeric::describe::add_scaled;
use crate::numeric::least_squares::GRAM_TOLERANCE;
use crate::numeric::simd::vectorised;

/// A sweep has converged when no coefficient moves by this many standard deviations of the response.
const TOLERANCE: f64 = 2e-5;
const MOST_SWEEPS: usize = 10_000;

/// A pass over the rows costs little more for many predictors than for one. So it also serves those
/// whose gradient is past this share of lambda, which will soon enter this fold or another.
const NEAR_ENTRY: f64 = 0.9;

/// The active set's vectors are short, so they are padded with zeros to spare each update a scalar tail.
const PADDING: usize = 16;

/// The fit to all rows but a held-out run of them.
pub struct Descent<'a> {
    rows: &'a Rows,
    held_out: Range<usize>,
    penalty: Penalty,
    means: Vec<f64>,
    /// One over each predictor's standard deviation, or 0 for a constant, which then never enters.
    scales: Vec<f64>,
    tolerance: f64,
    /// The covariance of each scaled predictor with the response.
    targets: Vec<f64>,
    active: Active,
}

/// The predictors that have ever broken the optimality conditions, in order of entry.
#[derive(Default)]
struct Active {
    positions: Vec<usize>,
    coefficients: Vec<f64>,
    /// Covariances with the residual.
    gradient: Vec<f64>,
    /// Correlations with each other, and with every predictor.
    among: Vec<Vec<f64>>,
    with_all: Vec<Vec<f64>>,
}

impl<'a> Descent<'a> {
    pub fn new(rows: &'a Rows, held_out: Range<usize>, penalty: Penalty) -> Self {
        let count = (rows.count() - held_out.len()) as f64;
        let response = rows.predictors();

        let all = &rows.totals;
        let left_out = rows.sums(held_out.clone());
        let means: Vec<f64> = all.values.iter().zip(&left_out.values).map(|(a, b)| (a - b) / count).collect();

        let variance = |j: usize| (all.squares[j] - left_out.squares[j]) / count - means[j] * means[j];
        let varies = |j: usize| variance(j) * count > GRAM_TOLERANCE * all.squares[j];
        let scale = |j: usize| if varies(j) { variance(j).sqrt().recip() } else { 0.0 };

        let mut fit = Self {
            rows,
            held_out,
            penalty,
            scales: (0..response).map(scale).collect(),
            tolerance: TOLERANCE * variance(response).max(0.0).sqrt(),
            means,
            targets: Vec::new(),
            active: Active::default(),
        };
        let products = rows.products_without(&[response], fit.held_out.clone()).remove(0);
        fit.targets = fit.covariances(products, response, 1.0);
        fit
    }

    /// The covariances of `scale` times column `j` with the scaled predictors, from its `products`.
    fn covariances(&self, mut products: Vec<f64>, j: usize, scale: f64) -> Vec<f64> {
        let share = 1.0 / (self.rows.count() - self.held_out.len()) as f64;
        // The last is the product with the response.
        products.pop();

        for ((product, mean), other_scale) in products.iter_mut().zip(&self.means).zip(&self.scales) {
            *product = (*product * share - mean * self.means[j]) * scale * other_scale;
        }
        products
    }

    /// The smallest lambda at which every coefficient is zero.
    pub fn largest_useful_lambda(&self) -> f64 {
        self.targets.iter().fold(0.0, |largest, target| target.abs().max(largest))
    }

    /// Moves from the last solution to the one for `lambda`, and says whether it got there.
    pub fn solve(&mut self, lambda: f64) -> bool {
        vectorised(
            #[inline(always)]
            || {
                for _ in 0..MOST_SWEEPS {
                    let largest_move = self.active.sweep(self.penalty, lambda);
                    if largest_move <= self.tolerance && !self.admit_violators(lambda) {
                        return true;
                    }
                }
                false
            },
        )
    }

    /// Checks the optimality conditions outside the active set, and says whether any failed.
    #[inline(always)]
    fn admit_violators(&mut self, lambda: f64) -> bool {
        let mut terms = Vec::with_capacity(self.active.positions.len());
        for (&coefficient, column) in self.active.coefficients.iter().zip(&self.active.with_all) {
            if coefficient != 0.0 {
                terms.push((-coefficient, column.as_slice()));
            }
        }

        let mut gradient = self.targets.clone();
        add_combination(&mut gradient, &terms);
        for &j in &self.active.positions {
            gradient[j] = 0.0;
        }

        let is_violator = |&j: &usize| gradient[j].abs() > lambda + self.tolerance;
        let violators: Vec<usize> = (0..gradient.len()).filter(is_violator).collect();
        if violators.is_empty() {
            return false;
        }

        if !violators.iter().all(|&j| self.rows.has_products(j)) {
            let is_near = |&j: &usize| gradient[j].abs() > NEAR_ENTRY * lambda;
            self.rows.prepare_products((0..gradient.len()).filter(is_near));
        }

        let products = self.rows.products_without(&violators, self.held_out.clone());
        for (&j, products) in violators.iter().zip(products) {
            self.active.admit(j, gradient[j], self.covariances(products, j, self.scales[j]));
        }
        true
    }

    /// The active predictors' coefficients on their own scales.
    fn unscaled(&self) -> impl Iterator<Item = (usize, f64)> {
        self.active.positions.iter().zip(&self.active.coefficients).map(|(&j, b)| (j, b * self.scales[j]))
    }

    pub fn coefficients(&self) -> Vec<f64> {
        let mut coefficients = vec![0.0; self.scales.len()];
        for (j, coefficient) in self.unscaled() {
            coefficients[j] = coefficient;
        }
        coefficients
    }

    /// The sum of squared errors in predicting the held-out rows.
    pub fn held_out_error(&self) -> f64 {
        let used: Vec<(usize, f64)> = self.unscaled().filter(|&(_, b)| b != 0.0).collect();
        let residual = |row: &[f64]| {
            let fitted: f64 = used.iter().map(|&(j, b)| b * row[j]).sum();
            row[self.rows.predictors()] - fitted
        };

        let intercept = residual(&self.means);
        self.rows.within(self.held_out.clone()).map(|row| (residual(row) - intercept).powi(2)).sum()
    }
}

impl Active {
    fn admit(&mut self, position: usize, gradient: f64, correlations: Vec<f64>) {
        let last = self.positions.len();
        let padded = (last + 1).next_multiple_of(PADDING);
        self.positions.push(position);

        self.among.push(self.positions.iter().map(|&other| correlations[other]).collect());
        for (column, &other) in self.among.iter_mut().zip(&self.positions) {
            column.resize(padded, 0.0);
            column[last] = correlations[other];
        }

        self.with_all.push(correlations);
        self.coefficients.push(0.0);
        self.gradient.resize(padded, 0.0);
        self.gradient[last] = gradient;
    }

    /// Updates each coefficient in turn, and returns the largest move.
    #[inline(always)]
    fn sweep(&mut self, penalty: Penalty, lambda: f64) -> f64 {
        let mut largest: f64 = 0.0;
        for (k, (coefficient, column)) in self.coefficients.iter_mut().zip(&self.among).enumerate() {
            if *coefficient == 0.0 && self.gradient[k].abs() <= lambda {
                continue;
            }

            let updated = penalty.threshold(self.gradient[k] + *coefficient, lambda);
            let step = updated - *coefficient;
            add_scaled(&mut self.gradient, -step, column);

            *coefficient = updated;
            largest = largest.max(step.abs());
        }
        largest
    }
}
