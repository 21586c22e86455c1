//! The terms and stats of a fit, under their names.

use crate::models::degree::adjustment_label;
use crate::models::sar::estimate::{Diagnostics, Estimate, Goodness, Parameter, Test};
use crate::models::sar::problem::Problem;
use crate::models::{Fit, Term};

pub fn terms(problem: &Problem, estimate: &Estimate) -> Vec<Term> {
    let mut terms: Vec<Term> =
        estimate.strengths().map(|(name, strength)| term(name, strength.parameter)).collect();
    for (name, &coefficient) in problem.design.names.iter().zip(&estimate.coefficients) {
        terms.push(term(name, coefficient));
    }
    terms.push(term("sigma2", estimate.variance).untested());

    for impact in &estimate.impacts {
        let name = format!("{}[{}]", impact.kind, impact.covariate);
        terms.push(Term::normal(name, impact.value, impact.std_error));
    }

    // The adjustment's terms are of no interest in themselves.
    if problem.degree_columns > 0 {
        terms.sort_by_cached_key(|term| adjustment_label(&term.name).is_some());
    }
    terms
}

fn term(name: &str, parameter: Parameter) -> Term {
    match parameter.std_error {
        Some(std_error) => Term::normal(name, parameter.value, std_error),
        None => Term::point(name, parameter.value),
    }
}

pub fn add_stats(problem: &Problem, estimate: &Estimate, fit: &mut Fit) {
    fit.set_stat("n", problem.nodes() as f64);
    add_goodness(&estimate.goodness, fit);
    fit.set_stat("near_bound", f64::from(estimate.strengths().any(|(_, strength)| strength.near_bound)));
    add_diagnostics(&estimate.diagnostics, fit);
}

fn add_goodness(goodness: &Goodness, fit: &mut Fit) {
    if let Some(likelihood) = &goodness.likelihood {
        fit.set_stat("log_lik", likelihood.log_lik);
        fit.set_stat("aic", likelihood.aic);
        fit.set_stat("bic", likelihood.bic);
        fit.set_stat("least_squares_aic", likelihood.least_squares_aic);
    }

    fit.set_stat("r_squared", goodness.r_squared);
    fit.set_stat("adj_r_squared", goodness.adjusted_r_squared.unwrap_or(f64::NAN));

    if let Some(likelihood) = &goodness.likelihood {
        add_test("likelihood_ratio", likelihood.likelihood_ratio, fit);
    }
}

fn add_diagnostics(diagnostics: &Diagnostics, fit: &mut Fit) {
    fit.set_stat("moran_i", diagnostics.moran_i);
    fit.set_stat("moran_z", diagnostics.moran.statistic);
    fit.set_stat("moran_p", diagnostics.moran.p_value);

    add_test("score_lag", diagnostics.lag, fit);
    add_test("score_error", diagnostics.error, fit);
    if let Some(robust) = &diagnostics.robust {
        add_test("score_robust_lag", robust.lag, fit);
        add_test("score_robust_error", robust.error, fit);
        add_test("score_joint", robust.joint, fit);
    }
}

fn add_test(name: &str, test: Test, fit: &mut Fit) {
    fit.set_stat(name, test.statistic);
    fit.set_stat(format!("{name}_p"), test.p_value);
}

pub fn add_range(estimate: &Estimate, fit: &mut Fit) {
    for (name, _) in estimate.strengths() {
        for (side, end) in [("min", estimate.range.low), ("max", estimate.range.high)] {
            if end.is_finite() {
                fit.set_stat(format!("{name}_{side}"), end);
            }
        }
    }
}

/// `others` is what the network calls a node's followees.
pub fn add_labels(problem: &Problem, estimate: &Estimate, others: &str, fit: &mut Fit) {
    for (name, label) in [
        ("n", "Nodes"),
        ("r_squared", "R²"),
        ("log_lik", "Log-likelihood"),
        ("aic", "AIC"),
        ("bic", "BIC"),
        ("least_squares_aic", "AIC of least squares"),
        ("likelihood_ratio_p", "Likelihood ratio test of no dependence, p"),
        ("moran_i", "Moran's I of least-squares residuals"),
        ("moran_p", "Moran's test, p"),
    ] {
        fit.label_stat(name, label);
    }

    if estimate.rho.is_some() {
        fit.label_term("rho", format!("rho ({others}' response)"));
    }
    if estimate.lambda.is_some() {
        fit.label_term("lambda", format!("lambda ({others}' errors)"));
    }
    fit.label_term("sigma2", "Error variance");

    for name in &problem.design.names {
        let of_lag = || Some(format!("`{}` of {others}", name.strip_prefix("lag[")?.strip_suffix(']')?));
        if let Some(label) = adjustment_label(name).or_else(of_lag) {
            fit.label_term(name, label);
        }
    }
    for impact in &estimate.impacts {
        let name = format!("{}[{}]", impact.kind, impact.covariate);
        fit.label_term(&name, format!("`{}`: {} impact", impact.covariate, impact.kind));
    }
}
