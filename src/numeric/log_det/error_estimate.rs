//! Carrying the probes' scatter, and the score that the walks miss, through the inverse information.

use faer::Mat;

use super::accuracy::Accuracy;
use super::lanes::{LANES, Lanes};
use super::probes::PROBES;
use super::route::Route;
use super::traces::Sample;
use crate::numeric::describe::{mean, std_dev};
use crate::numeric::least_squares::LeastSquares;

/// Factorises an information matrix that may be singular, as it is where an estimate runs away.
pub fn with_ridge(matrix: &Mat<f64>) -> Option<LeastSquares> {
    let mut matrix = matrix.clone();
    for k in 0..matrix.ncols() {
        matrix[(k, k)] *= 1.0 + 1e-9;
    }
    LeastSquares::from_gram(matrix.as_ref()).ok()
}

/// The numerical error of the `judged` parameters. `fisher` has those of B, and then the variance.
pub fn estimate_error(route: &Route, fisher: &Mat<f64>, samples: &[Sample], judged: &[usize]) -> Accuracy {
    let covariance = invert(fisher);
    let missed_log = each_probe(samples, |sample| sample.missed_log);
    let mut accuracy = Accuracy { log_det: likely_error(route, &missed_log), ..Accuracy::default() };

    for &parameter in judged {
        let shifts = each_probe(samples, |sample| shift_of_estimate(sample, &covariance, parameter));
        accuracy.estimates = accuracy.estimates.max(likely_error(route, &shifts));
        accuracy.noise = accuracy.noise.max(std_dev(&shifts));

        let changes = each_probe(samples, |sample| change_of_std_error(sample, &covariance, parameter));
        let scatter = 3.5 * std_dev(&changes) / (changes.len() as f64).sqrt();
        accuracy.std_errors = accuracy.std_errors.max(scatter);
    }
    accuracy
}

/// Where the information is singular, each parameter is judged as if the others were known.
fn invert(fisher: &Mat<f64>) -> Mat<f64> {
    if let Some(factor) = with_ridge(fisher) {
        return factor.inverse();
    }

    let size = fisher.ncols();
    Mat::from_fn(size, size, |k, l| f64::from(k == l) / fisher[(k, k)].max(f64::MIN_POSITIVE))
}

fn each_probe(samples: &[Sample], value: impl Fn(&Sample) -> Lanes) -> Vec<f64> {
    samples.iter().flat_map(|sample| value(sample).0.into_iter().skip(LANES - PROBES)).collect()
}

/// From each probe's estimate of what the walks miss. If the route corrects for that, only noise is left.
fn likely_error(route: &Route, missed: &[f64]) -> f64 {
    match *route {
        Route::Walks { blocks, .. } if blocks > 0 => {
            2.5 * std_dev(missed) / ((blocks * PROBES) as f64).sqrt()
        }
        _ => mean(missed).abs() + 2.5 * std_dev(missed) / (missed.len() as f64).sqrt(),
    }
}

/// How far the missed score would move an estimate, in standard errors.
fn shift_of_estimate(sample: &Sample, covariance: &Mat<f64>, parameter: usize) -> Lanes {
    let column = covariance.col_as_slice(parameter);
    let std_error = column[parameter].sqrt();

    let mut shift = Lanes::default();
    for (&missed, entry) in sample.missed.iter().zip(column) {
        shift += missed * (entry / std_error);
    }
    shift
}

/// The relative change in a standard error that the probes' part of the information makes.
fn change_of_std_error(sample: &Sample, covariance: &Mat<f64>, parameter: usize) -> Lanes {
    let count = covariance.ncols() - 1;
    let column = covariance.col_as_slice(parameter);
    let variance = column[parameter];

    let mut change = Lanes::default();
    for traces in [&sample.grams, &sample.squares] {
        for (at, &trace) in traces.iter().enumerate() {
            change += trace * (column[at / count] * column[at % count] / (2.0 * variance));
        }
    }
    change
}
