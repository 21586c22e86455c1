//! The data of a fit, with the two regressions from which the fit at any rho follows.

use std::sync::Arc;

use super::design::{self, Covariates};
use super::settings::Sar;
use super::weights::{Standardise, Weights};
use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::formula::Design;
use crate::models::checks::{require_noise, require_response};
use crate::models::degree::{Adjust, Degrees};
use crate::numeric::describe::dot;
use crate::numeric::least_squares::{LeastSquares, Regression};
use crate::text::count;

pub struct Problem {
    pub weights: Arc<Weights>,
    pub response: Vec<f64>,
    pub design: Design,
    pub covariates: Covariates,
    pub degrees: Arc<Degrees>,
    /// The number of columns at the end of the design that adjust for degree.
    pub degree_columns: usize,
    pub least_squares: LeastSquares,
    pub regressions: Regressions,
}

/// The regressions of y and of W y on X. That of y - rho W y is their difference.
pub struct Regressions {
    pub of_response: Regression,
    pub of_lag: Regression,
    pub squares: SumOfSquares,
}

/// The residual sum of squares, which is `floor + curvature * (rho - centre)^2`.
#[derive(Clone, Copy)]
pub struct SumOfSquares {
    floor: f64,
    pub curvature: f64,
    /// The least-squares estimate of rho.
    pub centre: f64,
}

impl Problem {
    pub fn new(settings: &Sar, data: &Dataset) -> Result<Self> {
        let weights =
            Weights::shared(data, settings.standardise, settings.log_determinant, &settings.last_weights)?;
        let matrix = weights.matrix();

        let response = settings.formula.response(data)?;
        require_response(settings.formula.response_name(), &response)?;

        let (mut design, covariates) = design::build(settings, data, matrix)?;
        require_enough_nodes(&design)?;

        let degrees = degrees(data, &weights)?;
        let degree_columns = match settings.adjust {
            Adjust::Degree => degrees.adjust(&mut design)?.len(),
            Adjust::None => 0,
        };
        require_enough_nodes(&design)?;
        let least_squares = design.least_squares()?;

        let regressions = Regressions::new(
            least_squares.regress(&design.matrix, &response),
            least_squares.regress(&design.matrix, &matrix.multiply(&response)),
        );
        let best_stable_rho = regressions.squares.centre.clamp(-weights.stable_below, weights.stable_below);
        require_noise(regressions.squares.at(best_stable_rho), &response)?;

        Ok(Self {
            weights,
            response,
            design,
            covariates,
            degrees,
            degree_columns,
            least_squares,
            regressions,
        })
    }

    pub fn nodes(&self) -> usize {
        self.response.len()
    }

    /// What is left of `values` once X is projected out.
    pub fn unexplained(&self, values: &[f64]) -> Vec<f64> {
        self.least_squares.regress(&self.design.matrix, values).residuals
    }
}

/// A sum over followees grows with their total weight, so where W y is a sum, that total is a column too.
fn degrees(data: &Dataset, weights: &Weights) -> Result<Arc<Degrees>> {
    let degrees = Degrees::shared(data)?;
    if weights.standardise == Standardise::Row {
        return Ok(degrees);
    }

    let row_sums = weights.matrix().multiply(&vec![1.0; data.nodes()]);
    Ok(Arc::new(degrees.with_column("degree[row sum]", row_sums)))
}

fn require_enough_nodes(design: &Design) -> Result<()> {
    let (nodes, coefficients) = design.matrix.shape();
    if nodes > coefficients {
        return Ok(());
    }

    let cause = format!("{} cannot fit {} and rho", count(nodes, "node"), count(coefficients, "coefficient"));
    Err(Error::unfit(cause).about("formula"))
}

impl Regressions {
    pub fn new(of_response: Regression, of_lag: Regression) -> Self {
        let squares = SumOfSquares::new(&of_response.residuals, &of_lag.residuals);
        Self { of_response, of_lag, squares }
    }

    /// The regression of y - rho W y on X.
    pub fn at(&self, rho: f64) -> Regression {
        Regression {
            coefficients: less(&self.of_response.coefficients, rho, &self.of_lag.coefficients),
            residuals: less(&self.of_response.residuals, rho, &self.of_lag.residuals),
        }
    }
}

impl SumOfSquares {
    /// From the residuals of y and of W y.
    fn new(response: &[f64], lag: &[f64]) -> Self {
        let curvature = dot(lag, lag);
        let centre = if curvature > 0.0 { dot(lag, response) / curvature } else { 0.0 };
        let floor = response.iter().zip(lag).map(|(y, lag)| (y - centre * lag).powi(2)).sum();
        Self { floor, curvature, centre }
    }

    pub fn at(self, rho: f64) -> f64 {
        self.floor + self.curvature * (rho - self.centre).powi(2)
    }
}

/// `values - scale * other`.
pub fn less(values: &[f64], scale: f64, other: &[f64]) -> Vec<f64> {
    values.iter().zip(other).map(|(value, other)| value - scale * other).collect()
}
