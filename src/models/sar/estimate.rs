//! Maximising the concentrated likelihood in rho.

use faer::Mat;

use super::impacts::Multipliers;
use super::weights::Weights;
use crate::error::{Error, Result};
use crate::formula::Design;
use crate::models::checks::require_noise;
use crate::numeric::describe::dot;
use crate::numeric::least_squares::{LeastSquares, Regression};
use crate::numeric::log_det::{Accuracy, Directions, Evaluation, Fitted, Information, LogDet, Scales};
use crate::text::count;

/// An estimate this close to an end of its range, relative to that end, is on it.
const ON_BOUND: f64 = 1e-6;
/// The most multiplications in a factorisation that is repeated only to report rho's range.
const RANGE_WORK: f64 = 2e7;

pub struct Problem<'a> {
    pub weights: &'a Weights,
    pub response: Vec<f64>,
    pub design: Design,
    pub least_squares: LeastSquares,
    /// The regressions of y and of W y on X.
    pub plain: Regression,
    lag: Regression,
    /// The sum of squares is `floor + curvature * (rho - centre)^2`.
    floor: f64,
    curvature: f64,
    centre: f64,
    /// tr(W W).
    pub reciprocity: f64,
}

pub struct Estimate {
    pub engine: std::sync::Arc<LogDet>,
    pub rho: f64,
    pub regression: Regression,
    pub log_det: f64,
    pub range: [f64; 2],
    /// Absent when rho is on a bound, or its information is singular.
    pub inference: Option<Inference>,
    pub accuracy: Accuracy,
}

pub struct Inference {
    /// Of the coefficients, rho and the variance.
    pub covariance: Mat<f64>,
    pub multipliers: Multipliers,
}

/// rho W as the engine takes it. The engine works in the log of rho, so zero is nudged.
pub struct Uniform {
    pub rho: f64,
    rows: Vec<f64>,
    columns: Vec<f64>,
}

impl Uniform {
    pub fn new(rho: f64, nodes: usize) -> Self {
        let rho = if rho.abs() < 1e-40 { 1e-40 } else { rho };
        Self { rho, rows: vec![rho; nodes], columns: vec![1.0; nodes] }
    }

    pub fn scales(&self) -> Scales<'_> {
        Scales { rows: &self.rows, columns: &self.columns }
    }

    /// tr G, for G = W (I - rho W)^-1.
    pub fn trace(&self, at: &Evaluation) -> f64 {
        at.loops.iter().sum::<f64>() / self.rho
    }
}

fn is_on_bound(rho: f64, range: [f64; 2]) -> bool {
    range.iter().any(|end| rho / end > 1.0 - ON_BOUND)
}

impl<'a> Problem<'a> {
    pub fn new(weights: &'a Weights, response: Vec<f64>, design: Design) -> Result<Self> {
        let (n, p) = design.matrix.shape();
        if n <= p {
            return Err(Error::unfit(format!(
                "{} cannot fit {} and rho",
                count(n, "node"),
                count(p, "coefficient")
            ))
            .about("formula"));
        }
        let (matrix, least_squares) = (weights.engine.weights(), design.least_squares()?);
        let plain = least_squares.regress(&design.matrix, &response);
        let lag = least_squares.regress(&design.matrix, &matrix.multiply(&response));
        let curvature = dot(&lag.residuals, &lag.residuals);
        let centre = if curvature > 0.0 { dot(&lag.residuals, &plain.residuals) / curvature } else { 0.0 };
        let floor =
            plain.residuals.iter().zip(&lag.residuals).map(|(e, lag)| (e - centre * lag).powi(2)).sum();
        let reciprocity = matrix.with_opposites().map(|(.., weight, opposite)| weight * opposite).sum();
        let problem = Self {
            weights,
            response,
            design,
            least_squares,
            plain,
            lag,
            floor,
            curvature,
            centre,
            reciprocity,
        };
        problem.require_noise(centre.clamp(-weights.stable_below, weights.stable_below))?;
        Ok(problem)
    }

    fn squares(&self, rho: f64) -> f64 {
        self.floor + self.curvature * (rho - self.centre).powi(2)
    }

    fn require_noise(&self, rho: f64) -> Result<()> {
        require_noise(self.squares(rho), &self.response)
    }

    pub fn estimate(&self) -> Result<Estimate> {
        self.estimate_with(self.weights.engine.clone())
    }

    pub fn estimate_with(&self, mut engine: std::sync::Arc<LogDet>) -> Result<Estimate> {
        let (rho, log_det, range, inference, accuracy) = LogDet::until_accurate(&mut engine, |engine| {
            let mut range = [-self.weights.stable_below, self.weights.stable_below];
            let (mut rho, mut at) = self.maximise(engine, range);
            if is_on_bound(rho.rho, range) {
                range = self.weights.valid_range(engine, f64::INFINITY);
                if !is_on_bound(rho.rho, range) {
                    (rho, at) = self.maximise(engine, range);
                }
            }
            let inside = at.as_ref().filter(|_| !is_on_bound(rho.rho, range));
            let (inference, accuracy) =
                inside.and_then(|at| self.infer(engine, &rho, at)).unwrap_or((None, Accuracy::UNKNOWN));
            ((rho.rho, at.map_or(f64::NAN, |at| at.log_det), range, inference, accuracy), accuracy)
        });
        self.require_noise(rho)?;
        Ok(Estimate { engine, rho, regression: self.regression(rho), log_det, range, inference, accuracy })
    }

    /// The range to report: the fit itself looks past the stable one only when it must.
    pub fn widest_range(&self, estimate: &Estimate) -> [f64; 2] {
        let [low, high] = self.weights.valid_range(&estimate.engine, RANGE_WORK);
        [low.min(estimate.range[0]), high.max(estimate.range[1])]
    }

    fn regression(&self, rho: f64) -> Regression {
        let less = |plain: &[f64], lag: &[f64]| plain.iter().zip(lag).map(|(y, lag)| y - rho * lag).collect();
        Regression {
            coefficients: less(&self.plain.coefficients, &self.lag.coefficients),
            residuals: less(&self.plain.residuals, &self.lag.residuals),
        }
    }

    /// Finds the root of the score inside a shrinking bracket. Only tr G is dear, so each step solves
    /// the score exactly with tr G / rho replaced by the line through its last two values.
    fn maximise(&self, engine: &LogDet, range: [f64; 2]) -> (Uniform, Option<Evaluation>) {
        let n = self.response.len();
        let pull = |rho: f64| n as f64 * self.curvature * (self.centre - rho) / self.squares(rho);
        // Without cycles the range is endless, the determinant 1, and least squares the answer.
        let end = |end: f64| if end.is_finite() { end } else { end.signum() * 2.0 * self.centre.abs() };
        let [mut low, mut high] = if self.centre > 0.0 { [0.0, end(range[1])] } else { [end(range[0]), 0.0] };
        let (mut last, mut ratio, mut slope) = (0.0, self.reciprocity, 0.0);
        let mut best = (Uniform::new(0.0, n), None);
        for step in 0..100 {
            let mut rho = root(low, high, |rho| pull(rho) - rho * (ratio + slope * (rho - last)));
            let scale = (n as f64 * self.curvature / self.squares(rho) + ratio.abs()).sqrt().recip();
            let tolerance = (1e-7 * scale).min(0.01 * ON_BOUND * range[1]);
            if best.1.is_some() && ((rho - last).abs() < tolerance || high - low < tolerance) {
                break;
            }
            if rho - low < 1e-9 * (high - low) || high - rho < 1e-9 * (high - low) {
                rho += 0.1 * ((low + high) / 2.0 - rho);
            } else if step > 12 && step % 2 == 0 {
                rho = (low + high) / 2.0;
            }
            let trial = Uniform::new(rho, n);
            // A factorisation is large: free the last before making the next.
            best.1 = None;
            let Some(at) = engine.evaluate(trial.scales()) else {
                *(if rho > 0.0 { &mut high } else { &mut low }) = rho;
                continue;
            };
            let trace = trial.trace(&at);
            *(if pull(rho) > trace { &mut low } else { &mut high }) = rho;
            slope = if rho == last { 0.0 } else { (trace / trial.rho - ratio) / (rho - last) };
            (last, ratio) = (rho, trace / trial.rho);
            best = (trial, Some(at));
        }
        best
    }

    fn infer(
        &self,
        engine: &LogDet,
        rho: &Uniform,
        at: &Evaluation,
    ) -> Option<(Option<Inference>, Accuracy)> {
        let fitted = Fitted {
            scales: rho.scales(),
            evaluation: at,
            directions: &Directions::new(self.response.len(), 1, 1, |_, _| 1.0 / rho.rho),
            response: &self.response,
            residuals: &self.regression(rho.rho).residuals,
            x: &self.design.matrix,
            least_squares: &self.least_squares,
        };
        let information = Information::new(engine, &fitted, &[0, 1])?;
        let multipliers = Multipliers::new(engine, rho, at, information.squares[(0, 0)])?;
        let inference =
            information.covariance(&fitted, false).map(|covariance| Inference { covariance, multipliers });
        Some((inference, information.accuracy))
    }
}

/// Where `score` falls through zero, or the end that it points to.
fn root(mut low: f64, mut high: f64, score: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        *(if score(middle) > 0.0 { &mut low } else { &mut high }) = middle;
    }
    (low + high) / 2.0
}
