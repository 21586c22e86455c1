//! Intervals against simulated truths.

use crate::data::Dataset;
use crate::models::sar::process::Autoregression;
use crate::models::sar::settings::Sar;
use crate::models::{Fit, Term};
use crate::testing::{Shape, assert_close, awkward_network, replicates, stream};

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
