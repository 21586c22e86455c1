//! Handing a fit to the shared checks of whether its residuals follow degree.

use super::likelihood::Likelihood;
use crate::models::degree_checks::{Checked, DegreeChecks, Influence};
use crate::models::ioni::problem::{Covariates, Problem};
use crate::numeric::log_det::Information;

/// A change in a coefficient matters if it moves the link's argument by this much at a typical node.
const MATERIAL_CHANGE: f64 = 0.1;

pub fn of_maximum(likelihood: &Likelihood<'_>, residuals: &[f64], information: &Information) -> DegreeChecks {
    let influence = information.inverse_for_influence().map(|covariance| Influence {
        directions: &information.lags,
        covariance,
        material_changes: (0..likelihood.dimension())
            .map(|k| MATERIAL_CHANGE / likelihood.size_of(k))
            .collect(),
    });

    let Covariates { matrix, least_squares, .. } = likelihood.covariates;
    DegreeChecks::run(
        &likelihood.problem.degrees,
        &Checked { residuals, x: matrix, least_squares, influence },
    )
}

/// Without the information, the tests cannot allow for what the fit has soaked up, and so err towards silence.
pub fn of_residuals(problem: &Problem, covariates: &Covariates, residuals: &[f64]) -> DegreeChecks {
    let Covariates { matrix, least_squares, .. } = covariates;
    DegreeChecks::run(&problem.degrees, &Checked { residuals, x: matrix, least_squares, influence: None })
}
