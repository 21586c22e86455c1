//! Is there dependence in the least-squares residuals, and of which kind? Moran's I (Cliff and Ord,
//! 1972) and the score tests of Anselin, Bera, Florax and Yoon (1996).

use faer::Mat;

use super::estimate::Problem;
use crate::models::Fit;
use crate::numeric::describe::dot;
use crate::numeric::distributions::{chi_square_p, two_sided_p};

pub fn add(problem: &Problem<'_>, fit: &mut Fit) {
    let (weights, e) = (problem.weights.engine.weights(), &problem.plain.residuals);
    let entries = weights.parts().2;
    // tr(W' W + W W), and e' W e / e' e.
    let (traces, ratio) =
        (dot(entries, entries) + problem.reciprocity, dot(e, &weights.multiply(e)) / dot(e, e));
    let z = moran_z(problem, traces, ratio);
    fit.set_stat("moran_i", e.len() as f64 / entries.iter().sum::<f64>() * ratio);
    fit.set_stat("moran_z", z);
    fit.set_stat("moran_p", two_sided_p(z, f64::INFINITY));

    let variance = dot(e, e) / e.len() as f64;
    let fitted: Vec<f64> = problem.response.iter().zip(e).map(|(y, e)| y - e).collect();
    let lagged = weights.multiply(&fitted);
    let unexplained = problem.least_squares.regress(&problem.design.matrix, &lagged).residuals;
    let signal = dot(&unexplained, &unexplained) / variance;
    let (error, apart) = (e.len() as f64 * ratio, dot(e, &unexplained) / variance);
    let (lag, information) = (error + apart, signal + traces);
    let mut tests = vec![("lag", lag * lag / information, 1.0), ("error", error * error / traces, 1.0)];
    // If W X beta lies in the span of X, a lag and an error process cannot be told apart.
    if signal > 1e-10 * traces {
        let robust_error = (error - traces / information * lag).powi(2) / (traces * signal / information);
        tests.push(("robust_lag", apart * apart / signal, 1.0));
        tests.push(("robust_error", robust_error, 1.0));
        tests.push(("joint", apart * apart / signal + error * error / traces, 2.0));
    }
    for (name, statistic, degrees) in tests {
        fit.set_stat(format!("score_{name}"), statistic);
        fit.set_stat(format!("score_{name}_p"), chi_square_p(statistic, degrees));
    }
}

/// Standardises e' W e / e' e by its exact mean and variance under independent normal errors.
fn moran_z(problem: &Problem<'_>, traces: f64, ratio: f64) -> f64 {
    let (x, inverse) = (&problem.design.matrix, problem.least_squares.inverse());
    let (n, p) = x.shape();
    // U X, for U = (W + W') / 2.
    let mut lagged = Mat::<f64>::zeros(n, p);
    for k in 0..p {
        let (column, target) = (x.col_as_slice(k), lagged.col_as_slice_mut(k));
        problem.weights.engine.weights().entries().for_each(|(i, j, weight)| {
            target[i] += 0.5 * weight * column[j];
            target[j] += 0.5 * weight * column[i];
        });
    }
    let trace = |matrix: &Mat<f64>| matrix.diagonal().column_vector().sum();
    let (projected, free) = (&inverse * (x.transpose() * &lagged), (n - p) as f64);
    let first = -trace(&projected);
    let second = traces / 2.0 - 2.0 * trace(&(&inverse * (lagged.transpose() * &lagged)))
        + trace(&(&projected * &projected));
    let variance = 2.0 * (second - first * first / free) / (free * (free + 2.0));
    (ratio - first / free) / variance.sqrt()
}
