//! Least squares and two-stage least squares, with weights and absorbed effects.

mod absorb;
mod covariance;
mod first_stage;
mod leverage;
mod neighbourhoods;
mod regression;

pub use covariance::Covariance;
pub use first_stage::Strength;
pub use leverage::MAX_OTHER_LEVELS;

use super::problem::{Columns, Problem};
use crate::error::{Error, Result};
use crate::numeric::dense::centre;
use crate::numeric::describe::{centred_squares, dot};
use absorb::Absorber;
use covariance::ErrorModel;
use first_stage::{first_stage, unidentified};
use regression::Regression;

/// A column is absorbed once the effects leave this little of its variation.
const ABSORBED: f64 = 1e-16;

pub struct Estimate {
    pub names: Vec<String>,
    pub coefficients: Vec<f64>,
    pub covariance: Covariance,
    /// In the response's units, without the weights.
    pub residuals: Vec<f64>,
    pub residual_sd: f64,
    pub r_squared: f64,
    /// Of what the absorbed effects leave.
    pub within_r_squared: Option<f64>,
    /// Whether nothing but rounding is left of the response.
    pub is_exact: bool,
    /// One for each endogenous regressor.
    pub strengths: Vec<Strength>,
    pub absorbed_regressors: Vec<String>,
    /// Those that are absorbed, or repeat other columns.
    pub unused_instruments: Vec<String>,
    /// Whether HC1 stood in for HC2.
    pub is_hc1: bool,
}

/// Turns the problem into one of plain least squares.
struct Transform<'a> {
    absorber: Option<Absorber<'a>>,
    root_weights: Option<Vec<f64>>,
}

struct Transformed {
    columns: Columns,
    absorbed: Vec<String>,
}

pub fn estimate(problem: &Problem<'_>) -> Result<Estimate> {
    let transform = Transform {
        absorber: Absorber::new(&problem.effects, problem.weights.as_deref()),
        root_weights: problem
            .weights
            .as_ref()
            .map(|weights| weights.iter().map(|weight| weight.sqrt()).collect()),
    };
    let errors = ErrorModel::new(problem, transform.absorber.as_ref());

    let mut response = problem.response.clone();
    transform.apply(&mut response)?;
    let Transformed { columns: regressors, absorbed: absorbed_regressors } =
        transform.columns(&problem.regressors)?;
    let Transformed { columns: instruments, absorbed: mut unused_instruments } =
        transform.columns(&problem.instruments)?;

    if regressors.count() == 0 {
        return Err(nothing_to_estimate(&absorbed_regressors));
    }
    let residual_degrees = errors.residual_degrees(regressors.count())?;

    let is_endogenous = |&position: &usize| problem.endogenous.contains(&regressors.names[position]);
    let endogenous: Vec<usize> = (0..regressors.count()).filter(is_endogenous).collect();

    // Collinear regressors fail either stage, and then the instruments are not to blame.
    let blame = |error: Error| Regression::ordinary(&regressors, &response).err().unwrap_or(error);

    let first =
        (!endogenous.is_empty()).then(|| first_stage(&regressors, &endogenous, &instruments, &errors));
    let first = first.transpose().map_err(blame)?;

    let regression = match &first {
        Some(first) => Regression::second_stage(&first.fitted, &regressors, &response)
            .map_err(unidentified)
            .map_err(blame)?,
        None => Regression::ordinary(&regressors, &response)?,
    };
    let covariance = errors.covariance(&regression)?;
    let Regression { coefficients, residuals, .. } = regression;

    let residual_squares = dot(&residuals, &residuals);
    let within_squares = dot(&response, &response);
    let total_squares = total_squares(problem);

    let mut strengths = Vec::new();
    if let Some(first) = first {
        strengths = first.strengths;
        unused_instruments.extend(first.redundant);
    }

    Ok(Estimate {
        names: regressors.names,
        coefficients,
        covariance,
        residuals: transform.unweighted(residuals),
        residual_sd: (residual_squares / residual_degrees).sqrt(),
        r_squared: 1.0 - residual_squares / total_squares,
        within_r_squared: transform.absorber.is_some().then(|| 1.0 - residual_squares / within_squares),
        is_exact: residual_squares <= 1e-20 * total_squares + 1e-28 * within_squares,
        strengths,
        absorbed_regressors,
        unused_instruments,
        is_hc1: errors.is_hc1(),
    })
}

impl Transform<'_> {
    /// Returns whether the effects absorb the whole column.
    fn apply(&self, column: &mut [f64]) -> Result<bool> {
        let mut is_absorbed = false;

        if let Some(absorber) = &self.absorber {
            // Centring first keeps a large constant from leaving rounding errors that look like variation.
            centre(column);
            let before = centred_squares(column);
            absorber.absorb(column)?;
            is_absorbed = dot(column, column) <= ABSORBED * before;
        }

        if let Some(roots) = &self.root_weights {
            column.iter_mut().zip(roots).for_each(|(value, root)| *value *= root);
        }

        Ok(is_absorbed)
    }

    fn columns(&self, columns: &Columns) -> Result<Transformed> {
        let mut columns = columns.clone();
        let mut kept = Vec::new();
        let mut absorbed = Vec::new();

        for position in 0..columns.count() {
            if self.apply(columns.matrix.col_as_slice_mut(position))? {
                absorbed.push(columns.names[position].clone());
            } else {
                kept.push(position);
            }
        }

        if !absorbed.is_empty() {
            columns = columns.take(&kept);
        }
        Ok(Transformed { columns, absorbed })
    }

    fn unweighted(&self, mut residuals: Vec<f64>) -> Vec<f64> {
        if let Some(roots) = &self.root_weights {
            residuals.iter_mut().zip(roots).for_each(|(residual, root)| *residual /= root);
        }

        residuals
    }
}

/// The weighted squares of the response: about its mean, unless the model has no constant, as in R.
fn total_squares(problem: &Problem<'_>) -> f64 {
    let response = &problem.response;
    let has_constant = problem.has_intercept || !problem.effects.is_empty();
    let Some(weights) = &problem.weights else {
        return if has_constant { centred_squares(response) } else { dot(response, response) };
    };

    let level = if has_constant { dot(weights, response) / weights.iter().sum::<f64>() } else { 0.0 };
    response.iter().zip(weights).map(|(y, weight)| weight * (y - level).powi(2)).sum()
}

fn nothing_to_estimate(absorbed: &[String]) -> Error {
    match absorbed.first() {
        Some(name) => Error::unfit(format!("the effects absorb `{name}`, and leave no term to estimate"))
            .hint("absorb only effects within which the terms vary")
            .about("absorb"),
        None => Error::setting("formula", "has no term to estimate"),
    }
}
