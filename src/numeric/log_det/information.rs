//! The score and information of y = B y + X eta + e, with an estimate of their numerical error.
//!
//! X is projected out of each G_k X eta, so that eta drops out of the information and a large mean
//! costs no accuracy. What is left are the parameters of B and then the variance.

use faer::Mat;

use super::lanes::{LANES, Lanes};
use super::traces::{Directions, PROBES, Sample, Tracer, random_probes, unit_probes};
use super::{Accuracy, Evaluation, LogDet, Route, Scales};
use crate::numeric::describe::{dot, mean, std_dev};
use crate::numeric::least_squares::LeastSquares;

/// Random probes are added until the standard errors are this good, or the blocks this many.
const STD_ERROR_AIM: f64 = 0.015;
const MOST_BLOCKS: usize = 64;
/// Exact traces are taken from the start if they cost fewer steps than the first, and in place of
/// failed probes if fewer than the second.
const UNIT_PROBE_WORK: [f64; 2] = [1e7, 5e9];

/// A fitted regression of (I - B) y on X.
pub struct Fitted<'a> {
    pub scales: Scales<'a>,
    pub evaluation: &'a Evaluation,
    pub directions: &'a Directions,
    pub response: &'a [f64],
    pub residuals: &'a [f64],
    pub x: &'a Mat<f64>,
    pub least_squares: &'a LeastSquares,
}

pub struct Information {
    pub variance: f64,
    /// Fisher's information under normal errors.
    pub fisher: Mat<f64>,
    /// tr(G_k G_l).
    pub squares: Mat<f64>,
    pub accuracy: Accuracy,
    /// G_k X eta = X `shifts` + `lags`.
    shifts: Mat<f64>,
    lags: Mat<f64>,
    diagonals: Mat<f64>,
}

impl Information {
    /// Only the `judged` parameters must be accurate. `None` if (I - B)^-1 is out of reach here.
    pub fn new(engine: &LogDet, fitted: &Fitted<'_>, judged: &[usize]) -> Option<Self> {
        let (n, d) = (fitted.response.len(), fitted.directions.count());
        let tracer = Tracer::new(engine, fitted.scales, fitted.evaluation, fitted.directions);
        let unit_work = match &engine.route {
            Route::Exact(plan) => n.div_ceil(PROBES) as f64 * ((d + 1) * (plan.stored() + 8 * n)) as f64,
            Route::Walks(..) => f64::INFINITY,
        };
        let start_exact = unit_work <= UNIT_PROBE_WORK[0];
        let mut probes = if start_exact { unit_probes(n, 0) } else { random_probes(n, 0) };
        probes.iter_mut().zip(fitted.residuals).for_each(|(probe, &e)| probe.0[0] = e);
        let mut lags = Mat::zeros(n, d);
        let mut samples = vec![tracer.sample(&probes, Some((fitted.response, &mut lags)))?];
        drop(probes);

        let (diagonals, squares) = tracer.diagonals(fitted.scales);
        let mut information =
            Self::without_probes(fitted, lags, diagonals, squares, &tracer.first_order_grams());
        if !start_exact {
            loop {
                let weight = 1.0 / (samples.len() * PROBES) as f64;
                let accuracy = judge(engine, &information.with(&samples, weight).0, &samples, judged);
                let worth_more = accuracy.std_errors > STD_ERROR_AIM;
                if worth_more && samples.len() < MOST_BLOCKS {
                    samples.push(tracer.sample(&random_probes(n, samples.len()), None)?);
                } else if worth_more && unit_work <= UNIT_PROBE_WORK[1] {
                    samples.clear();
                    break;
                } else {
                    (information.fisher, information.squares) = information.with(&samples, weight);
                    return Some(Self { accuracy, ..information });
                }
            }
        }
        for block in samples.len()..n.div_ceil(PROBES) {
            samples.push(tracer.sample(&unit_probes(n, block), None)?);
        }
        (information.fisher, information.squares) = information.with(&samples, 1.0);
        Some(information)
    }

    fn without_probes(
        fitted: &Fitted<'_>,
        mut lags: Mat<f64>,
        diagonals: Mat<f64>,
        squares: Option<Mat<f64>>,
        grams: &Mat<f64>,
    ) -> Self {
        let (n, d) = lags.shape();
        let variance = dot(fitted.residuals, fitted.residuals) / n as f64;
        let mut shifts = Mat::zeros(fitted.x.ncols(), d);
        for k in 0..d {
            let regression = fitted.least_squares.regress(fitted.x, lags.col_as_slice(k));
            shifts.col_as_slice_mut(k).copy_from_slice(&regression.coefficients);
            lags.col_as_slice_mut(k).copy_from_slice(&regression.residuals);
        }
        let (squares, signal) = (squares.unwrap_or_else(|| Mat::zeros(d, d)), lags.transpose() * &lags);
        let traces: Vec<f64> = (0..d).map(|k| diagonals.col(k).sum()).collect();
        let fisher = Mat::from_fn(d + 1, d + 1, |k, l| match (k < d, l < d) {
            (true, true) => signal[(k, l)] / variance + grams[(k, l)] + squares[(k, l)],
            (false, false) => n as f64 / (2.0 * variance * variance),
            _ => traces[k.min(l)] / variance,
        });
        Self { variance, fisher, squares, accuracy: Accuracy::default(), shifts, lags, diagonals }
    }

    /// `fisher` and `squares` with each probe's findings added at the given weight.
    fn with(&self, samples: &[Sample], weight: f64) -> (Mat<f64>, Mat<f64>) {
        let (mut fisher, mut squares, d) = (self.fisher.clone(), self.squares.clone(), self.squares.ncols());
        let total = |lanes: &Lanes| weight * lanes.0[1..].iter().sum::<f64>();
        for sample in samples {
            for (at, gram) in sample.grams.iter().enumerate() {
                let square = sample.squares.get(at).map_or(0.0, total);
                fisher[(at / d, at % d)] += total(gram) + square;
                squares[(at / d, at % d)] += square;
            }
        }
        (fisher, squares)
    }

    /// The covariance of (eta, the parameters of B, the variance): the inverse information, or
    /// with `robust` the sandwich. `None` if the information is singular.
    pub fn covariance(&self, fitted: &Fitted<'_>, robust: bool) -> Option<Mat<f64>> {
        let (p, d) = self.shifts.shape();
        let inverse = LeastSquares::from_gram(self.fisher.as_ref()).ok()?.inverse();
        let mut covariance = Mat::zeros(p + d + 1, p + d + 1);
        covariance.submatrix_mut(0, 0, p, p).copy_from(fitted.least_squares.inverse() * self.variance);
        covariance.submatrix_mut(p, p, d + 1, d + 1).copy_from(&inverse);
        if robust {
            covariance = &covariance + &covariance * self.excess(fitted) * &covariance;
        }
        let mut back = Mat::<f64>::identity(p + d + 1, p + d + 1);
        back.submatrix_mut(0, p, p, d).copy_from(-&self.shifts);
        Some(&back * covariance * back.transpose())
    }

    /// What skewness and kurtosis add to the variance of the score, with eta first (Lee, 2004).
    pub fn excess(&self, fitted: &Fitted<'_>) -> Mat<f64> {
        let ((n, d), p, variance) = (self.lags.shape(), self.shifts.nrows(), self.variance);
        let moment = |power| fitted.residuals.iter().map(|e| e.powi(power)).sum::<f64>() / n as f64;
        let (skew, kurtosis) = (moment(3), moment(4) - 3.0 * variance * variance);
        // Each score is (a' e + e' Q e) / variance less its mean; these are the diagonals of Q.
        let mut quadratic = Mat::full(n, d + 1, 0.5 / variance);
        quadratic.subcols_mut(0, d).copy_from(&self.diagonals);
        let mut half = Mat::<f64>::zeros(p + d + 1, p + d + 1);
        half.submatrix_mut(0, p, p, d + 1).copy_from(fitted.x.transpose() * &quadratic * skew);
        half.submatrix_mut(p, p, d, d + 1).copy_from(self.lags.transpose() * &quadratic * skew);
        let mut corner = half.submatrix_mut(p, p, d + 1, d + 1);
        corner += quadratic.transpose() * &quadratic * (kurtosis / 2.0);
        (&half + half.transpose()) * variance.powi(-2)
    }
}

/// Factorises an information matrix that may be singular, as it is where an estimate runs away.
pub fn with_ridge(matrix: &Mat<f64>) -> Option<LeastSquares> {
    let mut matrix = matrix.clone();
    (0..matrix.ncols()).for_each(|k| matrix[(k, k)] *= 1.0 + 1e-9);
    LeastSquares::from_gram(matrix.as_ref()).ok()
}

/// Carries the probes' scatter, and the score that the walks miss, through the inverse information.
fn judge(engine: &LogDet, fisher: &Mat<f64>, samples: &[Sample], judged: &[usize]) -> Accuracy {
    let d = fisher.ncols() - 1;
    // Where the information is singular, each parameter is judged as if the others were known.
    let alone =
        || Mat::from_fn(d + 1, d + 1, |k, l| f64::from(k == l) / fisher[(k, k)].max(f64::MIN_POSITIVE));
    let inverse = with_ridge(fisher).map_or_else(alone, |factor| factor.inverse());
    let probes = |value: &dyn Fn(&Sample) -> Lanes| -> Vec<f64> {
        samples.iter().flat_map(|sample| value(sample).0.into_iter().skip(LANES - PROBES)).collect()
    };
    let reach = |values: &[f64]| match engine.route {
        Route::Walks(_, blocks) if blocks > 0 => 2.5 * std_dev(values) / ((blocks * PROBES) as f64).sqrt(),
        _ => mean(values).abs() + 2.5 * std_dev(values) / (values.len() as f64).sqrt(),
    };
    let mut accuracy =
        Accuracy { log_det: reach(&probes(&|sample| sample.missed_log)), ..Accuracy::default() };
    for &j in judged {
        let (column, variance) = (inverse.col_as_slice(j), inverse[(j, j)]);
        let moves = probes(&|sample| {
            (0..d).fold(Lanes::default(), |sum, k| sum + sample.missed[k] * (column[k] / variance.sqrt()))
        });
        let stretches = probes(&|sample| {
            let entries = sample.grams.iter().enumerate().chain(sample.squares.iter().enumerate());
            entries.fold(Lanes::default(), |sum, (at, &entry)| {
                sum + entry * (column[at / d] * column[at % d] / (2.0 * variance))
            })
        });
        accuracy.estimates = accuracy.estimates.max(reach(&moves));
        accuracy.noise = accuracy.noise.max(std_dev(&moves));
        let scatter = 3.5 * std_dev(&stretches) / (stretches.len() as f64).sqrt();
        accuracy.std_errors = accuracy.std_errors.max(scatter);
    }
    accuracy
}
