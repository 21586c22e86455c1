//! The information of y = B y + X eta + e, with an estimate of its numerical error.
//!
//! X is projected out of each G_k X eta, so that eta drops out of the information and a large mean
//! costs no accuracy. What is left are the parameters of B and then the variance.

use faer::Mat;

use super::accuracy::Accuracy;
use super::engine::{Evaluation, LogDet};
use super::error_estimate::{estimate_error, with_ridge};
use super::lanes::Lanes;
use super::probes::{PROBES, random_probes, unit_probes};
use super::route::Route;
use super::scales::{Directions, Scales};
use super::traces::{KnownTraces, MeanLags, Sample, Tracer};
use crate::numeric::describe::dot;
use crate::numeric::least_squares::LeastSquares;

/// Random probes are added until the standard errors are this good, or the blocks this many.
pub(super) const STD_ERROR_AIM: f64 = 0.015;
pub(super) const MOST_BLOCKS: usize = 64;
/// Exact traces are taken from the start if they cost fewer steps than this.
const CHEAP_EXACT_WORK: f64 = 1e7;
/// They take the place of random probes that miss the aim if they cost fewer than this.
const MOST_EXACT_WORK: f64 = 5e9;

/// A fitted regression of (I - B) y on X.
pub struct Fitted<'a> {
    pub scales: Scales<'a>,
    pub evaluation: &'a Evaluation,
    pub directions: &'a Directions,
    pub response: &'a [f64],
    pub residuals: &'a [f64],
    pub x: &'a Mat<f64>,
    pub least_squares: &'a LeastSquares,
    /// The precision of a normal prior on the parameters of B, which adds to their information.
    pub prior: Option<&'a Mat<f64>>,
}

pub struct Information {
    pub variance: f64,
    /// Fisher's information under normal errors.
    pub fisher: Mat<f64>,
    /// tr(G_k G_l).
    pub squares: Mat<f64>,
    pub accuracy: Accuracy,
    /// G_k X eta = X `shifts` + `lags`.
    pub shifts: Mat<f64>,
    pub lags: Mat<f64>,
    /// diag(G_k), as columns.
    diagonals: Mat<f64>,
}

/// The two matrices of an `Information` that probes add to.
struct Probed {
    fisher: Mat<f64>,
    squares: Mat<f64>,
}

impl Information {
    /// Only the `judged` parameters must be accurate. `None` if (I - B)^-1 is out of reach here.
    pub fn new(engine: &LogDet, fitted: &Fitted<'_>, judged: &[usize]) -> Option<Self> {
        let nodes = fitted.response.len();
        let tracer = Tracer::new(engine, fitted.scales, fitted.evaluation, fitted.directions);
        let exact_work = exact_work(&engine.route, nodes, fitted.directions.count());
        let starts_exact = exact_work <= CHEAP_EXACT_WORK;

        let probes = if starts_exact { unit_probes(nodes, 0) } else { random_probes(nodes, 0) };
        let (first_sample, mean_lags) = sample_with_residuals(&tracer, fitted, probes)?;
        let known = Self::without_probes(fitted, mean_lags, tracer.known_traces());
        let mut samples = vec![first_sample];

        if !starts_exact {
            let (probed, accuracy) = known.probe_until_accurate(engine, &tracer, &mut samples, judged)?;
            let turns_exact = accuracy.std_errors > STD_ERROR_AIM && exact_work <= MOST_EXACT_WORK;
            if !turns_exact {
                return Some(Self { fisher: probed.fisher, squares: probed.squares, accuracy, ..known });
            }
            samples.clear();
        }

        for block in samples.len()..nodes.div_ceil(PROBES) {
            samples.push(tracer.sample(&unit_probes(nodes, block), None)?);
        }
        let Probed { fisher, squares } = known.with_samples(&samples, 1.0);
        Some(Self { fisher, squares, ..known })
    }

    fn without_probes(fitted: &Fitted<'_>, mut lags: Mat<f64>, known: KnownTraces) -> Self {
        let (nodes, count) = lags.shape();
        let variance = dot(fitted.residuals, fitted.residuals) / nodes as f64;

        let mut shifts = Mat::zeros(fitted.x.ncols(), count);
        for k in 0..count {
            let regression = fitted.least_squares.regress(fitted.x, lags.col_as_slice(k));
            shifts.col_as_slice_mut(k).copy_from_slice(&regression.coefficients);
            lags.col_as_slice_mut(k).copy_from_slice(&regression.residuals);
        }

        let KnownTraces { diagonals, squares, first_order_grams } = known;
        let squares = squares.unwrap_or_else(|| Mat::zeros(count, count));
        let signal = lags.transpose() * &lags;
        let traces: Vec<f64> = (0..count).map(|k| diagonals.col(k).sum()).collect();
        let mut fisher = Mat::from_fn(count + 1, count + 1, |k, l| match (k < count, l < count) {
            (true, true) => signal[(k, l)] / variance + first_order_grams[(k, l)] + squares[(k, l)],
            (false, false) => nodes as f64 / (2.0 * variance * variance),
            _ => traces[k.min(l)] / variance,
        });
        if let Some(precision) = fitted.prior {
            let mut of_influence = fisher.submatrix_mut(0, 0, count, count);
            of_influence += precision;
        }

        Self { variance, fisher, squares, accuracy: Accuracy::default(), shifts, lags, diagonals }
    }

    /// Adds blocks of random probes to `samples` until they are accurate enough or too many.
    fn probe_until_accurate(
        &self,
        engine: &LogDet,
        tracer: &Tracer<'_>,
        samples: &mut Vec<Sample>,
        judged: &[usize],
    ) -> Option<(Probed, Accuracy)> {
        loop {
            let probed = self.with_samples(samples, 1.0 / (samples.len() * PROBES) as f64);
            let accuracy = estimate_error(&engine.route, &probed.fisher, samples, judged);
            let needs_more = accuracy.std_errors > STD_ERROR_AIM && samples.len() < MOST_BLOCKS;
            if !needs_more {
                return Some((probed, accuracy));
            }

            let probes = random_probes(self.lags.nrows(), samples.len());
            samples.push(tracer.sample(&probes, None)?);
        }
    }

    /// With each probe's findings added at the given weight.
    fn with_samples(&self, samples: &[Sample], weight: f64) -> Probed {
        let count = self.squares.ncols();
        let total = |lanes: &Lanes| weight * lanes.0[1..].iter().sum::<f64>();

        let mut fisher = self.fisher.clone();
        let mut squares = self.squares.clone();
        for sample in samples {
            for (at, gram) in sample.grams.iter().enumerate() {
                let entry = (at / count, at % count);
                let square = sample.squares.get(at).map_or(0.0, total);
                fisher[entry] += total(gram) + square;
                squares[entry] += square;
            }
        }
        Probed { fisher, squares }
    }

    /// The block of the inverse information for the parameters of B. It may be nearly singular.
    pub fn inverse_for_influence(&self) -> Option<Mat<f64>> {
        let count = self.squares.ncols();
        let inverse = with_ridge(&self.fisher)?.inverse();
        Some(inverse.submatrix(0, 0, count, count).to_owned())
    }

    /// The covariance of (eta, the parameters of B, the variance): the inverse information, or
    /// with `robust` the sandwich. `None` if the information is singular.
    pub fn covariance(&self, fitted: &Fitted<'_>, robust: bool) -> Option<Mat<f64>> {
        let (covariates, count) = self.shifts.shape();
        let size = covariates + count + 1;

        // With X projected out, the information has two blocks.
        let of_eta = fitted.least_squares.inverse() * self.variance;
        let of_the_rest = LeastSquares::from_gram(self.fisher.as_ref()).ok()?.inverse();
        let mut covariance = Mat::zeros(size, size);
        covariance.submatrix_mut(0, 0, covariates, covariates).copy_from(of_eta);
        covariance.submatrix_mut(covariates, covariates, count + 1, count + 1).copy_from(&of_the_rest);
        if robust {
            covariance = &covariance + &covariance * self.excess(fitted) * &covariance;
        }

        let mut undo_projection = Mat::<f64>::identity(size, size);
        undo_projection.submatrix_mut(0, covariates, covariates, count).copy_from(-&self.shifts);
        Some(&undo_projection * covariance * undo_projection.transpose())
    }

    /// What skewness and kurtosis add to the variance of the score, with eta first (Lee, 2004).
    pub fn excess(&self, fitted: &Fitted<'_>) -> Mat<f64> {
        let nodes = self.lags.nrows();
        let (covariates, count) = self.shifts.shape();
        let size = covariates + count + 1;

        let moment = |power| fitted.residuals.iter().map(|e| e.powi(power)).sum::<f64>() / nodes as f64;
        let third_cumulant = moment(3);
        let fourth_cumulant = moment(4) - 3.0 * self.variance * self.variance;

        // Each score is (a' e + e' Q e) / variance less its mean; these are the diagonals of Q.
        let mut quadratic = Mat::full(nodes, count + 1, 0.5 / self.variance);
        quadratic.subcols_mut(0, count).copy_from(&self.diagonals);

        let mut half = Mat::<f64>::zeros(size, size);
        let skew_of_eta = fitted.x.transpose() * &quadratic * third_cumulant;
        half.submatrix_mut(0, covariates, covariates, count + 1).copy_from(skew_of_eta);
        let skew_of_b = self.lags.transpose() * &quadratic * third_cumulant;
        half.submatrix_mut(covariates, covariates, count, count + 1).copy_from(skew_of_b);
        let mut corner = half.submatrix_mut(covariates, covariates, count + 1, count + 1);
        corner += quadratic.transpose() * &quadratic * (fourth_cumulant / 2.0);

        (&half + half.transpose()) * self.variance.powi(-2)
    }
}

/// The steps that exact traces take: a solve for each parameter, and one more, with every unit probe.
pub(super) fn exact_work(route: &Route, nodes: usize, parameters: usize) -> f64 {
    let Route::Exact(plan) = route else { return f64::INFINITY };
    let per_block = (parameters + 1) * (plan.stored() + 8 * nodes);
    nodes.div_ceil(PROBES) as f64 * per_block as f64
}

/// The first block's sample, and the columns G_k X eta that its spare lane gives.
fn sample_with_residuals(
    tracer: &Tracer<'_>,
    fitted: &Fitted<'_>,
    mut probes: Vec<Lanes>,
) -> Option<(Sample, Mat<f64>)> {
    for (probe, &residual) in probes.iter_mut().zip(fitted.residuals) {
        probe.0[0] = residual;
    }

    let mut columns = Mat::new();
    let mean_lags = MeanLags { response: fitted.response, columns: &mut columns };
    let sample = tracer.sample(&probes, Some(mean_lags))?;
    Some((sample, columns))
}
