//! Intervals against simulated truths.

use crate::data::Dataset;
use crate::models::sar::process::Autoregression;
use crate::models::sar::settings::Sar;
use crate::models::{Fit, Term};
use crate::numeric::random::normals;
use crate::testing::{Shape, assert_close, awkward_network, replicates, scored_fit, simulate, stream};

fn coverage(fits: &[Fit]) -> f64 {
    let terms: Vec<&Term> = fits.iter().flat_map(|fit| &fit.terms).collect();
    let covering = terms.iter().filter(|term| (term.conf_low..term.conf_high).contains(&term.truth));
    covering.count() as f64 / terms.len() as f64
}

#[test]
fn intervals_cover() {
    let base = Dataset::from_network(awkward_network(Shape::Symmetric, 50, &mut stream(1)));
    let process = "rho: 0.4, coefficients: [2], lagged: [1]";
    let fits = replicates::<Autoregression, Sar>(process, "formula: y ~ x1, lagged: x1", &base, 60);
    assert_close(coverage(&fits), 0.94, 0.04);
}

/// Each node's errors have a variance in proportion to one more than its degree.
#[test]
fn moments_cover_under_unequal_variances() {
    let base = Dataset::from_network(awkward_network(Shape::HeavyTailed, 100, &mut stream(1)));
    let degrees = base.network().unwrap().out_degrees();

    let replicate = |seed: u64| {
        let draws = normals(&mut stream(!seed), degrees.len());
        let errors: Vec<f64> =
            draws.iter().zip(&degrees).map(|(draw, degree)| draw * (1.0 + degree).sqrt()).collect();
        let mut data = base.clone();
        data.table.set("e", errors);

        let sample = simulate::<Autoregression>("rho: 0.4, coefficients: [3], noise: e", data, seed);
        let mut fit = scored_fit::<Sar>("formula: y ~ x1, method: moments", &sample);
        fit.terms.retain(|term| term.name != "sigma2");
        fit
    };
    assert_close(coverage(&Vec::from_iter((0..100).map(replicate))), 0.94, 0.04);
}
