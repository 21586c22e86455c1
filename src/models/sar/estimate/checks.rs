//! Handing a fit to the shared checks of whether its residuals follow degree.

use faer::Mat;

use crate::models::degree_checks::{Checked, DegreeChecks, Influence};
use crate::models::sar::problem::Problem;

/// A change in rho matters if it is this share of the stable bound.
const MATERIAL_CHANGE: f64 = 0.02;

/// `direction` is W (I - rho W)^-1 X beta with X projected out, and `variance` that of rho.
pub fn influence<'a>(problem: &Problem, direction: &'a Mat<f64>, variance: f64) -> Influence<'a> {
    Influence {
        directions: direction,
        covariance: Mat::full(1, 1, variance),
        material_changes: vec![MATERIAL_CHANGE * problem.weights.stable_below],
    }
}

/// For a model with independent errors.
pub fn run(problem: &Problem, residuals: &[f64], influence: Influence<'_>) -> DegreeChecks {
    let x = &problem.design.matrix;
    let fit = Checked { residuals, x, least_squares: &problem.least_squares, influence: Some(influence) };
    DegreeChecks::run(&problem.degrees, &fit)
}

/// For a model whose columns are filtered by I - lambda W. The filter hides which columns of degree the
/// design has, and those must not be asked for again.
pub fn run_filtered(problem: &Problem, fit: &Checked<'_>) -> DegreeChecks {
    let degrees = &problem.degrees;
    let missing =
        degrees.project(&problem.design.matrix, &problem.least_squares, degrees.all_columns()).columns;
    let lacks_origin = degrees.column_of_no_followees().is_some_and(|column| missing.contains(&column));

    let mut checks = DegreeChecks::run(degrees, fit);
    if missing.is_empty() {
        checks.mean = None;
    }
    // Without a lag of the response, the intercept takes up any change of origin.
    if !lacks_origin || fit.influence.is_none() {
        checks.origin = None;
    }
    checks
}
