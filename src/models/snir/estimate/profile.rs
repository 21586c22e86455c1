//! Regressing the covariates out of the response first: the paper's appendix D.

use super::refit::{StdError, degrees_of_freedom};
use crate::error::Result;
use crate::formula::Design;
use crate::numeric::describe::dot;

/// Least squares on the covariates alone.
pub struct Profile {
    pub names: Vec<String>,
    pub coefficients: Vec<f64>,
    pub errors: Vec<StdError>,
    pub residuals: Vec<f64>,
}

impl Profile {
    pub fn new(covariates: &Design, y: &[f64]) -> Result<Self> {
        let factor = covariates.least_squares()?;
        let regression = factor.regress(&covariates.matrix, y);

        let degrees = degrees_of_freedom(y.len(), covariates.names.len())?;
        let variance = dot(&regression.residuals, &regression.residuals) / degrees;

        Ok(Self {
            names: covariates.names.clone(),
            coefficients: regression.coefficients,
            errors: StdError::from_diagonal(&factor.inverse(), variance, degrees),
            residuals: regression.residuals,
        })
    }
}
