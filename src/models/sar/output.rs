//! An estimate as terms, stats, notes and warnings.

use super::estimate::{Estimate, Inference, Problem};
use super::weights::Standardise;
use super::{Covariate, diagnostics};
use crate::data::{Dataset, Table};
use crate::models::{Fit, Term};
use crate::numeric::describe::{centred_squares, dot};
use crate::numeric::distributions::chi_square_p;
use crate::numeric::likelihood::{aic, bic, residual_log_lik};
use crate::text::{count, examples, significant};

/// An estimate within this share of a bound is flagged, however small its standard error.
const NEAR_BOUND: f64 = 0.05;

pub fn report(
    data: &Dataset,
    problem: &Problem<'_>,
    covariates: &[Covariate],
    estimate: Estimate,
    detailed: bool,
) -> Fit {
    let mut fit = Fit { terms: terms(problem, covariates, &estimate), ..Fit::default() };
    add_stats(problem, &estimate, &mut fit);
    let reaches = |range: [f64; 2]| {
        let rho = &fit.terms[0];
        range.iter().any(|end| rho.estimate / end > 1.0 - NEAR_BOUND)
            || rho.conf_low < range[0]
            || rho.conf_high > range[1]
    };
    let range =
        if detailed || reaches(estimate.range) { problem.widest_range(&estimate) } else { estimate.range };
    let near_bound = reaches(range);
    fit.set_stat("near_bound", f64::from(near_bound));
    diagnostics::add(problem, &mut fit);
    warn(&estimate, range, near_bound, &mut fit);
    if detailed {
        for (name, end) in ["rho_min", "rho_max"].into_iter().zip(range).filter(|(_, end)| end.is_finite()) {
            fit.set_stat(name, end);
        }
        fit.notes = notes(data, problem, &estimate, range);
        let residuals = estimate.regression.residuals;
        let fitted: Vec<f64> = problem.response.iter().zip(&residuals).map(|(y, e)| y - e).collect();
        fit.per_node = Table::default().with("fitted", fitted).with("residual", residuals);
    }
    fit
}

fn terms(problem: &Problem<'_>, covariates: &[Covariate], estimate: &Estimate) -> Vec<Term> {
    let Estimate { regression, inference, .. } = estimate;
    let (coefficients, p) = (&regression.coefficients, regression.coefficients.len());
    let term = |name: &str, value, at: usize| match inference {
        Some(inference) => Term::normal(name, value, inference.covariance[(at, at)].sqrt()),
        None => Term::point(name, value),
    };
    let mut terms = vec![term("rho", estimate.rho, p)];
    terms.extend((0..p).map(|at| term(&problem.design.names[at], coefficients[at], at)));
    let variance = dot(&regression.residuals, &regression.residuals) / regression.residuals.len() as f64;
    terms.push(term("sigma2", variance, p + 1).untested());
    let Some(Inference { covariance, multipliers }) = inference else { return terms };
    for Covariate { name, own, lag } in covariates {
        let [own_value, lag_value] = [own, lag].map(|at| at.map_or(0.0, |at| coefficients[at]));
        for impact in multipliers.impacts(own_value, lag_value) {
            let parts = || {
                [*own, *lag, Some(p)].into_iter().zip(impact.gradient).filter_map(|(at, g)| Some((at?, g)))
            };
            let variance: f64 =
                parts().flat_map(|(k, a)| parts().map(move |(l, b)| a * b * covariance[(k, l)])).sum();
            terms.push(Term::normal(format!("{}[{name}]", impact.name), impact.value, variance.sqrt()));
        }
    }
    terms
}

fn add_stats(problem: &Problem<'_>, estimate: &Estimate, fit: &mut Fit) {
    let (n, p) = (problem.response.len() as f64, problem.design.names.len() as f64);
    let residuals = &estimate.regression.residuals;
    let (log_lik, plain) =
        (residual_log_lik(residuals) + estimate.log_det, residual_log_lik(&problem.plain.residuals));
    let unexplained = dot(residuals, residuals) / centred_squares(&problem.response);
    let ratio = (2.0 * (log_lik - plain)).max(0.0);
    for (name, value) in [
        ("n", n),
        ("log_lik", log_lik),
        ("aic", aic(p + 2.0, log_lik)),
        ("bic", bic(p + 2.0, n, log_lik)),
        ("least_squares_aic", aic(p + 1.0, plain)),
        ("r_squared", 1.0 - unexplained),
        ("adj_r_squared", if n > p + 1.0 { 1.0 - unexplained * (n - 1.0) / (n - p - 1.0) } else { f64::NAN }),
        ("likelihood_ratio", ratio),
        ("likelihood_ratio_p", chi_square_p(ratio, 1.0)),
    ] {
        fit.set_stat(name, value);
    }
}

fn between([low, high]: [f64; 2]) -> String {
    format!("{} to {}", significant(low, 4), significant(high, 4))
}

fn warn(estimate: &Estimate, range: [f64; 2], near_bound: bool, fit: &mut Fit) {
    const ADVICE: &str = "The process may not be stable. Look for a trend or an omitted covariate, and check the \
                          standardisation of the weights.";
    let (rho, range) = (significant(estimate.rho, 4), between(range));
    match (near_bound, &estimate.inference) {
        (true, None) => fit.warn(
            "rho on a bound",
            format!("rho is {rho}, on a bound of its valid range, {range}, so there are no standard errors or impacts. {ADVICE}"),
        ),
        (true, Some(_)) => fit.warn(
            "rho near a bound",
            format!("rho is {rho}, near a bound of its valid range, {range}, where intervals and impacts are unreliable. {ADVICE}"),
        ),
        (false, None) => {
            let problem = "These data do not identify rho: its information is singular. Try a sparser network or more covariates.";
            fit.failure = Some(problem.to_owned());
        }
        (false, Some(_)) => {}
    }
    if let Some(doubt) = estimate.accuracy.doubt().filter(|_| estimate.inference.is_some()) {
        fit.warn("rough log-determinant", doubt);
    }
}

fn notes(data: &Dataset, problem: &Problem<'_>, estimate: &Estimate, range: [f64; 2]) -> Vec<String> {
    let weights = match problem.weights.standardise {
        Standardise::Row => {
            "Weights are standardised by row, so rho multiplies the mean over a node's followees"
        }
        Standardise::None => {
            "Weights are as given, not standardised, so rho multiplies the sum over a node's followees"
        }
    };
    let mut notes = vec![if range[1].is_finite() {
        format!("{weights}. Its valid range is {}.", between(range))
    } else {
        format!("{weights}. The network has no cycles, so any rho is valid.")
    }];
    let matrix = estimate.engine.weights();
    let alone: Vec<usize> = (0..data.nodes()).filter(|&node| matrix.columns(node).is_empty()).collect();
    if !alone.is_empty() {
        let (number, ids) =
            (count(alone.len(), "node"), examples(alone.iter().map(|&node| data.id(node)), 5));
        notes.push(format!("The fit and the impacts keep a zero row for {number} without followees: {ids}."));
    }
    notes.push(estimate.engine.describe(&estimate.accuracy));
    notes
}
