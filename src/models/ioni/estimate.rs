//! One model's estimates, with the sandwich covariance of Theorem 1.

use faer::Mat;

use super::likelihood::{Likelihood, Point};
use super::newton::{Goal, Status, maximise};
use super::problem::{Choice, Covariates, Problem};
use crate::numeric::describe::add_scaled;
use crate::numeric::log_det::{Accuracy, Fitted, Information, LogDet};

pub struct Estimate {
    pub choice: Choice,
    pub status: Status,
    pub log_lik: f64,
    /// eta, alpha, beta and the variance.
    pub values: Vec<f64>,
    pub residuals: Vec<f64>,
    /// Absent unless the fit converged and its information is regular.
    pub inference: Option<Inference>,
    pub accuracy: Accuracy,
}

pub struct Inference {
    pub std_errors: Vec<f64>,
    pub gamma: Index,
    pub lambda: Index,
}

/// Each node's index and its standard error.
pub struct Index {
    pub values: Vec<f64>,
    pub std_errors: Vec<f64>,
}

/// Runs `work` on the information at a point. `None` if the engine cannot give it.
pub fn with_information<T>(
    likelihood: &Likelihood<'_>,
    point: &Point,
    judged: &[usize],
    work: impl FnOnce(&Information, &Fitted<'_>) -> T,
) -> Option<(T, Accuracy)> {
    let fitted = Fitted {
        scales: point.scales(),
        evaluation: &point.evaluation,
        directions: &likelihood.directions(point),
        response: &likelihood.problem.response,
        residuals: &point.residuals,
        x: &likelihood.covariates.matrix,
        least_squares: &likelihood.covariates.least_squares,
    };
    let information = Information::new(likelihood.engine, &fitted, judged)?;
    Some((work(&information, &fitted), information.accuracy))
}

impl Estimate {
    /// Climbs from zero, or stays at `fixed` values of (alpha, beta).
    pub fn new(problem: &Problem, engine: &LogDet, choice: Choice, fixed: Option<&[f64]>) -> Option<Self> {
        let covariates = problem.covariates(&choice);
        let likelihood = Likelihood::new(problem, &covariates, engine, &choice);
        let (point, status) = match fixed {
            Some(values) => (likelihood.at(values.to_vec())?, Status::Converged),
            None => maximise(&likelihood, vec![0.0; likelihood.dimension()], Goal::Estimate)
                .map(|maximum| (maximum.point, maximum.status))?,
        };
        let (covariance, accuracy) = if status == Status::Converged {
            let all = Vec::from_iter(0..=likelihood.dimension());
            with_information(&likelihood, &point, &all, |information, fitted| {
                information.covariance(fitted, true)
            })
        } else {
            // There is nothing to estimate, unless it was a truncated log-determinant that let the fit run away.
            with_information(&likelihood, &point, &[], |_, _| None)
                .filter(|(_, accuracy)| accuracy.log_det < 0.1)
        }
        .unwrap_or((None, Accuracy::UNKNOWN));
        let inference = covariance.map(|covariance| infer(&likelihood, &point, &covariance));
        let Covariates { matrix, least_squares, .. } = &covariates;
        let mut values = least_squares.regress(matrix, &point.filtered(&problem.response)).coefficients;
        values.extend(&point.coefficients);
        values.push(point.variance());
        Some(Self {
            choice,
            status,
            log_lik: point.log_lik,
            values,
            residuals: point.residuals,
            inference,
            accuracy,
        })
    }
}

fn infer(likelihood: &Likelihood<'_>, point: &Point, covariance: &Mat<f64>) -> Inference {
    let (p, n) = (likelihood.covariates.matrix.ncols(), point.residuals.len());
    let column = |k| likelihood.attributes.col_as_slice(k);
    let sides =
        [(0..likelihood.inward, &point.gamma), (likelihood.inward..likelihood.dimension(), &point.lambda)];
    let [gamma, lambda] = sides.map(|(side, curve)| {
        let (mut variances, mut mixed) = (vec![0.0; n], vec![0.0; n]);
        for k in side.clone() {
            mixed.fill(0.0);
            side.clone().for_each(|l| add_scaled(&mut mixed, covariance[(p + k, p + l)], column(l)));
            variances.iter_mut().zip(&mixed).zip(column(k)).for_each(|((sum, a), b)| *sum += a * b);
        }
        let errors =
            variances.iter().zip(&curve.slope).map(|(variance, slope)| slope * variance.max(0.0).sqrt());
        Index { values: curve.value.clone(), std_errors: errors.collect() }
    });
    Inference {
        std_errors: (0..covariance.ncols()).map(|k| covariance[(k, k)].sqrt()).collect(),
        gamma,
        lambda,
    }
}
