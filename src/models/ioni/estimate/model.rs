//! One model's estimates, with the sandwich covariance of Theorem 1.

use std::ops::Range;

use faer::Mat;

use super::likelihood::{Likelihood, Point};
use super::newton::{self, Goal, Status};
use super::{bfgs, checks};
use crate::models::degree_checks::DegreeChecks;
use crate::models::ioni::link::Curve;
use crate::models::ioni::problem::{Choice, Problem};
use crate::models::ioni::settings::{Ioni, Search};
use crate::numeric::describe::{add_scaled, centred_squares, dot};
use crate::numeric::likelihood::aic;
use crate::numeric::log_det::{Accuracy, LogDet};

pub struct Estimate {
    pub choice: Choice,
    pub status: Status,
    /// eta, alpha, beta and the variance.
    pub values: Vec<f64>,
    pub log_lik: f64,
    /// The log-likelihood less the prior's penalty.
    pub objective: f64,
    pub aic: f64,
    pub bic: f64,
    pub r_squared: f64,
    /// Absent unless the fit converged and its information is regular.
    pub inference: Option<Inference>,
    pub checks: DegreeChecks,
    pub accuracy: Accuracy,
}

/// Where a search starts and ends. By default it goes from zero to the maximum.
#[derive(Default)]
pub struct SearchPlan<'a> {
    /// Values to take without any search.
    fixed: Option<&'a [f64]>,
    start: Option<&'a [f64]>,
    cap: Option<usize>,
    search: Search,
}

pub struct Inference {
    /// In the order of `Estimate::values`.
    pub covariance: Mat<f64>,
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
    /// `None` if the likelihood is not defined where the search starts.
    pub fn new(problem: &Problem, engine: &LogDet, choice: Choice, plan: &SearchPlan<'_>) -> Option<Self> {
        let covariates = problem.covariates(&choice);
        let likelihood = Likelihood::penalised(problem, &covariates, engine, &choice);
        let (point, status) = plan.run(&likelihood)?;

        let Informed { covariance, checks, accuracy } = Informed::new(&likelihood, &point, status);
        let inference = covariance.map(|covariance| Inference::new(&likelihood, &point, covariance));

        let filtered = point.lags.filter(&problem.response, &point.gamma);
        let mut values = covariates.least_squares.regress(&covariates.matrix, &filtered).coefficients;
        values.extend(&point.coefficients);
        values.push(point.variance());

        Some(Self {
            status,
            values,
            log_lik: point.log_lik,
            objective: point.objective,
            aic: aic(choice.parameters() as f64, point.log_lik),
            bic: problem.bic(&choice, point.log_lik),
            r_squared: 1.0 - dot(&point.residuals, &point.residuals) / centred_squares(&problem.response),
            inference,
            checks,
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

impl<'a> SearchPlan<'a> {
    pub fn of(settings: &'a Ioni) -> Self {
        Self {
            fixed: settings.fixed.as_deref(),
            start: settings.start.as_deref(),
            cap: settings.max_steps,
            search: settings.search,
        }
    }

    pub fn starting_at(start: &'a [f64]) -> Self {
        Self { start: Some(start), ..Self::default() }
    }

    fn run(&self, likelihood: &Likelihood<'_>) -> Option<(Point, Status)> {
        if let Some(values) = self.fixed {
            return Some((likelihood.at(values.to_vec())?, Status::Capped));
        }

        let start = self.start.map_or_else(|| vec![0.0; likelihood.dimension()], <[f64]>::to_vec);
        let maximum = match self.search {
            Search::Newton => newton::maximise_within(likelihood, start, Goal::Coefficients, self.cap)?,
            Search::Bfgs => bfgs::maximise_within(likelihood, start, self.cap)?,
        };
        Some((maximum.point, maximum.status))
    }
}

/// What the information gives at the end of a search.
struct Informed {
    /// Absent if there is no regular maximum.
    covariance: Option<Mat<f64>>,
    checks: DegreeChecks,
    accuracy: Accuracy,
}

impl Informed {
    fn new(likelihood: &Likelihood<'_>, point: &Point, status: Status) -> Self {
        let has_estimates = matches!(status, Status::Converged | Status::Capped);
        let judged: Vec<usize> =
            if has_estimates { (0..=likelihood.dimension()).collect() } else { Vec::new() };

        let found = likelihood.with_information(point, &judged, |information, fitted| {
            let covariance = if has_estimates { information.covariance(fitted, true) } else { None };
            // Short of the maximum, the residuals say nothing of the model.
            let checks = match status {
                Status::Capped => DegreeChecks::default(),
                _ => checks::of_maximum(likelihood, &point.residuals, information),
            };
            (covariance, checks)
        });
        let Some(((covariance, checks), accuracy)) = found else {
            let checks = checks::of_residuals(likelihood.problem, likelihood.covariates, &point.residuals);
            return Self { covariance: None, checks, accuracy: Accuracy::UNKNOWN };
        };

        // A failed search is final, unless it may have been a truncated log-determinant that let it run away.
        let is_trusted = has_estimates || accuracy.log_det < 0.1;
        Self { covariance, checks, accuracy: if is_trusted { accuracy } else { Accuracy::UNKNOWN } }
    }
}

impl Inference {
    fn new(likelihood: &Likelihood<'_>, point: &Point, covariance: Mat<f64>) -> Self {
        Self {
            std_errors: (0..covariance.ncols()).map(|k| covariance[(k, k)].sqrt()).collect(),
            gamma: Index::new(likelihood, likelihood.alphas(), &point.gamma, &covariance),
            lambda: Index::new(likelihood, likelihood.betas(), &point.lambda, &covariance),
            covariance,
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
