//! Least squares in one stage or two, on columns that are weighted and free of absorbed effects.

use faer::Mat;

use crate::error::Result;
use crate::models::linear::problem::Columns;
use crate::numeric::describe::add_scaled;
use crate::numeric::least_squares::LeastSquares;

pub struct Regression<'a> {
    /// In a second stage, with the endogenous ones replaced by their fitted values.
    pub regressors: &'a Mat<f64>,
    pub factor: LeastSquares,
    pub coefficients: Vec<f64>,
    /// Always from the regressors as observed.
    pub residuals: Vec<f64>,
}

impl<'a> Regression<'a> {
    pub fn ordinary(regressors: &'a Columns, response: &[f64]) -> Result<Self> {
        let factor = LeastSquares::from_design(regressors.matrix.as_ref());
        let factor = factor.map_err(|collinear| collinear.explain(&regressors.names))?;
        Ok(Self::factorised(regressors, factor, response))
    }

    pub fn factorised(regressors: &'a Columns, factor: LeastSquares, response: &[f64]) -> Self {
        let fit = factor.regress(&regressors.matrix, response);
        Self {
            regressors: &regressors.matrix,
            factor,
            coefficients: fit.coefficients,
            residuals: fit.residuals,
        }
    }

    pub fn second_stage(fitted: &'a Columns, observed: &Columns, response: &[f64]) -> Result<Self> {
        let mut regression = Self::ordinary(fitted, response)?;

        regression.residuals.copy_from_slice(response);
        for (position, coefficient) in regression.coefficients.iter().enumerate() {
            add_scaled(&mut regression.residuals, -coefficient, observed.column(position));
        }

        Ok(regression)
    }
}
