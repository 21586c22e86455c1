//! The covariance of the coefficients, under each model of the errors.

use faer::{Mat, Side};

use super::absorb::{Absorber, absorbed_parameters};
use super::leverage::effect_leverage;
use super::neighbourhoods::Neighbourhoods;
use super::regression::Regression;
use crate::error::{Error, Result};
use crate::expression::Groups;
use crate::models::linear::problem::{Dependence, Problem};
use crate::numeric::dense::{gram, product};
use crate::numeric::describe::dot;

/// Scores sum to zero, so a sum over most pairs of rows would say that the estimates do not vary.
const LARGEST_SHARE_OF_PAIRS: f64 = 0.5;
const FULL_LEVERAGE: f64 = 1.0 - 1e-9;

pub struct Covariance {
    pub matrix: Mat<f64>,
    /// Of the t distribution for tests and intervals.
    pub degrees_of_freedom: f64,
    /// How many clusters there are, or how many of equal size would have as many near pairs.
    pub clusters: Option<f64>,
    /// Rows that HC2 had to pass over, because the model fits them exactly.
    pub exactly_fitted_rows: usize,
    /// Whether negative eigenvalues were set to zero.
    pub was_repaired: bool,
}

/// What the covariance needs beyond a regression, and so shares between the two stages.
pub struct ErrorModel<'a> {
    method: Method<'a>,
    rows: usize,
    pub absorbed_parameters: usize,
}

enum Method<'a> {
    Classical,
    /// With each row's leverage through the absorbed effects, if there are any.
    Hc2(Option<Vec<f64>>),
    Hc1,
    Clustered {
        groupings: &'a [Groups],
        absorbed_parameters: usize,
    },
    Network(Neighbourhoods<'a>),
}

impl<'a> ErrorModel<'a> {
    pub fn new(problem: &'a Problem<'_>, absorber: Option<&Absorber<'_>>) -> Self {
        let method = match (&problem.dependence, absorber) {
            (Dependence::Classical, _) => Method::Classical,
            (Dependence::Heteroscedastic, None) => Method::Hc2(None),
            (Dependence::Heteroscedastic, Some(absorber)) => {
                effect_leverage(absorber).map_or(Method::Hc1, |leverage| Method::Hc2(Some(leverage)))
            }
            (Dependence::Clustered(groupings), _) => Method::Clustered {
                groupings,
                absorbed_parameters: parameters_across(&problem.effects, groupings),
            },
            (Dependence::Network { network, steps, nodes }, _) => {
                Method::Network(Neighbourhoods::new(network, *steps, nodes))
            }
        };

        let absorbed_parameters = absorbed_parameters(&Vec::from_iter(&problem.effects));
        Self { method, rows: problem.response.len(), absorbed_parameters }
    }

    pub fn is_hc1(&self) -> bool {
        matches!(self.method, Method::Hc1)
    }

    /// Refuses a regression that leaves none.
    pub fn residual_degrees(&self, columns: usize) -> Result<f64> {
        let parameters = columns + self.absorbed_parameters;
        if self.rows <= parameters {
            let cause = format!("{} rows are too few for {parameters} coefficients and effects", self.rows);
            return Err(Error::unfit(cause).about("formula"));
        }

        Ok((self.rows - parameters) as f64)
    }

    pub fn covariance(&self, regression: &Regression<'_>) -> Result<Covariance> {
        let rows = self.rows as f64;
        let columns = regression.coefficients.len();
        let residual_degrees = self.residual_degrees(columns)?;

        let bread = regression.factor.inverse();
        let sandwich = |scale: f64, meat: &Mat<f64>| {
            product(scale, product(1.0, bread.as_ref(), meat.as_ref()).as_ref(), bread.as_ref())
        };
        let independent = |matrix: Mat<f64>| Covariance {
            matrix,
            degrees_of_freedom: residual_degrees,
            clusters: None,
            exactly_fitted_rows: 0,
            was_repaired: false,
        };

        // Stata's and fixest's factor, G / (G - 1) * (N - 1) / (N - K), with G - 1 degrees of freedom.
        let clustered = |meat: &Mat<f64>, clusters: f64, parameters: usize| {
            let scale = clusters / (clusters - 1.0) * (rows - 1.0) / (rows - parameters as f64);
            let mut covariance = independent(sandwich(scale, meat));
            covariance.degrees_of_freedom = clusters - 1.0;
            covariance.clusters = Some(clusters);
            covariance.repaired()
        };

        Ok(match &self.method {
            Method::Classical => {
                let variance = dot(&regression.residuals, &regression.residuals) / residual_degrees;
                independent(&bread * faer::Scale(variance))
            }
            Method::Hc1 => {
                let meat = gram(1.0, &scores(regression, &regression.residuals));
                independent(sandwich(rows / residual_degrees, &meat))
            }
            Method::Hc2(through_effects) => {
                let leverage = leverage(regression, &bread, through_effects.as_deref());
                let inflate = |(residual, &leverage): (&f64, &f64)| {
                    if leverage < FULL_LEVERAGE { residual / (1.0 - leverage).sqrt() } else { 0.0 }
                };
                let inflated: Vec<f64> = regression.residuals.iter().zip(&leverage).map(inflate).collect();

                let meat = gram(1.0, &scores(regression, &inflated));
                let exactly_fitted_rows = exactly_fitted(&leverage, through_effects.as_deref());
                Covariance { exactly_fitted_rows, ..independent(sandwich(1.0, &meat)) }
            }
            Method::Clustered { groupings, absorbed_parameters } => {
                let fewest = groupings.iter().map(|grouping| grouping.count).min().unwrap_or(0);
                if fewest < 2 {
                    return Err(Error::unfit("all rows are in one cluster").about("std_errors"));
                }

                let meat = cluster_meat(&scores(regression, &regression.residuals), groupings);
                clustered(&meat, fewest as f64, columns + absorbed_parameters)
            }
            Method::Network(neighbourhoods) => {
                let scores = scores(regression, &regression.residuals);
                let sum = neighbourhoods
                    .sum_pairs(&scores, LARGEST_SHARE_OF_PAIRS)
                    .ok_or_else(too_many_near_pairs)?;

                // Equal, separate cliques would be 1 / share clusters, and get exactly the clustered errors.
                clustered(&sum.products, 1.0 / sum.share_of_pairs, columns + self.absorbed_parameters)
            }
        })
    }
}

impl Covariance {
    /// Sums with negative terms can give a negative variance. Zeroing the negative eigenvalues is the
    /// remedy of Cameron, Gelbach and Miller (2011).
    fn repaired(self) -> Self {
        let size = self.matrix.nrows();
        if (0..size).all(|at| self.matrix[(at, at)] >= 0.0) {
            return self;
        }
        let Ok(eigen) = self.matrix.self_adjoint_eigen(Side::Lower) else { return self };

        let root = Mat::from_fn(size, size, |i, j| eigen.S()[i].max(0.0).sqrt() * eigen.U()[(j, i)]);
        Self { matrix: gram(1.0, &root), was_repaired: true, ..self }
    }
}

/// An effect whose levels lie within clusters costs no degrees of freedom, beyond the intercept's.
fn parameters_across(effects: &[Groups], clusters: &[Groups]) -> usize {
    let is_across = |effect: &&Groups| !clusters.iter().any(|grouping| effect.is_nested_in(grouping));
    let across: Vec<&Groups> = effects.iter().filter(is_across).collect();

    absorbed_parameters(&across).max(usize::from(!effects.is_empty()))
}

/// Each row of the regressors times its residual.
fn scores(regression: &Regression<'_>, residuals: &[f64]) -> Mat<f64> {
    let mut scores = regression.regressors.clone();
    for column in 0..scores.ncols() {
        scores
            .col_as_slice_mut(column)
            .iter_mut()
            .zip(residuals)
            .for_each(|(score, residual)| *score *= residual);
    }

    scores
}

/// The diagonal of the hat matrix.
fn leverage(regression: &Regression<'_>, bread: &Mat<f64>, through_effects: Option<&[f64]>) -> Vec<f64> {
    let regressors = regression.regressors;
    let solved = product(1.0, regressors.as_ref(), bread.as_ref());

    let mut leverage = through_effects.map_or_else(|| vec![0.0; regressors.nrows()], <[f64]>::to_vec);
    for column in 0..regressors.ncols() {
        let products = regressors.col_as_slice(column).iter().zip(solved.col_as_slice(column));
        leverage.iter_mut().zip(products).for_each(|(leverage, (x, solved))| *leverage += x * solved);
    }

    leverage
}

/// A row that the effects alone fit exactly has no bearing on any coefficient.
fn exactly_fitted(leverage: &[f64], through_effects: Option<&[f64]>) -> usize {
    let by_effects = |row: usize| through_effects.is_some_and(|leverage| leverage[row] >= FULL_LEVERAGE);
    (0..leverage.len()).filter(|&row| leverage[row] >= FULL_LEVERAGE && !by_effects(row)).count()
}

/// With several groupings, inclusion and exclusion count each pair that shares a cluster once.
fn cluster_meat(scores: &Mat<f64>, groupings: &[Groups]) -> Mat<f64> {
    let mut signed: Vec<(f64, Groups)> = Vec::new();
    for grouping in groupings {
        let overlaps: Vec<_> =
            signed.iter().map(|(sign, earlier)| (-sign, earlier.crossed(grouping))).collect();
        signed.push((1.0, grouping.clone()));
        signed.extend(overlaps);
    }

    let mut meat = Mat::zeros(scores.ncols(), scores.ncols());
    for (sign, grouping) in signed {
        let mut totals = Mat::zeros(grouping.count, scores.ncols());
        for column in 0..scores.ncols() {
            totals
                .col_as_slice_mut(column)
                .copy_from_slice(&grouping.totals(scores.col_as_slice(column).iter().copied()));
        }
        meat += gram(sign, &totals);
    }

    meat
}

fn too_many_near_pairs() -> Error {
    Error::unfit("most pairs of nodes are within that many steps, which leaves too few independent ones")
        .hint("allow fewer steps")
        .about("std_errors")
}
