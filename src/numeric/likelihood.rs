//! The normal log-likelihood, and information criteria.

use std::f64::consts::TAU;

use super::describe::dot;

/// Of `count` errors whose mean square is `variance`, which is where it is greatest.
pub fn normal_log_lik(count: f64, variance: f64) -> f64 {
    -count / 2.0 * ((TAU * variance).ln() + 1.0)
}

pub fn residual_log_lik(residuals: &[f64]) -> f64 {
    let count = residuals.len() as f64;
    normal_log_lik(count, dot(residuals, residuals) / count)
}

pub fn aic(parameters: f64, log_lik: f64) -> f64 {
    2.0 * (parameters - log_lik)
}

pub fn bic(parameters: f64, observations: f64, log_lik: f64) -> f64 {
    parameters * observations.ln() - 2.0 * log_lik
}
