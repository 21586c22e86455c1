//! Reasons to doubt a fit.

use super::notes::range_in_words;
use crate::models::Fit;
use crate::models::sar::estimate::{Estimate, Parameter};
use crate::models::sar::settings::{Dependence, Estimator, Sar};
use crate::models::sar::weights::ValidRange;
use crate::text::significant;

const UNSTABLE: &str = "The process may not be stable. Look for a trend or an omitted covariate, and check the \
                        standardisation of the weights.";

pub fn add(settings: &Sar, estimate: &Estimate, fit: &mut Fit) {
    let has_std_errors = estimate.variance.std_error.is_some();
    let names: Vec<&str> = estimate.strengths().map(|(name, _)| name).collect();
    let names = names.join(" and ");

    for (name, strength) in estimate.strengths().filter(|(_, strength)| strength.near_bound) {
        warn_of_bound(name, strength.parameter, estimate.range, fit);
    }
    if !has_std_errors && estimate.strengths().all(|(_, strength)| !strength.near_bound) {
        fit.failure = Some(format!(
            "These data do not identify {names}: the information is singular. Try a sparser network or more covariates."
        ));
    }
    if has_std_errors && let Some(doubt) = estimate.accuracy.doubt() {
        fit.warn("rough log-determinant", doubt);
    }

    estimate.checks.warn_of_mean(&names, fit);
    if let Some(advice) = advice_on_variances(settings) {
        estimate.checks.warn_of_variance(advice, fit);
    }
}

fn warn_of_bound(name: &str, parameter: Parameter, range: ValidRange, fit: &mut Fit) {
    let (place, consequence) = match parameter.std_error {
        Some(_) => ("near", "where intervals and impacts are unreliable"),
        None => ("on", "so there are no standard errors or impacts"),
    };
    let value = significant(parameter.value, 4);
    let range = range_in_words(range);

    let text =
        format!("{name} is {value}, {place} a bound of its valid range, {range}, {consequence}. {UNSTABLE}");
    fit.warn(&format!("{name} {place} a bound"), text);
}

/// `None` if the fit allows for unequal variances already.
fn advice_on_variances(settings: &Sar) -> Option<&'static str> {
    match (settings.method, settings.dependence) {
        (Estimator::Moments, _) => None,
        (_, Dependence::Lag) => Some(
            "The likelihood assumes one variance, so rho and every interval may be off. Set `method: moments`.",
        ),
        (_, Dependence::Error | Dependence::Both) => Some(
            "The likelihood assumes one variance, so lambda and every interval may be off. No setting here allows for \
             that together with dependent errors; `kind: linear` with `std_errors: {network: 2}` does.",
        ),
    }
}
