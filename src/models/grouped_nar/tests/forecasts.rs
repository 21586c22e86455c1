//! Held-out predictions, forecasts and the long run.

use faer::Mat;

use super::{THREE_GROUPS, fit, germany, simulate, three_groups, values};
use crate::models::Fit;
use crate::models::grouped_nar::dynamics::Dynamics;
use crate::models::grouped_nar::estimate::autocovariances::Autocovariances;
use crate::models::grouped_nar::estimate::forecasts;
use crate::models::grouped_nar::estimate::long_run::{LongRun, spectral_radius};
use crate::models::grouped_nar::lags::Lags;
use crate::models::grouped_nar::process::GroupedProcess;
use crate::models::grouped_nar::settings::GroupedNar;
use crate::numeric::describe::mean;
use crate::numeric::sparse::Sparse;
use crate::testing::{assert_close, drawn_network, estimate, replicates, topics};

#[test]
fn a_range_of_periods_and_flags_choose_what_is_scored() {
    let data = germany();
    let model = "groups: 1, periods: {from: 60, to: 151}, holdout: 10";
    let all = fit(&data, model);
    assert_eq!([all.stats["transitions"], all.stats["holdout_values"]], [44.0 * 81.0, 440.0]);
    let flags = &data.panel().unwrap().values["imputed"];
    let measured = (141 * 44..151 * 44).filter(|&cell| flags[cell] + flags[cell - 44] == 0.0).count();
    assert!(measured < 440);
    assert_eq!(fit(&data, &format!("{model}, imputed: imputed")).stats["holdout_values"], measured as f64);
}

#[test]
fn forecasts_bridge_a_last_gap_and_tend_to_the_long_run_means() {
    let mut data = three_groups(20, 40).data;
    let earlier = fit(&data.clone(), "labels: group, periods: {to: 39}, forecast: 2");
    values(&mut data)[39 * 20..].fill(f64::NAN);
    let gapped = fit(&data, "labels: group, forecast: 400");
    let at = |fit: &Fit, column: &str| fit.per_node.numbers(column).unwrap()[7];
    assert_close(at(&gapped, "forecast_1"), at(&earlier, "forecast_2"), 1e-10);
    assert_close(at(&gapped, "forecast_400"), at(&gapped, "long_run_mean"), 1e-8);
}

#[test]
fn an_explosive_fit_has_a_warning_and_no_long_run_means() {
    let data = simulate(20, "periods: 60, burn_in: 0, groups: [{share: 1, momentum: 1.05}]").data;
    let fit = fit(&data, "groups: 1, network_lags: 0");
    assert_eq!(topics(&fit), ["not stationary"]);
    assert_close(fit.stats["spectral_radius"], estimate(&fit, "momentum[1]"), 1e-9);
    assert!(fit.per_node.get("long_run_mean").is_none());
}

#[test]
fn a_core_and_its_periphery_have_the_means_of_section_2() {
    let lags = Lags { network: 1, momentum: 1 };
    let slopes = vec![vec![0.2, 0.2, 0.5], vec![0.6, 0.6, 0.25]];
    let dynamics = Dynamics { lags, baseline: vec![1.0, 1.0, 2.0], slopes };
    let recursion = dynamics.recursion(&Sparse::from_pairs(3, &[(0, 1), (1, 0), (2, 0)])).unwrap();

    let means = LongRun::new(&recursion, &[0.0; 3]).means.unwrap();
    assert_close(means[0], 1.0 / (1.0 - 0.6 - 0.2), 1e-9);
    assert_close(means[2], (2.0 + 0.5 * 5.0) / (1.0 - 0.25), 1e-9);
    assert_close(spectral_radius(&recursion), 0.8, 1e-9);
}

#[test]
fn an_oscillating_second_order_process_has_its_closed_forms() {
    let lags = Lags { network: 0, momentum: 2 };
    let dynamics = Dynamics { lags, baseline: vec![1.0], slopes: vec![vec![1.2], vec![-0.81]] };
    let recursion = dynamics.recursion(&Sparse::from_pairs(1, &[])).unwrap();
    let history = [1.0, 2.0];

    let long_run = LongRun::new(&recursion, &history);
    assert_close(long_run.spectral_radius.unwrap(), 0.9, 1e-3);
    assert_close(long_run.means.unwrap()[0], 1.0 / 0.61, 1e-9);

    let ahead = forecasts::means(&recursion, &history, 2);
    assert_close(ahead[0][0], 1.0 + 2.4 - 0.81, 1e-12);
    assert_close(ahead[1][0], 1.0 + 1.2 * 2.59 - 1.62, 1e-12);
}

#[test]
fn forecast_intervals_of_an_autoregression_have_their_closed_form() {
    let mut data = simulate(200, "periods: 30, groups: [{share: 1, momentum: 0.8}]").data;
    values(&mut data)[29 * 200..][..100].fill(f64::NAN);
    let fit = fit(&data, "groups: 1, network_lags: 0, forecast: 3");

    let momentum = estimate(&fit, "momentum[1]");
    let expected = |steps: i32| {
        let variance =
            estimate(&fit, "sigma2[1]") * (1.0 - momentum.powi(2 * steps)) / (1.0 - momentum.powi(2));
        2.0 * 1.959_964 * variance.sqrt()
    };
    for step in 1..=3 {
        let end = |end: &str| fit.per_node.numbers(&format!("forecast_{step}_{end}")).unwrap();
        let width =
            |nodes: std::ops::Range<usize>| mean(&end("high")[nodes.clone()]) - mean(&end("low")[nodes]);
        assert_close(width(100..200), expected(step), 0.01 * expected(step));
        // A node whose last value is missing is forecast from one period further back.
        assert_close(width(0..100), expected(step + 1), 0.01 * expected(step));
    }
}

#[test]
fn forecast_intervals_cover_held_out_values() {
    let network = drawn_network("kind: erdos_renyi, nodes: 100, probability: 0.03", 1);
    let process = format!("periods: 28, {THREE_GROUPS}");
    for model in ["formula: value ~ x1, groups: 3", "labels: group, node_effects: true", "groups: per_node"] {
        let model = format!("{model}, holdout: 3, forecast: 3");
        let fits = replicates::<GroupedProcess, GroupedNar>(&process, &model, &network, 20);
        let coverages: Vec<f64> = fits.iter().map(|fit| fit.stats["forecast_coverage"]).collect();
        assert_close(mean(&coverages), 0.95, 0.02);
    }
}

#[test]
fn autocovariances_solve_the_equations_of_remark_3() {
    let slopes = vec![vec![0.3, -0.2, 0.5], vec![0.6, 0.4, 0.25]];
    let variances = [1.0, 2.0, 0.5];
    let weights = Sparse::from_pairs(3, &[(0, 1), (0, 2), (1, 0), (2, 0)]).row_standardised();
    let w = Mat::from_fn(3, 3, |i, j| weights.get(i, j));
    let g = Mat::from_fn(3, 3, |i, j| slopes[0][i] * w[(i, j)] + f64::from(i == j) * slopes[1][i]);

    // Gamma(0) = G Gamma(0) G' + Sigma, and Gamma(h) = G^h Gamma(0).
    let sigma = Mat::from_fn(3, 3, |i, j| f64::from(i == j) * variances[i]);
    let mut gamma = sigma.clone();
    for _ in 0..500 {
        gamma = &g * &gamma * g.transpose() + &sigma;
    }

    let dynamics = Dynamics { lags: Lags { network: 1, momentum: 1 }, baseline: vec![0.0; 3], slopes };
    let found =
        Autocovariances::of_model(&dynamics.recursion(&weights).unwrap(), &weights, &variances, 2).unwrap();
    for lag in 0..=2 {
        let with_followees = &gamma * w.transpose();
        for node in 0..3 {
            assert_close(found.own[lag][node], gamma[(node, node)], 1e-9);
            assert_close(found.followed[lag][node], with_followees[(node, node)], 1e-9);
        }
        gamma = &g * &gamma;
    }
}

#[test]
fn a_long_sample_has_the_autocovariances_of_its_model() {
    let fit = fit(&three_groups(20, 3000).data, "formula: value ~ x1, labels: group, autocovariances: 2");
    let column = |name: &str| fit.details["autocovariances"].table.numbers(name).unwrap();
    for lag in 0..=2 {
        assert_close(column("own_sample")[lag], column("own_model")[lag], 0.05);
        assert_close(column("followees_sample")[lag], column("followees_model")[lag], 0.05);
    }
}
