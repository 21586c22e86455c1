//! The first stage of two-stage least squares, and how strong its instruments are.

use super::covariance::ErrorModel;
use super::regression::Regression;
use crate::error::{Error, Result};
use crate::models::linear::problem::Columns;
use crate::numeric::dense::restricted;
use crate::numeric::describe::add_scaled;
use crate::numeric::least_squares::LeastSquares;
use crate::text::count;

pub struct FirstStage {
    /// The regressors, each endogenous one replaced by its fitted values.
    pub fitted: Columns,
    /// For each endogenous regressor.
    pub strengths: Vec<Strength>,
    /// The instruments that add nothing to the exogenous regressors and the earlier instruments.
    pub redundant: Vec<String>,
}

pub struct Strength {
    pub regressor: String,
    /// `None` if the instruments' covariance is singular, as with more instruments than clusters.
    pub f_statistic: Option<f64>,
}

pub fn first_stage(
    regressors: &Columns,
    endogenous: &[usize],
    instruments: &Columns,
    errors: &ErrorModel<'_>,
) -> Result<FirstStage> {
    let exogenous: Vec<usize> =
        (0..regressors.count()).filter(|position| !endogenous.contains(position)).collect();
    let Independent { columns: all, factor, redundant } =
        without_redundant(regressors.take(&exogenous).followed_by(instruments));

    let excluded: Vec<usize> = (exogenous.len()..all.count()).collect();
    if excluded.len() < endogenous.len() {
        return Err(too_few_instruments(excluded.len(), endogenous.len(), &redundant));
    }

    let regress = |response: &[f64]| Regression::factorised(&all, factor.clone(), response);
    let regressions = Vec::from_iter(endogenous.iter().map(|&position| regress(regressors.column(position))));

    let mut fitted = regressors.clone();
    for (&position, regression) in endogenous.iter().zip(&regressions) {
        add_scaled(fitted.matrix.col_as_slice_mut(position), -1.0, &regression.residuals);
    }

    let mut strengths = Vec::new();
    for (&position, mut regression) in endogenous.iter().zip(regressions) {
        if endogenous.len() > 1 {
            regression = regress(&unexplained_by_others(regressors, &fitted, position)?);
        }
        let wald = wald_statistic(&regression, &excluded, errors)?;

        let restrictions = excluded.len() - (endogenous.len() - 1);
        let f_statistic = wald.map(|wald| wald / restrictions as f64);
        strengths.push(Strength { regressor: regressors.names[position].clone(), f_statistic });
    }

    Ok(FirstStage { fitted, strengths, redundant })
}

/// Columns of which none repeats the others.
struct Independent {
    columns: Columns,
    factor: LeastSquares,
    /// The names of those that were left out.
    redundant: Vec<String>,
}

fn without_redundant(mut columns: Columns) -> Independent {
    let mut redundant = Vec::new();

    loop {
        match LeastSquares::from_design(columns.matrix.as_ref()) {
            Ok(factor) => return Independent { columns, factor, redundant },
            Err(collinear) => {
                redundant.push(columns.names[collinear.column].clone());
                columns = columns.take(&all_but(collinear.column, columns.count()));
            }
        }
    }
}

fn all_but(left_out: usize, count: usize) -> Vec<usize> {
    (0..count).filter(|&position| position != left_out).collect()
}

/// Instruments can predict each of two endogenous regressors well, and still not tell them apart. So
/// each is judged by what the others leave of it (Sanderson and Windmeijer, 2016).
fn unexplained_by_others(observed: &Columns, fitted: &Columns, position: usize) -> Result<Vec<f64>> {
    let others = all_but(position, observed.count());
    let fitted_others = fitted.take(&others);
    let regression =
        Regression::second_stage(&fitted_others, &observed.take(&others), observed.column(position));

    Ok(regression.map_err(unidentified)?.residuals)
}

/// Of the hypothesis that the coefficients at `positions` are zero.
fn wald_statistic(
    regression: &Regression<'_>,
    positions: &[usize],
    errors: &ErrorModel<'_>,
) -> Result<Option<f64>> {
    let covariance = restricted(errors.covariance(regression)?.matrix.as_ref(), positions);
    let coefficients = positions.iter().map(|&position| regression.coefficients[position]).collect();

    Ok(LeastSquares::from_gram(covariance.as_ref()).ok().map(|factor| factor.inverse_form(coefficients)))
}

/// For collinear fitted values, when the regressors themselves are not collinear.
pub fn unidentified(_: Error) -> Error {
    Error::unfit("the instruments do not move the endogenous terms apart from the other terms")
        .hint("add an instrument that does")
        .about("instruments")
}

fn too_few_instruments(instruments: usize, endogenous: usize, redundant: &[String]) -> Error {
    let mut cause = format!(
        "there {} for {}",
        if instruments == 1 {
            "is 1 instrument".to_owned()
        } else {
            format!("are {instruments} instruments")
        },
        count(endogenous, "endogenous term")
    );
    if let Some(name) = redundant.first() {
        cause += &format!(", since `{name}` only repeats other terms or instruments");
    }

    Error::unfit(cause)
        .hint("give at least one instrument for each, that is not in the formula")
        .about("instruments")
}
