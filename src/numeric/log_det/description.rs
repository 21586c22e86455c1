//! The sentences in which a report names the method and its numerical error.

use super::accuracy::Accuracy;
use super::engine::LogDet;
use super::fronts::Plan;
use super::probes::PROBES;
use super::route::Route;
use crate::text::{count, significant};

impl Accuracy {
    /// A warning, if the approximation is rough.
    pub fn doubt(&self) -> Option<String> {
        self.is_rough().then(|| {
            format!(
                "The network is too large to factorise, and the approximation is rough here: estimates may be off \
                 by {} of a standard error and standard errors by {}. Try a part of the network, or \
                 `log_determinant: exact` if there is time and memory.",
                rough_percent(self.estimates),
                rough_percent(self.std_errors)
            )
        })
    }
}

impl LogDet {
    /// A sentence or two that name the method and its estimated error.
    pub fn describe(&self, accuracy: &Accuracy) -> String {
        match &self.route {
            Route::Exact(plan) => describe_factorisation(plan, accuracy),
            Route::Walks { walks, blocks } => describe_walks(walks.longest, *blocks, accuracy),
        }
    }
}

fn describe_factorisation(plan: &Plan, accuracy: &Accuracy) -> String {
    let kind = if plan.fronts.len() == 1 { "dense" } else { "sparse" };
    let method = format!("The log-determinant is exact, from a {kind} factorisation.");
    if accuracy.std_errors == 0.0 {
        return method;
    }

    let error = rough_percent(accuracy.std_errors);
    format!("{method} Standard errors use random probes, with an estimated error of {error}.")
}

fn describe_walks(longest: usize, blocks: usize, accuracy: &Accuracy) -> String {
    let correction = match blocks {
        0 => String::new(),
        _ => format!(", corrected by {}", count(blocks * PROBES, "probe")),
    };
    let method = format!("The log-determinant comes from closed walks of up to {longest} steps{correction}.");
    if accuracy.estimates.is_infinite() {
        return method;
    }

    let in_estimates = rough_percent(accuracy.estimates);
    let in_std_errors = rough_percent(accuracy.std_errors);
    let in_log_lik =
        if accuracy.log_det < 1e-4 { "under 0.0001".to_owned() } else { significant(accuracy.log_det, 1) };
    format!(
        "{method} The estimated error is {in_estimates} of a standard error in the estimates, {in_std_errors} in \
         the standard errors and {in_log_lik} in the log-likelihood."
    )
}

fn rough_percent(share: f64) -> String {
    if share < 1e-4 { "under 0.01%".to_owned() } else { format!("{}%", significant(100.0 * share, 1)) }
}
