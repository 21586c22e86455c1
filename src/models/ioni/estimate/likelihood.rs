//! The log-likelihood, with eta and the variance concentrated out.

use std::ops::Range;

use faer::Mat;

use crate::models::ioni::link::{Curve, Link};
use crate::models::ioni::problem::{Choice, Covariates, Problem};
use crate::numeric::dense::{restricted, take_columns};
use crate::numeric::describe::{add_scaled, dot};
use crate::numeric::likelihood::residual_log_lik;
use crate::numeric::log_det::lanes::{LANES, Lanes};
use crate::numeric::log_det::{Accuracy, Directions, Evaluation, Fitted, Information, LogDet, Scales};

pub struct Likelihood<'a> {
    pub problem: &'a Problem,
    pub covariates: &'a Covariates,
    pub engine: &'a LogDet,
    link: Link,
    /// The chosen columns of Z, `inward` of them, and then of V.
    pub attributes: Mat<f64>,
    pub inward: usize,
    moments: Mat<f64>,
    /// The precision of a normal prior around zero.
    pub prior: Option<Mat<f64>>,
}

/// The model at some (alpha, beta).
pub struct Point {
    pub coefficients: Vec<f64>,
    pub gamma: Curve,
    pub lambda: Curve,
    pub log_lik: f64,
    /// What the search maximises: the log-likelihood, less the prior's penalty if there is one.
    pub objective: f64,
    pub residuals: Vec<f64>,
    pub evaluation: Evaluation,
    pub lags: Lags,
}

/// W (lambda y), then its derivative by each beta, stored eight columns at a time.
pub struct Lags(Vec<Vec<Lanes>>);

impl Lags {
    /// W (lambda y).
    pub fn of_response(&self) -> impl Iterator<Item = f64> {
        self.column(0)
    }

    pub fn by_beta(&self, beta: usize) -> impl Iterator<Item = f64> {
        self.column(beta + 1)
    }

    fn column(&self, column: usize) -> impl Iterator<Item = f64> {
        self.0[column / LANES].iter().map(move |lanes| lanes.0[column % LANES])
    }

    /// (I - B) y.
    pub fn filter(&self, response: &[f64], gamma: &Curve) -> Vec<f64> {
        let influences = gamma.value.iter().zip(self.of_response());
        response.iter().zip(influences).map(|(y, (gamma, lag))| y - gamma * lag).collect()
    }
}

impl Point {
    pub fn scales(&self) -> Scales<'_> {
        Scales { rows: &self.gamma.value, columns: &self.lambda.value }
    }

    pub fn variance(&self) -> f64 {
        dot(&self.residuals, &self.residuals) / self.residuals.len() as f64
    }
}

/// Entry by entry.
pub fn times(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a * b).collect()
}

impl<'a> Likelihood<'a> {
    pub fn new(
        problem: &'a Problem,
        covariates: &'a Covariates,
        engine: &'a LogDet,
        choice: &Choice,
    ) -> Self {
        let all = &problem.attributes;
        let chosen = &choice.attributes;
        Self {
            problem,
            covariates,
            engine,
            link: choice.link,
            attributes: take_columns(&all.matrix, chosen),
            inward: chosen.partition_point(|&k| k < all.inward),
            moments: restricted(all.moments.as_ref(), chosen),
            prior: None,
        }
    }

    /// With the problem's prior, if it has one.
    pub fn penalised(
        problem: &'a Problem,
        covariates: &'a Covariates,
        engine: &'a LogDet,
        choice: &Choice,
    ) -> Self {
        Self { prior: problem.prior_precision(choice), ..Self::new(problem, covariates, engine, choice) }
    }

    /// With another log-determinant.
    pub fn by<'b>(&'b self, engine: &'b LogDet) -> Likelihood<'b> {
        Likelihood {
            engine,
            attributes: self.attributes.clone(),
            moments: self.moments.clone(),
            prior: self.prior.clone(),
            ..*self
        }
    }

    /// The gradient of the prior's penalty.
    pub fn pull_of_prior(&self, coefficients: &[f64]) -> Option<Vec<f64>> {
        let precision = self.prior.as_ref()?;
        Some((0..coefficients.len()).map(|k| dot(precision.col_as_slice(k), coefficients)).collect())
    }

    pub fn dimension(&self) -> usize {
        self.attributes.ncols()
    }

    /// The positions of alpha among the coefficients.
    pub fn alphas(&self) -> Range<usize> {
        0..self.inward
    }

    pub fn betas(&self) -> Range<usize> {
        self.inward..self.dimension()
    }

    pub fn attribute(&self, k: usize) -> &[f64] {
        self.attributes.col_as_slice(k)
    }

    /// The root mean square of Z alpha and V beta: a length that the attributes' units cannot change.
    pub fn length(&self, coefficients: &[f64]) -> f64 {
        let part = |k: usize| coefficients[k] * dot(self.moments.col_as_slice(k), coefficients);
        let mean_square: f64 = (0..coefficients.len()).map(part).sum();
        mean_square.max(0.0).sqrt()
    }

    /// The root mean square of one attribute.
    pub fn size_of(&self, k: usize) -> f64 {
        self.moments[(k, k)].sqrt()
    }

    /// `None` where I - B is singular or the fit is perfect.
    pub fn at(&self, coefficients: Vec<f64>) -> Option<Point> {
        let gamma = self.index(&coefficients, self.alphas());
        let lambda = self.index(&coefficients, self.betas());
        let evaluation = self.engine.evaluate(Scales { rows: &gamma.value, columns: &lambda.value })?;

        let lags = self.lags(&lambda);
        let mut residuals = lags.filter(&self.problem.response, &gamma);
        for k in 0..self.covariates.basis.ncols() {
            let direction = self.covariates.basis.col_as_slice(k);
            let along = dot(direction, &residuals);
            add_scaled(&mut residuals, -along, direction);
        }

        let log_lik = evaluation.log_det + residual_log_lik(&residuals);
        let penalty = self.pull_of_prior(&coefficients).map_or(0.0, |pull| dot(&pull, &coefficients) / 2.0);
        let objective = log_lik - penalty;
        log_lik.is_finite().then_some(Point {
            coefficients,
            gamma,
            lambda,
            log_lik,
            objective,
            residuals,
            evaluation,
            lags,
        })
    }

    /// A smaller model's `point` as one of this model, where its further `coefficients` are zero. Neither
    /// may have a prior.
    pub fn widen(&self, point: Point, coefficients: Vec<f64>) -> Point {
        Point { coefficients, lags: self.lags(&point.lambda), ..point }
    }

    fn index(&self, coefficients: &[f64], side: Range<usize>) -> Curve {
        let mut arguments = vec![0.0; self.problem.nodes()];
        for k in side {
            add_scaled(&mut arguments, coefficients[k], self.attribute(k));
        }
        self.link.at(arguments)
    }

    fn lags(&self, lambda: &Curve) -> Lags {
        // Each column to be lagged is the product of two vectors.
        let response = self.problem.response.as_slice();
        let sloped_response = times(&lambda.slope, response);
        let mut factors = vec![(lambda.value.as_slice(), response)];
        factors.extend(self.betas().map(|k| (sloped_response.as_slice(), self.attribute(k))));

        let weights = self.engine.rows(self.engine.weights());
        let mut block = vec![Lanes::default(); response.len()];
        let mut lags = Vec::new();
        for columns in factors.chunks(LANES) {
            for (lane, &(first, second)) in (0..LANES).zip(columns) {
                for ((lanes, first), second) in block.iter_mut().zip(first).zip(second) {
                    lanes.0[lane] = first * second;
                }
            }
            lags.push(weights.multiply(&block));
        }
        Lags(lags)
    }

    /// Runs `work` on the information at a point. `None` if the engine cannot give it.
    pub fn with_information<T>(
        &self,
        point: &Point,
        judged: &[usize],
        work: impl FnOnce(&Information, &Fitted<'_>) -> T,
    ) -> Option<(T, Accuracy)> {
        let fitted = Fitted {
            scales: point.scales(),
            evaluation: &point.evaluation,
            directions: &self.directions(point),
            response: &self.problem.response,
            residuals: &point.residuals,
            x: &self.covariates.matrix,
            least_squares: &self.covariates.least_squares,
            prior: self.prior.as_ref(),
        };
        let information = Information::new(self.engine, &fitted, judged)?;
        Some((work(&information, &fitted), information.accuracy))
    }

    fn directions(&self, point: &Point) -> Directions {
        let of_gamma = point.gamma.log_slopes();
        let of_lambda = point.lambda.log_slopes();

        Directions::new(self.problem.nodes(), self.inward, self.dimension(), |node, k| {
            let log_slopes = if k < self.inward { &of_gamma } else { &of_lambda };
            log_slopes[node] * self.attributes[(node, k)]
        })
    }
}
