//! One model's terms, stats, indices and warnings, or the reason that it has no estimates.

use crate::formula::INTERCEPT;
use crate::models::degree::adjustment_label;
use crate::models::ioni::estimate::{Analysis, Estimate, Inference, Profile, Status};
use crate::models::ioni::problem::Problem;
use crate::models::ioni::settings::{Ioni, Prior, Selection, Variances};
use crate::models::{Fit, Term};
use crate::numeric::distributions::two_sided_p;
use crate::text::{count, examples};

pub fn add(settings: &Ioni, problem: &Problem, analysis: &Analysis, fit: &mut Fit) {
    let estimate = &analysis.best().estimate;
    add_warnings(settings, estimate, fit);
    let Some(inference) = &estimate.inference else {
        fit.failure =
            Some(format!("{} {}", cause_of_failure(problem, estimate), advice_on_failure(settings)));
        return;
    };

    fit.terms = terms(problem, estimate, inference, &analysis.profiles);
    fit.set_stat("log_lik", estimate.log_lik);
    fit.set_stat("aic", estimate.aic);
    fit.set_stat("bic", estimate.bic);
    fit.set_stat("r_squared", estimate.r_squared);

    for (name, index) in [("gamma", &inference.gamma), ("lambda", &inference.lambda)] {
        fit.per_node.set(name, index.values.clone());
        fit.per_node.set(format!("{name}_std_error"), index.std_errors.clone());
    }
}

fn terms(problem: &Problem, estimate: &Estimate, inference: &Inference, profiles: &[Profile]) -> Vec<Term> {
    let term = |k: usize, name: String| Term::normal(name, estimate.values[k], inference.std_errors[k]);
    let names = problem.term_names(&estimate.choice);
    let mut terms: Vec<Term> = names.into_iter().enumerate().map(|(k, name)| term(k, name)).collect();

    for (term, profile) in terms[estimate.choice.covariates.len()..].iter_mut().zip(profiles) {
        term.conf_low = profile.low.unwrap_or(f64::NAN);
        term.conf_high = profile.high.unwrap_or(f64::NAN);
        term.statistic = profile.statistic.unwrap_or(f64::NAN);
        term.p_value = two_sided_p(term.statistic, f64::INFINITY);
    }

    terms.push(term(terms.len(), "sigma2".to_owned()).untested());

    // The adjustment's terms are of no interest in themselves.
    if problem.degree_columns > 0 {
        terms.sort_by_cached_key(|term| {
            symbol_and_column(&term.name).is_some_and(|(_, column)| adjustment_label(column).is_some())
        });
    }
    terms
}

/// `alpha` and `z`, for `alpha[z]`.
fn symbol_and_column(name: &str) -> Option<(&str, &str)> {
    name.strip_suffix(']')?.split_once('[')
}

pub fn add_labels(fit: &mut Fit) {
    for (name, label) in
        [("n", "Nodes"), ("r_squared", "R²"), ("log_lik", "Log-likelihood"), ("aic", "AIC"), ("bic", "BIC")]
    {
        fit.label_stat(name, label);
    }
    fit.label_term("sigma2", "Error variance");

    let labels = fit.terms.iter().filter_map(|term| Some((term.name.clone(), term_label(&term.name)?)));
    fit.term_labels.extend(labels);
}

/// `Receptivity: z` for `alpha[z]`, and so on.
fn term_label(name: &str) -> Option<String> {
    let (symbol, column) = symbol_and_column(name)?;
    let role = match symbol {
        "alpha" => "Receptivity",
        "beta" => "Sway",
        _ => "Mean",
    };

    if column == INTERCEPT {
        return Some(format!("{role}: intercept"));
    }
    adjustment_label(column).or_else(|| Some(format!("{role}: `{column}`")))
}

fn add_warnings(settings: &Ioni, estimate: &Estimate, fit: &mut Fit) {
    if let Some(doubt) = estimate.accuracy.doubt().filter(|_| estimate.inference.is_some()) {
        fit.warn("rough log-determinant", doubt);
    }
    if let Some(steps) = settings.max_steps.filter(|_| estimate.status == Status::Capped) {
        let text = format!(
            "`max_steps` stopped the search after {}, short of the maximum. The estimates depend on where it started, \
             and their intervals do not hold.",
            count(steps, "step")
        );
        fit.warn("stopped early", text);
    }

    estimate.checks.warn_of_mean("the indices or their tests", fit);
    let advice = match (settings.tests, settings.variances) {
        (false, _) => "The estimates and their intervals assume one variance, and no setting repairs them.",
        (true, Variances::Unequal) => {
            "The tests allow for that, but the estimates and their intervals assume one variance."
        }
        (true, Variances::Equal) => {
            "The estimates, their intervals and the tests assume one variance. For tests that do not, set \
             `variances: unequal`."
        }
    };
    estimate.checks.warn_of_variance(advice, fit);
}

fn cause_of_failure(problem: &Problem, estimate: &Estimate) -> String {
    let dominant = estimate.dominant_attributes(problem);
    match estimate.status {
        Status::Diverged if !dominant.is_empty() => format!(
            "The maximum lies at infinity, so there are no estimates. The likelihood never falls as an index is \
             pushed to 0 or 1, mainly through {}.",
            examples(dominant.iter().map(|&k| &problem.attributes.names[k]), 4)
        ),
        Status::Stalled => "The search stopped short of a maximum, so there are no estimates.".to_owned(),
        _ => "These data do not identify the coefficients: their information is singular.".to_owned(),
    }
}

/// Only what the study has not tried, and could add to its settings.
fn advice_on_failure(settings: &Ioni) -> String {
    let is_steered = settings.fixed.is_some() || settings.start.is_some() || settings.max_steps.is_some();

    let mut remedies = Vec::new();
    if settings.prior == Prior::None && !is_steered {
        remedies.push("`prior: weak`, which keeps the estimates finite");
    }
    remedies.push("fewer attributes");
    if settings.selection == Selection::None && !is_steered {
        remedies.push("`selection: bic`");
    }
    if settings.links().len() == 1 {
        remedies.push("another link");
    }

    format!(
        "Try {}; or centring an inward attribute or taking its log. If `sar` finds rho near or below zero, this \
         model does not apply.",
        remedies.join("; ")
    )
}
