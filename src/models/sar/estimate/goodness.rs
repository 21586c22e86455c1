//! How well a fit describes the response, beside least squares.

use super::diagnostics::Test;
use super::solution::Solution;
use crate::models::sar::problem::Problem;
use crate::numeric::describe::{centred_squares, dot};
use crate::numeric::likelihood::{aic, bic, residual_log_lik};

pub struct Goodness {
    pub r_squared: f64,
    /// Absent if the parameters leave no degrees of freedom.
    pub adjusted_r_squared: Option<f64>,
    /// Absent for a fit by moments.
    pub likelihood: Option<LikelihoodMeasures>,
}

pub struct LikelihoodMeasures {
    pub log_lik: f64,
    pub aic: f64,
    pub bic: f64,
    pub least_squares_aic: f64,
    /// Against least squares.
    pub likelihood_ratio: Test,
}

impl Goodness {
    pub fn new(problem: &Problem, solution: &Solution) -> Self {
        let nodes = problem.nodes() as f64;
        let residuals = &solution.regression.residuals;
        let unexplained = dot(residuals, residuals) / centred_squares(&problem.response);
        let degrees = nodes - (problem.design.names.len() + solution.dependences()) as f64;

        Self {
            r_squared: 1.0 - unexplained,
            adjusted_r_squared: (degrees > 0.0).then(|| 1.0 - unexplained * (nodes - 1.0) / degrees),
            likelihood: LikelihoodMeasures::new(problem, solution),
        }
    }
}

impl LikelihoodMeasures {
    fn new(problem: &Problem, solution: &Solution) -> Option<Self> {
        let log_lik = residual_log_lik(&solution.regression.residuals) + solution.log_det?;
        let least_squares_log_lik = residual_log_lik(&problem.regressions.of_response.residuals);
        let ratio = (2.0 * (log_lik - least_squares_log_lik)).max(0.0);

        let least_squares_parameters = problem.design.names.len() as f64 + 1.0;
        let dependences = solution.dependences() as f64;
        Some(Self {
            log_lik,
            aic: aic(least_squares_parameters + dependences, log_lik),
            bic: bic(least_squares_parameters + dependences, problem.nodes() as f64, log_lik),
            least_squares_aic: aic(least_squares_parameters, least_squares_log_lik),
            likelihood_ratio: Test::chi_square(ratio, dependences),
        })
    }
}
