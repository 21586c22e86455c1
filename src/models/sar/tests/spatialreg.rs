//! Fits of Columbus against R's spatialreg and spdep.

use super::helpers::{assert_terms, columbus, fit};
use crate::testing::assert_close;

/// The expected values are from spatialreg 1.2-6 and spdep.
#[test]
fn columbus_is_as_in_spatialreg() {
    let fit = fit("formula: CRIME ~ INC + HOVAL", &columbus());
    assert_terms(
        &fit,
        1e-6,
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
    let fit = fit(yaml, &columbus());
    assert_terms(
        &fit,
        1e-6,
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
fn a_large_mean_costs_no_accuracy() {
    let columbus = columbus();
    let fit = fit("formula: I(CRIME + 1e7) ~ INC + HOVAL", &columbus);
    assert_terms(&fit, 1e-6, &[("rho", 0.403_889_688, 0.120_713_134)]);
}
