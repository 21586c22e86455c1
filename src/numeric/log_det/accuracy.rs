//! How far an approximation may be from the dense answer, and how a report says so.

use super::traces::PROBES;
use super::{LogDet, Route};
use crate::text::{count, significant};

/// Estimates of numerical error, not bounds. All are zero for an exact answer.
#[derive(Debug, Clone, Copy, Default)]
pub struct Accuracy {
    /// The largest error of an estimate, in standard errors.
    pub estimates: f64,
    /// The largest relative error of a standard error.
    pub std_errors: f64,
    pub log_det: f64,
    /// The scatter that a correction from a single probe would give the estimates.
    pub(super) noise: f64,
}

impl Accuracy {
    /// For a fit that the engine could not check at all.
    pub const UNKNOWN: Self =
        Self { estimates: f64::INFINITY, std_errors: f64::INFINITY, log_det: f64::INFINITY, noise: 0.0 };

    /// A sentence for when the errors may pass 1% of a standard error, or 2% in the standard errors.
    pub fn doubt(&self) -> Option<String> {
        (self.estimates > 0.01 || self.std_errors > 0.02).then(|| {
            format!(
                "The network is too large to factorise, and the approximation is rough here: estimates may be off \
                 by {} of a standard error and standard errors by {}. Try a part of the network, or \
                 `log_determinant: exact` if there is time and memory.",
                percent(self.estimates),
                percent(self.std_errors)
            )
        })
    }
}

fn percent(share: f64) -> String {
    if share < 1e-4 { "under 0.01%".to_owned() } else { format!("{}%", significant(100.0 * share, 1)) }
}

impl LogDet {
    /// A sentence or two that name the method and its estimated error.
    pub fn describe(&self, accuracy: &Accuracy) -> String {
        let (walks, blocks) = match &self.route {
            Route::Walks(walks, blocks) => (walks, *blocks),
            Route::Exact(plan) => {
                let method = if plan.fronts.len() == 1 { "dense" } else { "sparse" };
                let exact = format!("The log-determinant is exact, from a {method} factorisation.");
                if accuracy.std_errors == 0.0 {
                    return exact;
                }
                let error = percent(accuracy.std_errors);
                return format!(
                    "{exact} Standard errors use random probes, with an estimated error of {error}."
                );
            }
        };
        let correction = if blocks == 0 {
            String::new()
        } else {
            format!(", corrected by {}", count(blocks * PROBES, "probe"))
        };
        let method = format!(
            "The log-determinant comes from closed walks of up to {} steps{correction}.",
            walks.longest
        );
        if accuracy.estimates.is_infinite() {
            return method;
        }
        format!(
            "{method} The estimated error is {} of a standard error in the estimates, {} in the standard errors \
             and {} in the log-likelihood.",
            percent(accuracy.estimates),
            percent(accuracy.std_errors),
            if accuracy.log_det < 1e-4 {
                "under 0.0001".to_owned()
            } else {
                significant(accuracy.log_det, 1)
            }
        )
    }
}
