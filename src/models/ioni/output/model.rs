//! One model's terms, stats and indices, or the reason that it has none.

use crate::models::ioni::estimate::{Estimate, Status};
use crate::models::ioni::problem::Problem;
use crate::models::{Fit, Term};
use crate::text::examples;

pub fn add(problem: &Problem, estimate: &Estimate, fit: &mut Fit) {
    let Some(inference) = &estimate.inference else {
        fit.failure = Some(failure(problem, estimate));
        return;
    };

    let names = problem.term_names(&estimate.choice);
    let variance_at = names.len();
    for (k, name) in names.into_iter().enumerate() {
        fit.terms.push(Term::normal(name, estimate.values[k], inference.std_errors[k]));
    }
    let variance = Term::normal("sigma2", estimate.values[variance_at], inference.std_errors[variance_at]);
    fit.terms.push(variance.untested());

    fit.set_stat("log_lik", estimate.log_lik);
    fit.set_stat("aic", estimate.aic);
    fit.set_stat("bic", estimate.bic);
    fit.set_stat("r_squared", estimate.r_squared);

    for (name, index) in [("gamma", &inference.gamma), ("lambda", &inference.lambda)] {
        fit.per_node.set(name, index.values.clone());
        fit.per_node.set(format!("{name}_std_error"), index.std_errors.clone());
    }

    if let Some(doubt) = estimate.accuracy.doubt() {
        fit.warn("rough log-determinant", doubt);
    }
}

fn failure(problem: &Problem, estimate: &Estimate) -> String {
    const ADVICE: &str = "Try fewer attributes, `selection: bic`, another link, or centring an inward attribute \
                          or taking its log. If `sar` finds rho near or below zero, this model does not apply.";

    let dominant = estimate.dominant_attributes(problem);
    let cause = match estimate.status {
        Status::Diverged if !dominant.is_empty() => format!(
            "The maximum lies at infinity, so there are no estimates. The likelihood never falls as an index is \
             pushed to 0 or 1, mainly through {}.",
            examples(dominant.iter().map(|&k| &problem.attributes.names[k]), 4)
        ),
        Status::Stalled => "The search stopped short of a maximum, so there are no estimates.".to_owned(),
        _ => "These data do not identify the coefficients: their information is singular.".to_owned(),
    };
    format!("{cause} {ADVICE}")
}
