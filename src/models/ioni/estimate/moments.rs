//! Tests of homogeneity that allow unequal variances.
//!
//! A coefficient that moves B by A has the moment e'Ae + q'e, where q is A times the expected response with X
//! projected out. A has a zero diagonal, so the moment has mean zero whatever the variances of independent
//! errors. The free moments fit the null model, and the tested ones are cleared of that fit's error.

use faer::Mat;
use faer::linalg::solvers::Solve;

use super::likelihood::{Likelihood, Point, times};
use crate::models::moments::Sample;
use crate::numeric::dense::restricted;
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::log_det::with_ridge;
use crate::numeric::sparse::Sparse;

const MOST_STEPS: usize = 10;

/// A = diag(left) W diag(right).
struct Direction {
    left: Vec<f64>,
    right: Vec<f64>,
}

/// The moments of some directions, at one fit.
pub struct Moments {
    pub residuals: Vec<f64>,
    values: Vec<f64>,
    /// Minus the derivative of each moment, by rows, in each direction.
    slopes: Mat<f64>,
    covariance: Mat<f64>,
}

/// Under constant indices, B is rho W. That rho may be any stable value, so this null fit has no boundary.
/// The first moment is that of rho, and the rest are those of the `tested` attributes.
pub fn under_constant_influence(likelihood: &Likelihood<'_>, tested: &[usize]) -> Option<Moments> {
    let sample = Sample {
        engine: likelihood.engine,
        stable_below: 1.0,
        response: &likelihood.problem.response,
        x: &likelihood.covariates.matrix,
        least_squares: &likelihood.covariates.least_squares,
    };
    let root = sample.solve()?;

    let ones = || vec![1.0; root.residuals.len()];
    let mut directions = vec![Direction { left: ones(), right: ones() }];
    for &k in tested {
        let attribute = likelihood.attribute(k).to_vec();
        directions.push(if k < likelihood.inward {
            Direction { left: attribute, right: ones() }
        } else {
            Direction { left: ones(), right: attribute }
        });
    }
    Some(Moments::new(likelihood, &directions, root.residuals, &root.mean))
}

/// The moments of all attributes, once the `free` ones are solved from the null fit by likelihood at `point`.
/// If they have no root near it, as at a boundary, the nearest approach stands in.
pub fn under_varying_influence(likelihood: &Likelihood<'_>, point: Point, free: &[usize]) -> Option<Moments> {
    let mut moments = Moments::at(likelihood, &point)?;
    let mut coefficients = point.coefficients;

    for _ in 0..MOST_STEPS {
        let distance = moments.distance_from_root(free)?;
        let step = moments.step_to_root(free);
        if distance < 1e-4 || !step.iter().all(|length| length.is_finite()) {
            break;
        }

        add_scaled(&mut coefficients, likelihood.length(&step).max(1.0).recip(), &step);
        let next = likelihood.at(coefficients.clone()).and_then(|point| Moments::at(likelihood, &point));
        match next {
            Some(next) if next.distance_from_root(free).is_some_and(|next| next < distance) => moments = next,
            _ => break,
        }
    }
    Some(moments)
}

impl Moments {
    fn at(likelihood: &Likelihood<'_>, point: &Point) -> Option<Self> {
        let Point { gamma, lambda, .. } = point;
        let by_alpha = likelihood.alphas().map(|k| Direction {
            left: times(&gamma.slope, likelihood.attribute(k)),
            right: lambda.value.clone(),
        });
        let by_beta = likelihood.betas().map(|k| Direction {
            left: gamma.value.clone(),
            right: times(&lambda.slope, likelihood.attribute(k)),
        });
        let directions: Vec<Direction> = by_alpha.chain(by_beta).collect();

        let b = likelihood.engine.scaled(point.scales());
        let mut mean = likelihood.problem.response.clone();
        add_scaled(&mut mean, -1.0, &likelihood.engine.solve(&b, &point.evaluation, &point.residuals)?);
        Some(Self::new(likelihood, &directions, point.residuals.clone(), &mean))
    }

    /// `mean` is the expected response.
    fn new(likelihood: &Likelihood<'_>, directions: &[Direction], residuals: Vec<f64>, mean: &[f64]) -> Self {
        let weights = likelihood.engine.rows(likelihood.engine.weights());
        let covariates = likelihood.covariates;
        let unexplained =
            |values: Vec<f64>| covariates.least_squares.regress(&covariates.matrix, &values).residuals;

        let mut values = Vec::new();
        let mut instruments = Vec::new();
        // The derivative of each moment by the residuals, and minus that of the residuals in each direction.
        let mut by_residuals = Vec::new();
        let mut of_residuals = Vec::new();
        for Direction { left, right } in directions {
            let apply = |vector: &[f64]| times(left, &weights.multiply(&times(right, vector)));
            let instrument = unexplained(apply(mean));

            let mut derivative = apply(&residuals);
            add_scaled(&mut derivative, 1.0, &instrument);
            values.push(dot(&derivative, &residuals));
            add_scaled(
                &mut derivative,
                1.0,
                &times(right, &weights.multiply_transposed(&times(left, &residuals))),
            );

            by_residuals.push(derivative);
            of_residuals.push(unexplained(apply(&likelihood.problem.response)));
            instruments.push(times(&instrument, &residuals));
        }

        let count = directions.len();
        let slopes = Mat::from_fn(count, count, |k, l| dot(&by_residuals[k], &of_residuals[l]));
        let linear = Mat::from_fn(count, count, |k, l| dot(&instruments[k], &instruments[l]));
        let covariance = linear + quadratic_covariance(weights.matrix, directions, &residuals);
        Self { residuals, values, slopes, covariance }
    }

    /// In squared standard errors.
    fn distance_from_root(&self, free: &[usize]) -> Option<f64> {
        let covariance = with_ridge(&restricted(self.covariance.as_ref(), free))?;
        Some(covariance.inverse_form(free.iter().map(|&k| self.values[k]).collect()))
    }

    /// Newton's, in all coefficients.
    fn step_to_root(&self, free: &[usize]) -> Vec<f64> {
        let values = Mat::from_fn(free.len(), 1, |k, _| self.values[free[k]]);
        let moves = restricted(self.slopes.as_ref(), free).partial_piv_lu().solve(values);

        let mut step = vec![0.0; self.values.len()];
        for (&k, &length) in free.iter().zip(moves.col_as_slice(0)) {
            step[k] = length;
        }
        step
    }

    /// A chi-square with a degree of freedom for each tested moment (Neyman's C(alpha)). `None` if their
    /// covariance is singular.
    pub fn statistic(&self, tested: &[usize], free: &[usize]) -> Option<f64> {
        let across = Mat::from_fn(free.len(), tested.len(), |l, k| self.slopes[(tested[k], free[l])]);
        let among_free = restricted(self.slopes.transpose(), free);
        let shares = among_free.partial_piv_lu().solve(across);

        let mut contrasts = Mat::<f64>::zeros(self.values.len(), tested.len());
        for (k, &moment) in tested.iter().enumerate() {
            contrasts[(moment, k)] = 1.0;
            for (l, &other) in free.iter().enumerate() {
                contrasts[(other, k)] = -shares[(l, k)];
            }
        }

        let covariance = with_ridge(&(contrasts.transpose() * &self.covariance * &contrasts))?;
        let cleared = (0..tested.len()).map(|k| dot(contrasts.col_as_slice(k), &self.values));
        Some(covariance.inverse_form(cleared.collect()))
    }
}

/// Of e'A_k e and e'A_l e: the sum of a_k,ij (a_l,ij + a_l,ji) e_i^2 e_j^2.
fn quadratic_covariance(weights: &Sparse, directions: &[Direction], residuals: &[f64]) -> Mat<f64> {
    let mut covariance = Mat::zeros(directions.len(), directions.len());
    let mut both_ways = vec![0.0; directions.len()];

    for (i, j, weight, opposite) in weights.with_opposites() {
        for (sum, Direction { left, right }) in both_ways.iter_mut().zip(directions) {
            *sum = left[i] * weight * right[j] + left[j] * opposite * right[i];
        }

        let squares = (residuals[i] * residuals[j]).powi(2);
        for (k, Direction { left, right }) in directions.iter().enumerate() {
            add_scaled(covariance.col_as_slice_mut(k), squares * left[i] * weight * right[j], &both_ways);
        }
    }
    covariance
}
