//! Each estimator against something that does not share its route.

use faer::Mat;

use super::{fit, germany, simulate, stacked, three_groups, values};
use crate::models::grouped_nar::estimate::equation::{Equation, Regression};
use crate::models::grouped_nar::estimate::mixture::{Group, Mixture};
use crate::models::grouped_nar::estimate::problem::Problem;
use crate::models::grouped_nar::estimate::regressors::Regressors;
use crate::models::grouped_nar::settings::GroupedNar;
use crate::numeric::describe::{dot, mean};
use crate::numeric::least_squares::LeastSquares;
use crate::testing::{assert_close, estimate, topics};

#[test]
fn em_reaches_the_maximum_that_flexmix_finds() {
    let fit = fit(&germany(), "groups: 3");
    assert_close(fit.stats["log_lik"], -8132.5316, 1e-4);
    // From EM in NumPy.
    for (term, expected) in [("share[1]", 0.435_316), ("network[2]", 0.321_334), ("sigma2[3]", 0.300_594)] {
        assert_close(estimate(&fit, term), expected, 2e-6);
    }
    assert_eq!(topics(&fit), ["correlated noise", "node levels"]);
}

#[test]
fn two_step_matches_scipy_and_the_pseudo_inverse() {
    let data = germany();
    let model = "formula: log(pm10) ~ I(lon - 10) + I(lat - 51), groups: 4, method: two_step, clustering:";
    assert_close(fit(&data, &format!("{model} average")).stats["log_lik"], -8294.955, 0.01);
    let complete = fit(&data, &format!("{model} complete"));
    assert_close(complete.stats["log_lik"], -8439.132, 0.01);
    // Two stations cannot determine three levels, though they do determine the slopes.
    assert_close(estimate(&complete, "share[4]"), 2.0 / 44.0, 1e-12);
    assert_close(estimate(&complete, "(Intercept)[4]"), 0.247_570, 1e-5);
    assert_close(estimate(&complete, "I(lon - 10)[4]"), -0.288_938, 1e-5);
    assert!(complete.term("(Intercept)[4]").unwrap().std_error.is_nan());
    assert!(complete.term("momentum[4]").unwrap().std_error > 0.0);
    assert!(topics(&complete).contains(&"undetermined terms"));
}

#[test]
fn known_labels_with_lags_and_gaps_match_a_regression_on_the_stacked_rows() {
    let mut data = three_groups(20, 150).data;
    values(&mut data).iter_mut().step_by(97).for_each(|value| *value = f64::NAN);
    let model = "formula: value ~ x1, labels: group, momentum_lags: 2, holdout: 10";
    let (plain, clustered) = (fit(&data, model), fit(&data, &format!("{model}, std_errors: by_period")));
    let (mut log_lik, mut misses) = (0.0, Vec::new());
    for (group, nodes) in [(1, 0..4), (2, 4..10), (3, 10..20)] {
        let (rows, held): (Vec<_>, Vec<_>) = stacked(&data, nodes).into_iter().partition(|row| row.0 < 140);
        let (x, size) = (Mat::from_fn(rows.len(), 5, |i, j| rows[i].1[j]), rows.len() as f64);
        let factor = LeastSquares::from_design(x.as_ref()).unwrap();
        let regression = factor.regress(&x, &rows.iter().map(|row| row.2).collect::<Vec<_>>());
        let residual = |row: &(usize, [f64; 5], f64)| row.2 - dot(&row.1, &regression.coefficients);
        let squares = dot(&regression.residuals, &regression.residuals);
        let score =
            |rows: &[_]| [0, 1, 2, 3, 4].map(|j| rows.iter().map(|row| residual(row) * row.1[j]).sum());
        let influences: Vec<_> =
            rows.chunk_by(|a, b| a.0 == b.0).map(|rows| factor.solve(&score(rows))).collect();
        for (j, name) in ["(Intercept)", "network", "momentum", "momentum_lag2", "x1"].iter().enumerate() {
            let [plain, clustered] =
                [&plain, &clustered].map(|fit| fit.term(&format!("{name}[{group}]")).unwrap());
            assert_close(plain.estimate, regression.coefficients[j], 1e-10);
            assert_close(plain.std_error.powi(2), squares / (size - 5.0) * factor.inverse()[(j, j)], 1e-12);
            let (sandwich, periods) =
                (influences.iter().map(|row| row[j] * row[j]).sum::<f64>(), influences.len() as f64);
            assert_close(clustered.std_error.powi(2), sandwich * periods / (periods - 1.0), 1e-12);
        }
        log_lik -= 0.5 * size * ((std::f64::consts::TAU * squares / size).ln() + 1.0);
        misses.extend(held.iter().map(|row| residual(row).powi(2)));
    }
    assert_close(plain.stats["log_lik"], log_lik, 1e-8);
    assert_close(plain.stats["holdout_rmse"], mean(&misses).sqrt(), 1e-10);
    assert!(plain.notes.iter().any(|note| note.contains("leaves out")));
}

#[test]
fn em_standard_errors_match_a_numerical_hessian() {
    let groups =
        "groups: [{share: 0.6, intercept: 1, network: 0.3, momentum: 0.5}, {share: 0.4, momentum: 0.2}]";
    let data = simulate(150, &format!("periods: 5, {groups}")).data;
    let fit = fit(&data, "groups: 2");
    assert!(fit.stats["certainty"] < 0.97);

    let model = GroupedNar::default();
    let problem = Problem::new(&model, &data).unwrap();
    let regressors = Regressors::new(&problem.moments, &problem.design, model.lags()).unwrap();
    let mixture = Mixture { equations: vec![Equation::new(regressors).unwrap()], harden: false };

    // The terms are three coefficients, the variance and the share of each group. The last share is not free.
    let log_lik = |moves: [(usize, f64); 2]| {
        let mut at: Vec<f64> = fit.terms.iter().map(|term| term.estimate).collect();
        moves.iter().for_each(|&(term, step)| at[term] += step);
        at[9] = 1.0 - at[4];
        let group = |at: &[f64]| Group {
            share: at[4],
            regressions: vec![Regression { coefficients: at[..3].to_vec(), variance: at[3] }],
        };
        mixture.e_step(&at.chunks(5).map(group).collect::<Vec<_>>(), &mut vec![vec![0.0; 150]; 2])
    };
    let step = 1e-4;
    let curvature = |a, b| {
        let at = |x, y| log_lik([(a, x), (b, y)]);
        (at(step, -step) + at(-step, step) - at(step, step) - at(-step, -step)) / (4.0 * step * step)
    };
    let covariance = LeastSquares::from_gram(Mat::from_fn(9, 9, curvature).as_ref()).unwrap().inverse();
    for (at, term) in fit.terms[..9].iter().enumerate() {
        assert_close(term.std_error / covariance[(at, at)].sqrt(), 1.0, 1e-4);
    }
}

#[test]
fn separate_nodes_are_groups_of_one() {
    let mut data = three_groups(6, 30).data;
    data.table.set("node", (1..=6).map(f64::from).collect::<Vec<_>>());
    let [apart, labelled] = ["groups: per_node", "labels: node"]
        .map(|model| fit(&data, &format!("{model}, network_lags: 0, holdout: 4")));
    for stat in ["log_lik", "bic", "holdout_rmse"] {
        assert_close(apart.stats[stat], labelled.stats[stat], 1e-9);
    }
    assert_close(apart.per_node.numbers("momentum").unwrap()[2], estimate(&labelled, "momentum[3]"), 1e-10);
}

#[test]
fn hardening_removes_the_doubt_between_two_halves_of_a_group() {
    let groups = "groups: [{share: 0.5, intercept: 9, momentum: 0.1}, {share: 0.5, momentum: 0.5}]";
    let data = simulate(60, &format!("periods: 200, {groups}")).data;
    let model = "groups: 3, network_lags: 0, start_from: pooled";
    assert!(fit(&data, model).stats["certainty"] < 1.0);
    assert_eq!(fit(&data, &format!("{model}, harden: true")).stats["certainty"], 1.0);
}
