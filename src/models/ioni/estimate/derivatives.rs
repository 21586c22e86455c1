//! The gradient and curvature of the concentrated log-likelihood, less any penalty, in (alpha, beta).

use faer::Mat;

use super::likelihood::{Likelihood, Point, times};
use crate::numeric::describe::{add_scaled, dot};

pub struct Derivatives {
    pub gradient: Vec<f64>,
    /// Minus the Hessian. It is exact but for the long walks in the log-determinant.
    pub curvature: Mat<f64>,
    /// A part of it that is never indefinite.
    pub gauss_newton: Mat<f64>,
}

/// The derivatives of the log-likelihood by each node's own values.
struct NodeGradients {
    /// By its entry of B y: the residual over the variance.
    by_influence: Vec<f64>,
    by_gamma: Vec<f64>,
    by_lambda: Vec<f64>,
}

/// Without the curvature, which costs several times as much.
pub fn gradient(likelihood: &Likelihood<'_>, point: &Point) -> Vec<f64> {
    let lag: Vec<f64> = point.lags.of_response().collect();
    NodeGradients::new(likelihood, point, &lag, 1.0 / point.variance()).by_coefficients(likelihood, point)
}

impl Derivatives {
    pub fn new(likelihood: &Likelihood<'_>, point: &Point) -> Self {
        let nodes = point.residuals.len();
        let dimension = likelihood.dimension();
        let precision = 1.0 / point.variance();

        let lag: Vec<f64> = point.lags.of_response().collect();
        let by_node = NodeGradients::new(likelihood, point, &lag, precision);
        let gradient = by_node.by_coefficients(likelihood, point);

        let jacobian = jacobian(likelihood, point, &lag);
        let explained = likelihood.covariates.basis.transpose() * &jacobian;
        let gauss_newton =
            (jacobian.transpose() * &jacobian - explained.transpose() * &explained) * precision;
        let gradient_of_fit: Vec<f64> =
            (0..dimension).map(|k| dot(jacobian.col_as_slice(k), &by_node.by_influence)).collect();

        let second_order = second_order_terms(likelihood, point, &by_node, jacobian);
        let mutual = mutual_curvature(likelihood, point);
        let curvature = Mat::from_fn(dimension, dimension, |k, l| {
            let from_variance = 2.0 / nodes as f64 * gradient_of_fit[k] * gradient_of_fit[l];
            gauss_newton[(k, l)] - from_variance - second_order[(k.min(l), k.max(l))]
                + mutual[k * dimension + l]
                + mutual[l * dimension + k]
        });

        let mut derivatives = Self { gradient, curvature, gauss_newton };
        if let Some(precision) = &likelihood.prior {
            derivatives.curvature += precision;
            derivatives.gauss_newton += precision;
        }
        derivatives
    }

    /// Takes one coefficient out, so that a step leaves it where it is.
    pub fn hold(&mut self, held: usize) {
        self.gradient[held] = 0.0;
        for matrix in [&mut self.curvature, &mut self.gauss_newton] {
            matrix.row_mut(held).fill(0.0);
            matrix.col_mut(held).fill(0.0);
            matrix[(held, held)] = 1.0;
        }
    }
}

impl NodeGradients {
    /// `lag` is W (lambda y). The log-determinant adds minus a node's loops over its index.
    fn new(likelihood: &Likelihood<'_>, point: &Point, lag: &[f64], precision: f64) -> Self {
        let gamma = &point.gamma.value;
        let lambda = &point.lambda.value;
        let loops = &point.evaluation.loops;
        let by_influence: Vec<f64> = point.residuals.iter().map(|residual| residual * precision).collect();

        let mut by_gamma = times(&by_influence, lag);
        for ((derivative, loops), gamma) in by_gamma.iter_mut().zip(loops).zip(gamma) {
            *derivative -= loops / gamma;
        }

        let weights = likelihood.engine.rows(likelihood.engine.weights());
        let mut by_lambda = weights.multiply_transposed(&times(gamma, &by_influence));
        let response = &likelihood.problem.response;
        for (((derivative, y), loops), lambda) in by_lambda.iter_mut().zip(response).zip(loops).zip(lambda) {
            *derivative = *derivative * y - loops / lambda;
        }

        Self { by_influence, by_gamma, by_lambda }
    }

    /// The chain rule, through the link and the attributes, less the pull of any prior.
    fn by_coefficients(&self, likelihood: &Likelihood<'_>, point: &Point) -> Vec<f64> {
        let inward = times(&point.gamma.slope, &self.by_gamma);
        let outward = times(&point.lambda.slope, &self.by_lambda);

        let by_alpha = likelihood.alphas().map(|k| dot(&inward, likelihood.attribute(k)));
        let by_beta = likelihood.betas().map(|k| dot(&outward, likelihood.attribute(k)));
        let mut gradient: Vec<f64> = by_alpha.chain(by_beta).collect();

        if let Some(pull) = likelihood.pull_of_prior(&point.coefficients) {
            add_scaled(&mut gradient, -1.0, &pull);
        }
        gradient
    }
}

/// The derivatives of B y, with a column for each coefficient.
fn jacobian(likelihood: &Likelihood<'_>, point: &Point, lag: &[f64]) -> Mat<f64> {
    let mut jacobian = Mat::zeros(lag.len(), likelihood.dimension());

    weigh_attributes(likelihood, likelihood.alphas(), &times(&point.gamma.slope, lag), &mut jacobian);
    for (beta, k) in likelihood.betas().enumerate() {
        set_products(jacobian.col_as_slice_mut(k), &point.gamma.value, point.lags.by_beta(beta));
    }
    jacobian
}

/// The upper triangle of the Hessian's terms in the second derivatives of B. The Jacobian's memory is
/// reused for the columns that the attributes multiply.
fn second_order_terms(
    likelihood: &Likelihood<'_>,
    point: &Point,
    by_node: &NodeGradients,
    jacobian: Mat<f64>,
) -> Mat<f64> {
    let Point { gamma, lambda, .. } = point;
    let attributes = &likelihood.attributes;
    let inward = likelihood.inward;
    let outward = likelihood.betas().len();

    let mut columns = jacobian;
    let mut terms = Mat::zeros(inward + outward, inward + outward);
    if inward > 0 {
        weigh_attributes(
            likelihood,
            likelihood.alphas(),
            &times(&gamma.bend, &by_node.by_gamma),
            &mut columns,
        );
        to_cross_terms(likelihood, point, &by_node.by_influence, &mut columns);
        terms.subrows_mut(0, inward).copy_from(attributes.subcols(0, inward).transpose() * &columns);
    }

    weigh_attributes(likelihood, likelihood.betas(), &times(&lambda.bend, &by_node.by_lambda), &mut columns);
    let among_betas = attributes.subcols(inward, outward).transpose() * columns.subcols(inward, outward);
    terms.submatrix_mut(inward, inward, outward, outward).copy_from(among_betas);
    terms
}

/// Turns the Jacobian's columns for beta into those whose products with Z are the terms in both alpha and beta.
fn to_cross_terms(likelihood: &Likelihood<'_>, point: &Point, by_influence: &[f64], columns: &mut Mat<f64>) {
    let lambda = &point.lambda;
    let log_slopes = point.gamma.log_slopes();
    let loops = point.evaluation.loops.iter().zip(&lambda.slope).zip(&lambda.value);
    let sloped_loops: Vec<f64> = loops.map(|((loops, slope), value)| loops * slope / value).collect();

    for k in likelihood.betas() {
        let of_fit = columns.col_as_slice_mut(k).iter_mut().zip(by_influence);
        let of_log_det = sloped_loops.iter().zip(likelihood.attribute(k));
        for (((entry, by_influence), (loops, attribute)), log_slope) in
            of_fit.zip(of_log_det).zip(&log_slopes)
        {
            *entry = log_slope * (by_influence * *entry - loops * attribute);
        }
    }
}

/// Half the curvature that mutual ties give the log-determinant, by rows, scaled up to stand in
/// for all closed walks. It only steers the search, so it need not be exact.
fn mutual_curvature(likelihood: &Likelihood<'_>, point: &Point) -> Vec<f64> {
    let dimension = likelihood.dimension();
    let gamma = &point.gamma.value;
    let lambda = &point.lambda.value;
    let add_log_slopes = |sums: &mut [f64], weight: f64, node: usize| {
        for (curve, side) in [(&point.gamma, likelihood.alphas()), (&point.lambda, likelihood.betas())] {
            let scale = weight * curve.slope[node] / curve.value[node];
            side.for_each(|k| sums[k] += scale * likelihood.attributes[(node, k)]);
        }
    };

    let mut half = vec![0.0; dimension * dimension];
    let mut mutual_loops = 0.0;
    for ties in likelihood.problem.weights.mutual_ties.chunk_by(|a, b| a.first == b.first) {
        let first = ties[0].first;
        let mut first_slopes = vec![0.0; dimension];
        add_log_slopes(&mut first_slopes, 1.0, first);

        let mut second_slopes = vec![0.0; dimension];
        for tie in ties {
            let term = tie.weight * gamma[first] * lambda[first] * gamma[tie.second] * lambda[tie.second];
            mutual_loops += 2.0 * term;
            add_log_slopes(&mut second_slopes, term, tie.second);
        }

        for (k, slope) in first_slopes.into_iter().enumerate() {
            add_scaled(&mut half[k * dimension..][..dimension], slope, &second_slopes);
        }
    }

    if mutual_loops > 0.0 {
        let all_loops: f64 = point.evaluation.loops.iter().sum();
        let scale = (all_loops / mutual_loops).clamp(1.0, 5.0);
        for entry in &mut half {
            *entry *= scale;
        }
    }
    half
}

/// Sets each of these columns of `target` to its attribute times the nodes' `weights`.
fn weigh_attributes(
    likelihood: &Likelihood<'_>,
    side: std::ops::Range<usize>,
    weights: &[f64],
    target: &mut Mat<f64>,
) {
    for k in side {
        set_products(target.col_as_slice_mut(k), weights, likelihood.attribute(k).iter().copied());
    }
}

fn set_products(target: &mut [f64], weights: &[f64], values: impl Iterator<Item = f64>) {
    target.iter_mut().zip(weights).zip(values).for_each(|((target, weight), value)| *target = weight * value);
}
