//! Reasons to doubt a fit.

use super::notes::range_in_words;
use crate::models::Fit;
use crate::models::sar::estimate::Estimate;
use crate::text::significant;

const UNSTABLE: &str = "The process may not be stable. Look for a trend or an omitted covariate, and check the \
                        standardisation of the weights.";
const UNIDENTIFIED: &str =
    "These data do not identify rho: its information is singular. Try a sparser network or more covariates.";

pub fn add(estimate: &Estimate, fit: &mut Fit) {
    let has_std_errors = estimate.rho.std_error.is_some();
    if estimate.near_bound {
        warn_of_bound(estimate, fit);
    } else if !has_std_errors {
        fit.failure = Some(UNIDENTIFIED.to_owned());
    }

    if has_std_errors && let Some(doubt) = estimate.accuracy.doubt() {
        fit.warn("rough log-determinant", doubt);
    }
}

fn warn_of_bound(estimate: &Estimate, fit: &mut Fit) {
    let (place, consequence) = match estimate.rho.std_error {
        Some(_) => ("near", "where intervals and impacts are unreliable"),
        None => ("on", "so there are no standard errors or impacts"),
    };
    let rho = significant(estimate.rho.value, 4);
    let range = range_in_words(estimate.range);

    let text =
        format!("rho is {rho}, {place} a bound of its valid range, {range}, {consequence}. {UNSTABLE}");
    fit.warn(&format!("rho {place} a bound"), text);
}
