//! How well a fit describes the response, beside least squares.

use super::diagnostics::Test;
use super::solution::Solution;
use crate::models::sar::problem::Problem;
use crate::numeric::describe::{centred_squares, dot};
use crate::numeric::likelihood::{aic, bic, residual_log_lik};

pub struct Goodness {
    pub log_lik: f64,
    pub aic: f64,
    pub bic: f64,
    pub least_squares_aic: f64,
    pub r_squared: f64,
    /// Absent if the parameters leave no degrees of freedom.
    pub adjusted_r_squared: Option<f64>,
    /// Against least squares.
    pub likelihood_ratio: Test,
}

impl Goodness {
    pub fn new(problem: &Problem, solution: &Solution) -> Self {
        let nodes = problem.nodes() as f64;
        let coefficients = problem.design.names.len() as f64;
        let residuals = &solution.regression.residuals;

        let log_lik = residual_log_lik(residuals) + solution.log_det;
        let least_squares_log_lik = residual_log_lik(&problem.regressions.of_response.residuals);
        let ratio = (2.0 * (log_lik - least_squares_log_lik)).max(0.0);

        let unexplained = dot(residuals, residuals) / centred_squares(&problem.response);
        let degrees = nodes - coefficients - 1.0;

        Self {
            log_lik,
            aic: aic(coefficients + 2.0, log_lik),
            bic: bic(coefficients + 2.0, nodes, log_lik),
            least_squares_aic: aic(coefficients + 1.0, least_squares_log_lik),
            r_squared: 1.0 - unexplained,
            adjusted_r_squared: (degrees > 0.0).then(|| 1.0 - unexplained * (nodes - 1.0) / degrees),
            likelihood_ratio: Test::chi_square(ratio, 1.0),
        }
    }
}
