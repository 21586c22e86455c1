//! Score tests that gamma, lambda or both are the same at every node (Theorem 3).

use std::sync::Arc;

use faer::{Mat, Side};

use super::derivatives::gradient;
use super::likelihood::{Likelihood, Point};
use super::moments;
use super::newton::{Goal, Maximum, Status, maximise};
use crate::error::Result;
use crate::models::ioni::problem::{Choice, Problem};
use crate::models::ioni::settings::{Constant, Variances};
use crate::numeric::dense::restricted;
use crate::numeric::describe::dot;
use crate::numeric::distributions::{chi_square_p, weighted_chi_square_p};
use crate::numeric::log_det::{Accuracy, LogDet, with_ridge};

pub struct Test {
    pub statistic: f64,
    pub degrees: usize,
    pub p_value: f64,
    /// How the search under the null hypothesis ended.
    pub null_status: Status,
    pub null_residuals: Vec<f64>,
    pub accuracy: Accuracy,
}

/// That some of a model's coefficients are zero.
pub struct Hypothesis<'a> {
    problem: &'a Problem,
    choice: &'a Choice,
    /// Positions among the model's attributes. The variance comes after them, and is free.
    tested: Vec<usize>,
    free: Vec<usize>,
}

/// Under the null hypothesis, the statistic is a sum of chi-squares on one degree with these weights.
struct ScoreStatistic {
    value: f64,
    weights: Vec<f64>,
}

impl<'a> Hypothesis<'a> {
    /// `None` if the model has no attribute that could make that index vary.
    pub fn new(problem: &'a Problem, choice: &'a Choice, constant: Constant) -> Option<Self> {
        let intercept = problem.attributes.intercept();
        let is_tested = |&attribute: &usize| match constant {
            Constant::Both => attribute != intercept,
            Constant::Inward => attribute < intercept,
            Constant::Outward => attribute > intercept,
        };

        let positions = 0..=choice.attributes.len();
        let (tested, free): (Vec<usize>, Vec<usize>) =
            positions.partition(|&at| choice.attributes.get(at).is_some_and(is_tested));
        (!tested.is_empty()).then_some(Self { problem, choice, tested, free })
    }

    /// `None` if the information under the hypothesis is singular.
    pub fn test(&self, variances: Variances, engine: &mut Arc<LogDet>) -> Result<Option<Test>> {
        let covariates = self.problem.covariates(self.choice);
        if variances == Variances::Unequal {
            return Ok(self.test_by_moments(&Likelihood::new(
                self.problem,
                &covariates,
                engine,
                self.choice,
            )));
        }

        LogDet::until_accurate(engine, |engine| {
            let likelihood = Likelihood::new(self.problem, &covariates, engine, self.choice);
            self.test_by_score(&likelihood).unwrap_or((None, Accuracy::UNKNOWN))
        })
    }

    /// The maximum under the hypothesis, as a point of the whole model.
    fn fit_null(&self, likelihood: &Likelihood<'_>) -> Option<(Point, Status)> {
        let null_model =
            self.choice.keeping(|k| self.tested.iter().all(|&at| self.choice.attributes[at] != k));
        let null = Likelihood::new(self.problem, likelihood.covariates, likelihood.engine, &null_model);
        let Maximum { point, status, .. } = maximise(&null, vec![0.0; null.dimension()], Goal::Coefficients)?;

        let mut coefficients = vec![0.0; likelihood.dimension()];
        for (&at, &value) in self.free.iter().zip(&point.coefficients) {
            coefficients[at] = value;
        }
        Some((likelihood.widen(point, coefficients), status))
    }

    fn test_by_moments(&self, likelihood: &Likelihood<'_>) -> Option<Test> {
        let free = &self.free[..self.free.len() - 1];
        let leaves_constant =
            free.iter().all(|&at| self.choice.attributes[at] == self.problem.attributes.intercept());

        let (moments, statistic, null_status) = if leaves_constant {
            let moments = moments::under_constant_influence(likelihood, &self.tested)?;
            let statistic = moments.statistic(&Vec::from_iter(1..=self.tested.len()), &[0])?;
            (moments, statistic, Status::Converged)
        } else {
            let (point, status) = self.fit_null(likelihood)?;
            let moments = moments::under_varying_influence(likelihood, point, free)?;
            let statistic = moments.statistic(&self.tested, free)?;
            (moments, statistic, status)
        };

        Some(Test {
            statistic,
            degrees: self.tested.len(),
            p_value: chi_square_p(statistic, self.tested.len() as f64),
            null_status,
            null_residuals: moments.residuals,
            accuracy: Accuracy::default(),
        })
    }

    /// `None` if the engine cannot give the information; no `Test` if that is singular.
    fn test_by_score(&self, likelihood: &Likelihood<'_>) -> Option<(Option<Test>, Accuracy)> {
        let dimension = likelihood.dimension();
        let (point, null_status) = self.fit_null(likelihood)?;

        // The variance is concentrated out, so its score is zero.
        let mut score = gradient(likelihood, &point);
        score.push(0.0);

        let (statistic, accuracy) =
            likelihood.with_information(&point, &self.tested, |information, fitted| {
                let first = likelihood.covariates.matrix.ncols();
                let excess = information.excess(fitted);
                let score_variance =
                    &information.fisher + excess.submatrix(first, first, dimension + 1, dimension + 1);
                self.efficient_score(&score, &information.fisher, &score_variance)
            })?;

        let test = statistic.map(|ScoreStatistic { value, weights }| Test {
            statistic: value,
            degrees: self.tested.len(),
            p_value: weighted_chi_square_p(value, &weights),
            null_status,
            null_residuals: point.residuals,
            accuracy,
        });
        Some((test, accuracy))
    }

    /// From the tested scores less their regression on the free ones. That gives the usual statistic at
    /// an interior null fit, and stays finite at a boundary.
    fn efficient_score(
        &self,
        score: &[f64],
        fisher: &Mat<f64>,
        score_variance: &Mat<f64>,
    ) -> Option<ScoreStatistic> {
        let nuisance = with_ridge(&restricted(fisher.as_ref(), &self.free))?;
        let mut contrasts = Mat::<f64>::zeros(self.tested.len(), score.len());
        for (row, &k) in self.tested.iter().enumerate() {
            let with_free: Vec<f64> = self.free.iter().map(|&l| fisher[(k, l)]).collect();
            contrasts[(row, k)] = 1.0;
            for (&l, slope) in self.free.iter().zip(nuisance.solve(&with_free)) {
                contrasts[(row, l)] = -slope;
            }
        }

        // Whitened, the contrasts have the identity as their information.
        let efficient_information = with_ridge(&(&contrasts * fisher * contrasts.transpose()))?;
        for l in 0..score.len() {
            efficient_information.forward(contrasts.col_as_slice_mut(l));
        }

        let contrast =
            |row: usize| score.iter().enumerate().map(|(l, score)| contrasts[(row, l)] * score).sum();
        let whitened: Vec<f64> = (0..self.tested.len()).map(contrast).collect();
        let whitened_variance = &contrasts * score_variance * contrasts.transpose();
        let weights = whitened_variance.self_adjoint_eigenvalues(Side::Lower).ok()?;
        Some(ScoreStatistic { value: dot(&whitened, &whitened), weights })
    }
}
