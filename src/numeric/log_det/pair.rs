//! The traces in the information of a model with two multiples of one W, such as a lag of the response
//! and a lag of the errors.

use faer::Mat;

use super::engine::{Evaluation, LogDet};
use super::information::{MOST_BLOCKS, STD_ERROR_AIM, exact_work};
use super::lanes::Lanes;
use super::probes::{PROBES, random_probes, unit_probes};
use crate::numeric::describe::{dot, std_dev};
use crate::numeric::sparse::Sparse;

/// The traces are exact if that costs fewer steps than this.
const MOST_EXACT_WORK: f64 = 1e8;

/// B = rho W, and its evaluation.
pub struct Multiple<'a> {
    pub b: Sparse,
    pub at: &'a Evaluation,
}

pub struct PairTraces {
    /// tr(G_k' G_l) + tr(G_k G_l), for G_k = W (I - B_k)^-1.
    pub traces: Mat<f64>,
    /// The estimated relative error that they give a standard error.
    pub error: f64,
}

/// `reciprocity` is tr(W W). `covariance` gives that of the two parameters, were the traces as given; it
/// decides how many probes are enough. `None` if it gives none, or an inverse is out of reach.
pub fn pair_traces(
    engine: &LogDet,
    pair: &[Multiple<'_>; 2],
    reciprocity: f64,
    covariance: impl Fn(&Mat<f64>) -> Option<Mat<f64>>,
) -> Option<PairTraces> {
    let nodes = engine.weights().size();
    let (_, _, weights) = engine.weights().parts();
    let first_order = dot(weights, weights) + reciprocity;
    let total = |samples: &[Mat<f64>], weight: f64| {
        Mat::from_fn(2, 2, |k, l| {
            first_order + weight * samples.iter().map(|sample| sample[(k, l)]).sum::<f64>()
        })
    };

    let mut samples = Vec::new();
    if exact_work(&engine.route, nodes, 4) <= MOST_EXACT_WORK {
        for block in 0..nodes.div_ceil(PROBES) {
            samples.extend(higher_orders(engine, pair, &unit_probes(nodes, block))?);
        }
        return Some(PairTraces { traces: total(&samples, 1.0), error: 0.0 });
    }

    let mut blocks = 0;
    loop {
        samples.extend(higher_orders(engine, pair, &random_probes(nodes, blocks))?);
        blocks += 1;

        let traces = total(&samples, 1.0 / samples.len() as f64);
        let error = covariance(&traces).map(|covariance| relative_error(&samples, &covariance));
        if error.is_some_and(|error| error <= STD_ERROR_AIM) || blocks == MOST_BLOCKS {
            return Some(PairTraces { traces, error: error? });
        }
    }
}

/// Each probe's estimate of the traces, less its estimate of their first term, which is known.
fn higher_orders(engine: &LogDet, pair: &[Multiple<'_>; 2], z: &[Lanes]) -> Option<Vec<Mat<f64>>> {
    let weights = engine.rows(engine.weights());
    let times_g = |k: usize, x: &[Lanes]| Some(weights.multiply(&engine.solve(&pair[k].b, pair[k].at, x)?));

    let lagged = weights.multiply(z);
    let first_order = inner(&lagged, &lagged) + inner(z, &weights.multiply(&lagged));
    let images = [times_g(0, z)?, times_g(1, z)?];

    // The two matrices commute, so the result is symmetric.
    let entry = |k: usize, l: usize| {
        Some(inner(&images[k], &images[l]) + inner(z, &times_g(k, &images[l])?) - first_order)
    };
    let entries = [entry(0, 0)?, entry(0, 1)?, entry(1, 1)?];
    Some((1..=PROBES).map(|lane| Mat::from_fn(2, 2, |k, l| entries[k + l].0[lane])).collect())
}

fn inner(a: &[Lanes], b: &[Lanes]) -> Lanes {
    a.iter().zip(b).fold(Lanes::default(), |sum, (&a, &b)| sum + a * b)
}

/// 3.5 Monte Carlo errors of the worse standard error, relative to it.
fn relative_error(samples: &[Mat<f64>], covariance: &Mat<f64>) -> f64 {
    let of_parameter = |k: usize| {
        let change =
            |sample: &Mat<f64>| (covariance * sample * covariance)[(k, k)] / (2.0 * covariance[(k, k)]);
        let changes: Vec<f64> = samples.iter().map(change).collect();
        3.5 * std_dev(&changes) / (changes.len() as f64).sqrt()
    };
    of_parameter(0).max(of_parameter(1))
}
