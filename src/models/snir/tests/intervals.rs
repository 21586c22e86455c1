//! Estimates and their errors, for a given selection.

use faer::Mat;

use super::{fit, sample, stars};
use crate::models::Sample;
use crate::models::snir::settings::Snir;
use crate::numeric::describe::mean;
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::likelihood::residual_log_lik;
use crate::numeric::random::normals;
use crate::testing::{assert_close, scored_fit, stream, term};

/// 1 for each interval of the true nodes that holds the truth, and 0 for each that does not.
fn covered(sample: &Sample, std_errors: &str) -> Vec<f64> {
    let model = format!("selection: {{column: influential}}, std_errors: {std_errors}");
    let terms = scored_fit::<Snir>(&model, sample).terms;
    terms.iter().map(|term| f64::from((term.conf_low..term.conf_high).contains(&term.truth))).collect()
}

#[test]
fn intervals_cover_and_robust_ones_allow_for_unequal_variances() {
    let mut classical = Vec::new();
    let mut robust_when_unequal = Vec::new();
    let mut classical_when_unequal = Vec::new();
    for seed in 0..150 {
        let process = "influential: 3, rho: 0.5, mean: 5, choose: in_degree";
        let mut sample = sample("kind: erdos_renyi, nodes: 400, probability: 0.1", process, seed);
        classical.extend(covered(&sample, "classical"));

        // Followers of the influential nodes get far more noise than the rest.
        let data = &mut sample.data;
        let marks = data.table.numbers("influential").unwrap();
        let follows = data.network().unwrap().multiply(marks);
        let noise = normals(&mut stream(1000 + seed), 400);
        let y = data.table.numbers("y").unwrap();
        let noisy: Vec<f64> =
            (0..400).map(|i| y[i] + 4.0 * follows[i] * noise[i] * (1.0 - marks[i])).collect();
        data.table.set("y", noisy);

        robust_when_unequal.extend(covered(&sample, "robust"));
        classical_when_unequal.extend(covered(&sample, "classical"));
    }
    assert_close(mean(&classical), 0.95, 0.03);
    assert_close(mean(&robust_when_unequal), 0.95, 0.03);
    assert!(mean(&classical_when_unequal) < 0.85);
}

#[test]
fn a_robust_interval_for_one_node_is_the_t_interval_of_its_followers() {
    let fit = fit("selection: {nodes: [1]}, std_errors: robust", &stars());
    // t.test(c(1, 3, 5, 7) / 4) in R.
    assert_close(term(&fit, "rho[1]").std_error, 0.322_748_6, 1e-7);
    assert_close(term(&fit, "rho[1]").conf_high, 2.027_130_1, 1e-6);
}

#[test]
fn the_full_likelihood_is_at_the_maximum_of_the_dense_one() {
    let process = "influential: 4, rho: 0.25, mean: 2";
    let data = sample("kind: erdos_renyi, nodes: 40, probability: 0.5", process, 3).data;
    let fit = fit("selection: {column: influential}, likelihood: full", &data);
    let theta: Vec<f64> = fit.terms.iter().map(|term| term.estimate).collect();

    let network = data.network().unwrap();
    let y = data.table.numbers("y").unwrap();
    let marks = data.table.numbers("influential").unwrap();
    let nodes: Vec<usize> = (0..40).filter(|&node| marks[node] == 1.0).collect();
    let system = |theta: &[f64]| {
        let rho = |j| nodes.iter().position(|&node| node == j).map_or(0.0, |at| theta[at]);
        Mat::from_fn(40, 40, |i, j| f64::from(i == j) - network.get(i, j) * rho(j))
    };
    let log_lik_after = |steps: &[(usize, f64)]| {
        let mut theta = theta.clone();
        for &(at, by) in steps {
            theta[at] += by * 1e-4;
        }
        let h = system(&theta);
        let residual = |i: usize| (0..40).map(|j| h[(i, j)] * y[j]).sum::<f64>() - theta[4] * marks[i];
        residual_log_lik(&(0..40).map(residual).collect::<Vec<_>>()) + h.determinant().ln()
    };
    assert!((system(&theta).determinant() - 1.0).abs() > 0.01, "the Jacobian must matter in this test");
    assert_close(fit.stats["log_lik"], log_lik_after(&[]), 1e-9);

    let curvature = |j, k| {
        let at = |x, y| log_lik_after(&[(j, x), (k, y)]);
        (at(1.0, -1.0) + at(-1.0, 1.0) - at(1.0, 1.0) - at(-1.0, -1.0)) / 4e-8
    };
    let covariance = LeastSquares::from_gram(Mat::from_fn(5, 5, curvature).as_ref()).unwrap().inverse();
    for at in 0..5 {
        assert_close((log_lik_after(&[(at, 1.0)]) - log_lik_after(&[(at, -1.0)])) / 2e-4, 0.0, 1e-3);
        assert_close(fit.terms[at].std_error / covariance[(at, at)].sqrt(), 1.0, 1e-4);
    }
}
