//! The mixture's observed information: the information given the labels, less the variance of the
//! score over the labels (Louis, 1982).
//!
//! The parameters come group after group. A group has each equation's coefficients and variance, and
//! last the log of its share over the first group's.

use faer::Mat;

use super::equation::EMPTY;
use super::mixture::{Group, Grouping, Mixture};
use super::weighted_fit::{WeightedFit, inverse_form};
use crate::error::Result;
use crate::numeric::dense::restricted;
use crate::numeric::least_squares::LeastSquares;
use crate::system::limits::require_memory;

pub struct ObservedInformation<'a> {
    mixture: &'a Mixture<'a>,
    groups: &'a [Group],
    /// The parameters of one group.
    width: usize,
    /// The places of the parameters that the data can determine.
    free: Vec<usize>,
    /// Of the information about those. `None` if that is not positive definite.
    factor: Option<LeastSquares>,
}

impl<'a> ObservedInformation<'a> {
    /// `fits` has, for each group, one for each equation. `None` unless the grouping is EM's.
    pub fn new(
        mixture: &'a Mixture<'a>,
        grouping: &'a Grouping,
        fits: &[Vec<Option<WeightedFit<'_>>>],
    ) -> Result<Option<Self>> {
        let Some(membership) = &grouping.membership else { return Ok(None) };
        let groups = &grouping.groups;
        let width =
            mixture.equations.iter().map(|equation| equation.regressors.size() + 1).sum::<usize>() + 1;
        let size = groups.len() * width;
        require_memory(24.0 * (size as f64).powi(2), "the information matrix")?;

        // Only the upper triangle is filled in.
        let mut matrix = Mat::zeros(size, size);
        let mut information = Self { mixture, groups, width, free: Vec::new(), factor: None };
        for (label, fits) in fits.iter().enumerate() {
            information.add_given_labels(&mut matrix, label, fits);
        }
        for (node, &label) in grouping.labels.iter().enumerate() {
            let is_certain = membership[label][node] > 1.0 - 1e-14;
            if !is_certain {
                information.subtract_score_variance(&mut matrix, membership, node);
            }
        }

        let about_free = restricted(matrix.as_ref(), &information.free);
        information.factor = LeastSquares::from_gram(about_free.as_ref()).ok();
        Ok(Some(information))
    }

    /// Of a coefficient in a group's autoregression or, one place past the last, of its noise variance.
    pub fn variance(&self, label: usize, at: usize) -> f64 {
        let regressors = &self.mixture.autoregression().regressors;
        let mut gradient = vec![0.0; self.groups.len() * self.width];

        let own = &mut gradient[label * self.width..];
        if at < regressors.size() {
            own[..regressors.size()].copy_from_slice(&regressors.combination(at));
        } else {
            own[at] = 1.0;
        }
        self.delta_method(&gradient)
    }

    pub fn share_variance(&self, label: usize) -> f64 {
        let mut gradient = vec![0.0; self.groups.len() * self.width];
        for (other, group) in self.groups.iter().enumerate() {
            gradient[self.share_place(other)] =
                self.groups[label].share * (f64::from(other == label) - group.share);
        }
        self.delta_method(&gradient)
    }

    fn delta_method(&self, gradient: &[f64]) -> f64 {
        self.factor.as_ref().map_or(f64::NAN, |factor| inverse_form(factor, &self.free, gradient))
    }

    fn share_place(&self, label: usize) -> usize {
        (label + 1) * self.width - 1
    }

    /// Fills in one group's rows as they would be if the labels were known, and lists its free parameters.
    fn add_given_labels(&mut self, matrix: &mut Mat<f64>, label: usize, fits: &[Option<WeightedFit<'_>>]) {
        let mut start = label * self.width;
        for (equation, fit) in self.mixture.equations.iter().zip(fits) {
            let size = equation.regressors.size();
            if let Some(fit) = fit {
                for b in 0..size {
                    for a in 0..=b {
                        matrix[(start + a, start + b)] = fit.pool.gram[(a, b)] / fit.regression.variance;
                    }
                }
                matrix[(start + size, start + size)] = fit.variances[size].recip();
                self.free.extend(fit.solutions.kept.iter().map(|at| start + at));
                self.free.push(start + size);
            }
            start += size + 1;
        }

        // The shares have the multinomial's information.
        let share = self.groups[label].share;
        for (other, group) in self.groups.iter().enumerate().skip(label) {
            matrix[(self.share_place(label), self.share_place(other))] =
                self.mixture.nodes() as f64 * share * (f64::from(label == other) - group.share);
        }
        if label > 0 && share > EMPTY {
            self.free.push(self.share_place(label));
        }
    }

    /// A node's score is that of one group or another, with the probabilities of its membership.
    fn subtract_score_variance(&self, matrix: &mut Mat<f64>, membership: &[Vec<f64>], node: usize) {
        let probability = |label: usize| membership[label][node];
        let possible = (0..self.groups.len()).filter(|&label| probability(label) > 0.0);
        let scores: Vec<_> = possible.map(|label| (label, self.node_score(label, node))).collect();

        for (at, (first, first_score)) in scores.iter().enumerate() {
            for (second, second_score) in &scores[at..] {
                let covariance = probability(*first) * (f64::from(first == second) - probability(*second));
                for (b, y) in second_score.iter().enumerate() {
                    let column = &mut matrix.col_as_slice_mut(second * self.width + b)[first * self.width..];
                    for (entry, x) in column.iter_mut().zip(first_score) {
                        *entry -= covariance * x * y;
                    }
                }
            }
        }
    }

    /// The slope of a node's log density and log share in a group's parameters, up to a constant.
    fn node_score(&self, label: usize, node: usize) -> Vec<f64> {
        let mut score = Vec::with_capacity(self.width);
        for (equation, regression) in self.mixture.equations.iter().zip(&self.groups[label].regressions) {
            let regressors = &equation.regressors;
            let variance = regression.variance;
            let products = regressors.residual_products(&regression.coefficients, node);

            let squares = products[regressors.size()];
            score.extend(products[..regressors.size()].iter().map(|product| product / variance));
            score.push((squares / variance - regressors.moments.counts[node]) / (2.0 * variance));
        }
        score.push(1.0);
        score
    }
}
