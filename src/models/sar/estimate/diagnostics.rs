//! Is there dependence in the least-squares residuals, and of which kind? Moran's I (Cliff and Ord,
//! 1972) and the score tests of Anselin, Bera, Florax and Yoon (1996).

use faer::Mat;

use crate::models::sar::problem::{Problem, less};
use crate::models::sar::settings::Dependence;
use crate::numeric::describe::dot;
use crate::numeric::distributions::{chi_square_p, two_sided_p};
use crate::system::parallel::map_each;

pub struct Diagnostics {
    pub moran_i: f64,
    /// Its statistic is a standard normal deviate.
    pub moran: Test,
    pub lag: Test,
    pub error: Test,
    /// Absent if W X beta lies in the span of X, where a lag and an error process cannot be told apart.
    pub robust: Option<RobustTests>,
}

/// The tests of each kind of dependence that allow for the other, and the test of both.
pub struct RobustTests {
    pub lag: Test,
    pub error: Test,
    pub joint: Test,
}

#[derive(Clone, Copy)]
pub struct Test {
    pub statistic: f64,
    pub p_value: f64,
}

impl Test {
    pub fn chi_square(statistic: f64, degrees: f64) -> Self {
        Self { statistic, p_value: chi_square_p(statistic, degrees) }
    }
}

/// What the score tests point to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    NoDependence,
    Points(Dependence),
    /// There is dependence, but the tests cannot tell of which kind.
    Undecided,
}

impl Diagnostics {
    /// At 5%. Once either plain test rejects, the robust ones decide.
    pub fn reading(&self) -> Reading {
        let rejects = |test: Test| test.p_value < 0.05;
        if !rejects(self.lag) && !rejects(self.error) {
            return Reading::NoDependence;
        }

        let Some(robust) = &self.robust else { return Reading::Undecided };
        match (rejects(robust.lag), rejects(robust.error)) {
            (true, true) => Reading::Points(Dependence::Both),
            (true, false) => Reading::Points(Dependence::Lag),
            (false, true) => Reading::Points(Dependence::Error),
            (false, false) => Reading::Undecided,
        }
    }

    pub fn new(problem: &Problem) -> Self {
        let weights = problem.weights.matrix();
        let (_, _, entries) = weights.parts();
        let residuals = &problem.regressions.of_response.residuals;
        let nodes = problem.nodes() as f64;

        let squares = dot(residuals, residuals);
        let variance = squares / nodes;
        let autocorrelation = dot(residuals, &weights.multiply(residuals)) / squares;
        let error_score = nodes * autocorrelation;
        let error_information = problem.weights.information_at_zero();

        // A lag of the response differs from a lag of the errors by the lag of the fitted values.
        let fitted = less(&problem.response, 1.0, residuals);
        let mean_lag = problem.unexplained(&weights.multiply(&fitted));
        let mean_score = dot(residuals, &mean_lag) / variance;
        let mean_information = dot(&mean_lag, &mean_lag) / variance;
        let lag_score = error_score + mean_score;
        let lag_information = mean_information + error_information;

        let error = Test::chi_square(error_score * error_score / error_information, 1.0);
        let lag = Test::chi_square(lag_score * lag_score / lag_information, 1.0);
        let robust = (mean_information > 1e-10 * error_information).then(|| {
            let robust_lag = mean_score * mean_score / mean_information;
            let partial_score = error_score - error_information / lag_information * lag_score;
            let partial_information = error_information * mean_information / lag_information;
            RobustTests {
                lag: Test::chi_square(robust_lag, 1.0),
                error: Test::chi_square(partial_score.powi(2) / partial_information, 1.0),
                joint: Test::chi_square(robust_lag + error.statistic, 2.0),
            }
        });

        let z = moran_z(problem, error_information, autocorrelation);
        Self {
            moran_i: nodes / entries.iter().sum::<f64>() * autocorrelation,
            moran: Test { statistic: z, p_value: two_sided_p(z, f64::INFINITY) },
            lag,
            error,
            robust,
        }
    }
}

/// Standardises e' W e / e' e by its exact mean and variance under independent normal errors.
/// `traces` is tr(W' W + W W).
fn moran_z(problem: &Problem, traces: f64, autocorrelation: f64) -> f64 {
    let x = &problem.design.matrix;
    let (nodes, width) = x.shape();
    let degrees = (nodes - width) as f64;

    // U X, for U = (W + W') / 2.
    let mut lagged = Mat::<f64>::zeros(nodes, width);
    map_each(lagged.col_iter_mut().enumerate(), |(k, target)| {
        let column = x.col_as_slice(k);
        let target = target.try_as_col_major_mut().expect("a matrix is stored by columns").as_slice_mut();
        problem.weights.matrix().entries().for_each(|(i, j, weight)| {
            target[i] += 0.5 * weight * column[j];
            target[j] += 0.5 * weight * column[i];
        });
    });

    // tr(M U) and tr(M U M U), where M projects out X.
    let inverse = problem.least_squares.inverse();
    let projected = &inverse * (x.transpose() * &lagged);
    let projected_square = &inverse * (lagged.transpose() * &lagged);
    let first_trace = -trace(&projected);
    let second_trace = traces / 2.0 - 2.0 * trace(&projected_square) + trace(&(&projected * &projected));

    let mean = first_trace / degrees;
    let variance = 2.0 * (second_trace - first_trace * first_trace / degrees) / (degrees * (degrees + 2.0));
    (autocorrelation - mean) / variance.sqrt()
}

fn trace(matrix: &Mat<f64>) -> f64 {
    matrix.diagonal().column_vector().sum()
}
