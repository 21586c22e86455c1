//! One model's estimates, with the sandwich covariance of Theorem 1.

use std::ops::Range;

use faer::Mat;

use super::likelihood::{Likelihood, Point};
use super::newton::{Goal, Status, maximise};
use crate::models::ioni::link::Curve;
use crate::models::ioni::problem::{Choice, Problem};
use crate::numeric::describe::{add_scaled, centred_squares, dot};
use crate::numeric::likelihood::aic;
use crate::numeric::log_det::{Accuracy, LogDet};

pub struct Estimate {
    pub choice: Choice,
    pub status: Status,
    /// eta, alpha, beta and the variance.
    pub values: Vec<f64>,
    pub log_lik: f64,
    pub aic: f64,
    pub bic: f64,
    pub r_squared: f64,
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

impl Estimate {
    /// Searches from zero, or stays at `fixed` values of (alpha, beta).
    pub fn new(problem: &Problem, engine: &LogDet, choice: Choice, fixed: Option<&[f64]>) -> Option<Self> {
        let covariates = problem.covariates(&choice);
        let likelihood = Likelihood::new(problem, &covariates, engine, &choice);
        let (point, status) = match fixed {
            Some(values) => (likelihood.at(values.to_vec())?, Status::Converged),
            None => {
                let maximum = maximise(&likelihood, vec![0.0; likelihood.dimension()], Goal::Coefficients)?;
                (maximum.point, maximum.status)
            }
        };

        let (covariance, accuracy) =
            covariance(&likelihood, &point, status).unwrap_or((None, Accuracy::UNKNOWN));
        let inference = covariance.map(|covariance| Inference::new(&likelihood, &point, &covariance));

        let filtered = point.lags.filter(&problem.response, &point.gamma);
        let mut values = covariates.least_squares.regress(&covariates.matrix, &filtered).coefficients;
        values.extend(&point.coefficients);
        values.push(point.variance());

        Some(Self {
            status,
            values,
            log_lik: point.log_lik,
            aic: aic(choice.parameters() as f64, point.log_lik),
            bic: problem.bic(&choice, point.log_lik),
            r_squared: 1.0 - dot(&point.residuals, &point.residuals) / centred_squares(&problem.response),
            inference,
            accuracy,
            choice,
        })
    }

    /// The attributes that weigh at least half as much in their index as the heaviest does. In a fit
    /// that ran away, they are the cause.
    pub fn dominant_attributes(&self, problem: &Problem) -> Vec<usize> {
        let attributes = &self.choice.attributes;
        let coefficients = &self.values[self.choice.covariates.len()..];
        let size = |(&k, value): (&usize, &f64)| value.abs() * problem.attributes.moments[(k, k)].sqrt();
        let sizes: Vec<f64> = attributes.iter().zip(coefficients).map(size).collect();

        let largest = sizes.iter().copied().fold(0.0, f64::max);
        let dominant = attributes.iter().zip(sizes).filter(|&(_, size)| size > 0.0 && size >= largest / 2.0);
        dominant.map(|(&k, _)| k).collect()
    }
}

/// `None` if the engine cannot be trusted here; no matrix if there is no regular maximum.
fn covariance(
    likelihood: &Likelihood<'_>,
    point: &Point,
    status: Status,
) -> Option<(Option<Mat<f64>>, Accuracy)> {
    if status == Status::Converged {
        let all: Vec<usize> = (0..=likelihood.dimension()).collect();
        return likelihood
            .with_information(point, &all, |information, fitted| information.covariance(fitted, true));
    }

    // There is nothing to estimate, unless it was a truncated log-determinant that let the fit run away.
    let ((), accuracy) = likelihood.with_information(point, &[], |_, _| ())?;
    (accuracy.log_det < 0.1).then_some((None, accuracy))
}

impl Inference {
    fn new(likelihood: &Likelihood<'_>, point: &Point, covariance: &Mat<f64>) -> Self {
        Self {
            std_errors: (0..covariance.ncols()).map(|k| covariance[(k, k)].sqrt()).collect(),
            gamma: Index::new(likelihood, likelihood.alphas(), &point.gamma, covariance),
            lambda: Index::new(likelihood, likelihood.betas(), &point.lambda, covariance),
        }
    }
}

impl Index {
    /// By the delta method: F' times the root of z' Var(alpha) z.
    fn new(likelihood: &Likelihood<'_>, side: Range<usize>, curve: &Curve, covariance: &Mat<f64>) -> Self {
        let nodes = curve.value.len();
        let first = likelihood.covariates.matrix.ncols();

        let mut variances = vec![0.0; nodes];
        let mut covariances = vec![0.0; nodes];
        for k in side.clone() {
            // Of each node's argument with coefficient k.
            covariances.fill(0.0);
            for l in side.clone() {
                add_scaled(&mut covariances, covariance[(first + k, first + l)], likelihood.attribute(l));
            }
            for ((sum, covariance), attribute) in
                variances.iter_mut().zip(&covariances).zip(likelihood.attribute(k))
            {
                *sum += covariance * attribute;
            }
        }

        let std_error = |(variance, slope): (&f64, &f64)| slope * variance.max(0.0).sqrt();
        Self {
            values: curve.value.clone(),
            std_errors: variances.iter().zip(&curve.slope).map(std_error).collect(),
        }
    }
}
