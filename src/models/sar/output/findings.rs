//! What a fit found, in the sentences that open its report.

use crate::models::sar::design::Entry;
use crate::models::sar::estimate::{Diagnostics, Estimate, Reading};
use crate::models::sar::problem::Problem;
use crate::models::sar::settings::{Dependence, Estimator, Sar};
use crate::models::sar::weights::Standardise;
use crate::models::{Fit, Term};
use crate::text::{brief, p_in_words};

pub fn findings(
    settings: &Sar,
    problem: &Problem,
    estimate: &Estimate,
    is_directed: bool,
    fit: &Fit,
) -> Vec<String> {
    let mut findings = Vec::new();
    if estimate.rho.is_some() {
        findings.extend(fit.term("rho").map(|rho| on_rho(settings, estimate, is_directed, rho)));
    }
    if estimate.lambda.is_some() {
        findings.extend(fit.term("lambda").map(on_lambda));
    }
    findings.extend(on_clearest_impact(settings, problem, fit));
    findings.push(on_score_tests(settings, &estimate.diagnostics));
    findings
}

fn is_significant(term: &Term) -> bool {
    term.p_value < 0.05
}

fn with_test(term: &Term) -> String {
    if term.p_value.is_nan() {
        format!("{}, without a standard error", term.in_words())
    } else {
        format!("{}, with {}", term.in_words(), p_in_words(term.p_value))
    }
}

fn on_rho(settings: &Sar, estimate: &Estimate, is_directed: bool, rho: &Term) -> String {
    let response = settings.formula.response_name();
    let summary = match settings.standardise {
        Standardise::Row => "mean",
        Standardise::None => "sum",
    };
    let others = if is_directed { "the nodes that it follows" } else { "its neighbours" };
    let slope = format!("The slope, rho, is {}.", with_test(rho));
    if rho.p_value.is_nan() {
        return format!("The fit relates a node's `{response}` to the {summary} over {others}. {slope}");
    }
    if !is_significant(rho) {
        return format!(
            "There is no clear sign that a node's `{response}` goes with the {summary} over {others}. {slope}"
        );
    }

    let direction = if rho.estimate > 0.0 { "rises" } else { "falls" };
    let caution = if estimate.checks.mean.is_some() || estimate.checks.origin.is_some() {
        "The response also follows degree, which alone can produce such a value: see the warnings."
    } else {
        "Influence would do that, but so would shared causes, or ties between nodes that are alike."
    };
    format!("A node's `{response}` {direction} with the {summary} over {others}. {slope} {caution}")
}

fn on_lambda(lambda: &Term) -> String {
    let reading = match (is_significant(lambda), lambda.estimate > 0.0) {
        _ if lambda.p_value.is_nan() => "For the errors on those of a node's followees",
        (true, true) => "What the model leaves unexplained is alike among tied nodes",
        (true, false) => "What the model leaves unexplained runs opposite among tied nodes",
        (false, _) => "There is no clear sign that the errors of tied nodes go together",
    };
    format!("{reading}: lambda is {}.", with_test(lambda))
}

/// The covariate whose total impact, or failing that whose coefficient, is most standard errors from zero.
fn on_clearest_impact(settings: &Sar, problem: &Problem, fit: &Fit) -> Option<String> {
    let whole = (problem.covariates.with_impacts.iter())
        .filter(|covariate| !matches!(covariate.entry, Entry::Columns { is_partial: true, .. }));
    let totals = whole.filter_map(|covariate| {
        let total = fit.term(&format!("total[{}]", covariate.name)).or_else(|| fit.term(&covariate.name))?;
        total.statistic.is_finite().then_some((&covariate.name, total))
    });
    let (name, total) = totals.max_by(|a, b| a.1.statistic.abs().total_cmp(&b.1.statistic.abs()))?;
    if !is_significant(total) {
        return Some("No covariate has a total impact that is clearly different from zero.".to_owned());
    }

    let through_others = match fit.term(&format!("indirect[{name}]")) {
        Some(indirect) => format!(", of which {} comes through other nodes", brief(indirect.estimate)),
        None => String::new(),
    };
    Some(format!(
        "The clearest covariate is `{name}`: in the fitted model, one unit more of it at every node changes `{}` by {} \
         on average{through_others}.",
        settings.formula.response_name(),
        total.in_words()
    ))
}

fn on_score_tests(settings: &Sar, diagnostics: &Diagnostics) -> String {
    const TESTS: &str = "Tied nodes may be alike in the response itself (a lag), or only in what the covariates leave \
                         unexplained (dependent errors). Score tests";

    let plain = format!(
        "lag {}, errors {}",
        p_in_words(diagnostics.lag.p_value),
        p_in_words(diagnostics.error.p_value)
    );
    let robust = diagnostics.robust.as_ref().map(|robust| {
        let lag = p_in_words(robust.lag.p_value);
        let error = p_in_words(robust.error.p_value);
        format!("each allowing for the other: lag {lag}, errors {error}")
    });

    match (diagnostics.reading(), robust) {
        (Reading::NoDependence, _) => format!("{TESTS} find no dependence of either kind ({plain})."),
        (_, None) => {
            format!("{TESTS} find dependence ({plain}), but without covariates they cannot tell which kind.")
        }
        (Reading::Undecided, Some(robust)) => {
            format!("{TESTS} find dependence, but cannot tell which kind ({robust}).")
        }
        (Reading::Points(dependence), Some(robust)) => {
            format!("{TESTS} point to {} ({robust}){}.", in_words(dependence), advice(settings, dependence))
        }
    }
}

fn in_words(dependence: Dependence) -> &'static str {
    match dependence {
        Dependence::Lag => "a lag",
        Dependence::Error => "dependent errors",
        Dependence::Both => "both",
    }
}

/// The combined model holds the other two, so it needs no change.
fn advice(settings: &Sar, indicated: Dependence) -> String {
    if settings.dependence == indicated || settings.dependence == Dependence::Both {
        return ", which this model allows for".to_owned();
    }

    let value = match indicated {
        Dependence::Lag => "lag",
        Dependence::Error => "error",
        Dependence::Both => "both",
    };
    let method = if settings.method == Estimator::Moments { " in place of `method: moments`" } else { "" };
    format!(", so compare with `dependence: {value}`{method}")
}
