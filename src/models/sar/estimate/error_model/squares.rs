//! The residual sum of squares at any rho and lambda, at a cost that does not grow with the network.

use faer::Mat;

use crate::models::sar::problem::{Problem, less};
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::least_squares::LeastSquares;

/// The columns X, y and W y, and the lag of each, in coordinates of the few dimensions that they span.
/// Inner products are kept, so every regression among them is too.
pub struct Squares {
    nodes: usize,
    plain: Mat<f64>,
    lagged: Mat<f64>,
}

/// -(n / 2) log(sum of squares), and its derivatives by rho and lambda.
pub struct FitTerm {
    pub value: f64,
    pub gradient: [f64; 2],
}

impl Squares {
    pub fn new(problem: &Problem) -> Self {
        let x = &problem.design.matrix;
        let (nodes, width) = x.shape();
        let count = width + 2;

        // What X explains of y and W y changes no residual, and would only cost accuracy.
        let regressions = &problem.regressions;
        let mut plain: Vec<&[f64]> = (0..width).map(|k| x.col_as_slice(k)).collect();
        plain.extend([regressions.of_response.residuals.as_slice(), regressions.of_lag.residuals.as_slice()]);

        let mut all = Mat::<f64>::zeros(nodes, 2 * count);
        for (k, column) in plain.into_iter().enumerate() {
            all.col_as_slice_mut(k).copy_from_slice(column);
            all.col_as_slice_mut(count + k).copy_from_slice(&problem.weights.matrix().multiply(column));
        }

        let coordinates = all.qr().thin_R().to_owned();
        Self {
            nodes,
            plain: coordinates.subcols(0, count).to_owned(),
            lagged: coordinates.subcols(count, count).to_owned(),
        }
    }

    /// `None` where the filtered covariates are collinear, or the fit is perfect.
    pub fn at(&self, [rho, lambda]: [f64; 2]) -> Option<FitTerm> {
        let width = self.plain.ncols() - 2;
        let filtered = &self.plain - &self.lagged * lambda;
        let x = filtered.subcols(0, width).to_owned();
        let lag = filtered.col_as_slice(width + 1);
        let response = less(filtered.col_as_slice(width), rho, lag);
        let regression = LeastSquares::from_design(x.as_ref()).ok()?.regress(&x, &response);

        // W u, for u = y - rho W y - X beta.
        let mut lagged_errors =
            less(self.lagged.col_as_slice(width), rho, self.lagged.col_as_slice(width + 1));
        for (k, coefficient) in regression.coefficients.iter().enumerate() {
            add_scaled(&mut lagged_errors, -coefficient, self.lagged.col_as_slice(k));
        }

        let residuals = &regression.residuals;
        let squares = dot(residuals, residuals);
        let precision = self.nodes as f64 / squares;
        let value = -(self.nodes as f64) / 2.0 * squares.ln();
        let gradient = [precision * dot(residuals, lag), precision * dot(residuals, &lagged_errors)];
        value.is_finite().then_some(FitTerm { value, gradient })
    }

    /// Minus the Hessian, by differences of the gradient over `step`.
    pub fn curvature(&self, values: [f64; 2], step: f64) -> Option<Mat<f64>> {
        let here = self.at(values)?.gradient;
        let mut curvature = Mat::zeros(2, 2);
        for k in 0..2 {
            // Towards zero, which is always valid.
            let step = step.copysign(values[k]);
            let mut nearer = values;
            nearer[k] -= step;

            let there = self.at(nearer)?.gradient;
            for l in 0..2 {
                curvature[(l, k)] = (there[l] - here[l]) / step;
            }
        }
        Some(curvature)
    }
}
