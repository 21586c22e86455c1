use std::sync::Arc;

use proptest::prelude::*;

use super::estimate::Uniform;
use super::impacts::Multipliers;
use super::process::Autoregression;
use super::*;
use crate::models::Process;
use crate::network::Network;
use crate::numeric::log_det::LogDet;
use crate::numeric::log_det::tests::{SHAPES, awkward_network, read_folder};
use crate::testing::{assert_close, seeded, settings, stream};

fn fit(yaml: &str, data: &Dataset) -> Result<Fit> {
    settings::<Sar>(yaml).fit(data, &mut Context::for_test(1))
}

fn simulate(yaml: &str, network: Network, seed: u64) -> crate::models::Sample {
    settings::<Autoregression>(yaml).simulate(Dataset::from_network(network), &mut stream(seed)).unwrap()
}

#[track_caller]
fn assert_terms(fit: &Fit, expected: &[(&str, f64, f64)]) {
    for &(name, estimate, std_error) in expected {
        let term = fit.term(name).unwrap();
        assert_close(term.estimate, estimate, 1e-6 * std_error);
        assert_close(term.std_error, std_error, 1e-6 * std_error);
    }
}

/// The expected values are from spatialreg 1.2-6 and spdep.
#[test]
fn columbus_is_as_in_spatialreg() {
    let fit = fit("formula: CRIME ~ INC + HOVAL", &read_folder("data/columbus")).unwrap();
    assert_terms(
        &fit,
        &[
            ("rho", 0.403_889_688, 0.120_713_134),
            ("(Intercept)", 46.851_431_01, 7.314_753_63),
            ("INC", -1.073_533_465, 0.310_872_194),
            ("HOVAL", -0.269_997_124, 0.090_128_021),
        ],
    );
    for (name, value) in
        [("sigma2", 99.163_977), ("direct[INC]", -1.122_515_6), ("total[HOVAL]", -0.452_931_5)]
    {
        assert_close(fit.term(name).unwrap().estimate, value, 1e-6);
    }
    for (name, value) in [
        ("log_lik", -183.168_280),
        ("aic", 376.336_560),
        ("least_squares_aic", 382.754_478),
        ("likelihood_ratio", 8.417_918),
        ("rho_min", -1.533_849),
        ("rho_max", 1.0),
        ("near_bound", 0.0),
        ("moran_i", 0.212_374),
        ("moran_z", 2.681_000),
        ("score_error", 4.611_126),
        ("score_lag", 7.855_675),
        ("score_robust_error", 0.033_514),
        ("score_robust_lag", 3.278_064),
        ("score_joint", 7.889_190),
    ] {
        assert_close(fit.stats[name], value, 1e-6);
    }
    assert!(fit.notes[0].contains("standardised by row") && fit.notes[0].contains("-1.534 to 1"));
}

/// The impacts' errors are from a numerical derivative of the dense formula, in R.
#[test]
fn a_lagged_covariate_with_binary_weights_is_as_in_spatialreg() {
    let yaml = "{formula: CRIME ~ INC + HOVAL, lagged: INC, standardise: none}";
    let fit = fit(yaml, &read_folder("data/columbus")).unwrap();
    assert_terms(
        &fit,
        &[
            ("rho", 0.060_237_496, 0.018_007_387),
            ("lag[INC]", -0.089_239_361, 0.068_957_934),
            ("direct[INC]", -1.075_452_026, 0.326_136_748),
            ("indirect[INC]", -1.013_764_309, 0.593_794_407),
            ("total[INC]", -2.089_216_335, 0.606_893_852),
        ],
    );
    assert_close(fit.stats["rho_min"], -0.335_156_9, 1e-6);
    assert_close(fit.stats["rho_max"], 0.167_238_5, 1e-6);
}

#[test]
fn impacts_on_three_nodes_are_exact() {
    let impacts = |weights: Sparse, rho, own, lag| {
        let (engine, rho) = (LogDet::dense(weights), Uniform::new(rho, 3));
        let at = engine.evaluate(rho.scales()).unwrap();
        Multipliers::new(&engine, &rho, &at, 0.0).unwrap().impacts(own, lag).map(|impact| impact.value)
    };
    let path = Network::from_edges(3, vec![(0, 1), (1, 2)], false);
    for (weights, direct, total) in [
        (path.row_standardised(), 11.0 / 9.0, 2.0),
        (Sparse::clone(&path), 5.0 / 3.0, 10.0 / 3.0),
        (Network::from_edges(3, vec![(0, 1)], false).row_standardised(), 11.0 / 9.0, 5.0 / 3.0),
        (Sparse::from_pairs(3, &[(0, 1), (1, 2), (2, 0)]), 8.0 / 7.0, 2.0),
    ] {
        let found = impacts(weights, 0.5, 1.0, 0.0);
        assert_close(found[0], direct, 1e-12);
        assert_close(found[1], total - direct, 1e-12);
        assert_close(found[2], total, 1e-12);
    }
    assert_close(impacts(Sparse::clone(&path), 0.0, 0.0, 1.0)[1], 4.0 / 3.0, 1e-12);
}

#[test]
fn an_explosive_response_is_flagged() {
    let mut data =
        Dataset::from_network(Network::from_edges(6, (0..6).map(|i| (i, (i + 1) % 6)).collect(), false));
    let y = vec![1.0, 4.0, 2.0, 8.0, 5.0, 7.0];
    let lag = data.network().unwrap().row_standardised().multiply(&y);
    data.table.set("x", y.iter().zip(lag).map(|(y, lag)| y - 1.2 * lag).collect::<Vec<_>>());
    data.table.set("y", y);
    let fit = fit("formula: y ~ x", &data).unwrap();
    assert!(fit.terms[0].estimate < 1.0);
    assert_eq!(fit.stats["near_bound"], 1.0);
    assert_eq!(fit.warnings[0].topic, "rho near a bound");
}

#[test]
fn rho_can_lie_on_the_bound_of_a_directed_network() {
    let triangles = (0..30).map(|i| (i, i / 3 * 3 + (i + 1) % 3)).collect();
    let mut data = simulate("{rho: 0, coefficients: [1]}", Network::from_edges(30, triangles, true), 1).data;
    let (y, noise) = (data.table.numbers("y").unwrap(), data.table.numbers("x1").unwrap());
    let lag = data.network().unwrap().multiply(y);
    data.table.set("x", (0..30).map(|i| y[i] + 1.5 * lag[i] + 0.01 * noise[i]).collect::<Vec<_>>());
    let fit = fit("formula: y ~ x", &data).unwrap();
    assert_close(fit.terms[0].estimate, -1.0, 1e-5);
    assert!(fit.terms[0].std_error.is_nan());
    assert_eq!(fit.warnings[0].topic, "rho on a bound");
}

#[test]
fn without_cycles_any_rho_is_valid() {
    let chain = Network::from_edges(40, (1..40).map(|i| (i, i / 2)).collect(), true);
    let data = simulate("{rho: 1.5, coefficients: [3], standardise: none}", chain, 1).data;
    let fit = fit("formula: y ~ 0 + x1", &data).unwrap();
    assert_close(fit.terms[0].estimate, 1.5, 3.0 * fit.terms[0].std_error);
    assert!(fit.notes[0].contains("any rho") && fit.notes[1].contains("1 node without followees: 1"));
}

#[test]
fn hopeless_data_are_refused() {
    let columbus = read_folder("data/columbus");
    let message = |yaml, data| fit(yaml, data).unwrap_err().to_string();
    assert!(message("formula: CRIME ~ INC + I(2 * INC)", &columbus).contains("linear combination of `INC`"));
    assert!(message("formula: CRIME ~ I(CRIME)", &columbus).contains("exactly"));
    let empty =
        Dataset { network: Some(Arc::new(Network::from_edges(49, vec![], true))), ..columbus.clone() };
    assert!(message("formula: CRIME ~ INC", &empty).contains("no edges"));
    assert_eq!(fit("formula: CRIME ~ 0", &columbus).unwrap().terms.len(), 2);
}

#[test]
fn a_large_mean_costs_no_accuracy() {
    let columbus = read_folder("data/columbus");
    let fit = fit("formula: I(CRIME + 1e7) ~ INC + HOVAL", &columbus).unwrap();
    assert_terms(&fit, &[("rho", 0.403_889_688, 0.120_713_134)]);
}

#[test]
fn intervals_cover() {
    let network = awkward_network(1, 50, &mut stream(1));
    let (mut covered, mut terms) = (0.0, 0.0);
    for seed in 0..60 {
        let sample = simulate("{rho: 0.4, coefficients: [2], lagged: [1]}", network.clone(), seed);
        let mut fit = fit("{formula: y ~ x1, lagged: x1}", &sample.data).unwrap();
        sample.truth.score(&sample.data, &mut fit);
        covered += fit.terms.iter().filter(|t| (t.conf_low..t.conf_high).contains(&t.truth)).count() as f64;
        terms += fit.terms.len() as f64;
    }
    assert_close(covered / terms, 0.94, 0.04);
}

proptest! {
    #![proptest_config(seeded(12))]

    /// Starting from walks, with or without probes, even where they are a poor choice.
    #[test]
    fn every_route_is_near_the_dense_answer(
        shape in 0..SHAPES,
        rho in prop::sample::select(vec![-0.6, 0.2, 0.5, 0.8, 0.97]),
        blocks in 0..2usize,
        seed in 0..1000u64,
    ) {
        let network = awkward_network(shape, 120, &mut stream(seed));
        let data = simulate(&format!("{{rho: {rho}, coefficients: [0.5]}}"), network, seed).data;
        let model: Sar = settings("formula: y ~ x1");
        let weights = Weights::shared(&data, Standardise::Row, Method::Auto).unwrap();
        let matrix = weights.engine.weights();
        let (design, covariates) = model.design(&data, matrix).unwrap();
        let problem = Problem::new(&weights, model.formula.response(&data).unwrap(), design).unwrap();
        let [dense, fast] = [LogDet::dense(matrix.clone()), LogDet::from_walks(matrix.clone(), blocks)].map(|engine| {
            output::report(&data, &problem, &covariates, problem.estimate_with(Arc::new(engine)).unwrap(), true)
        });
        let warned = fast.warnings.iter().any(|warning| warning.topic == "rough log-determinant");
        prop_assert!(!warned || blocks > 0);
        prop_assert_eq!(dense.terms.len(), fast.terms.len());
        for (exact, term) in dense.terms.iter().zip(&fast.terms).filter(|_| !warned) {
            assert_close(term.estimate, exact.estimate, 0.01 * exact.std_error);
            assert_close(term.std_error, exact.std_error, 0.02 * exact.std_error);
        }
    }
}
