//! Reasons to doubt a linear fit.

use crate::expression::{Expr, Groups};
use crate::formula::Formula;
use crate::models::Fit;
use crate::models::linear::estimate::Estimate;
use crate::models::linear::prepare::Prepared;
use crate::models::linear::settings::{Linear, StandardErrors};
use crate::text::{brief, count, quoted_examples};

/// The rule of thumb of Staiger and Stock (1997).
const WEAK_F: f64 = 10.0;
/// Below this, clustered tests reject noticeably too often (Cameron, Gelbach and Miller, 2008).
const FEW_CLUSTERS: f64 = 30.0;
/// The bias of a lagged response beside node effects is of order 1 / periods (Nickell, 1981).
const FEW_PERIODS: f64 = 30.0;

pub fn reads_network(term: &str) -> bool {
    term.contains("lag(") || term.contains("lag_sum(")
}

pub fn add(fit: &mut Fit, settings: &Linear, prepared: &Prepared<'_>, estimate: &Estimate) {
    absorbed_terms(fit, estimate);
    weak_instruments(fit, estimate);
    uninstrumented_terms(fit, settings, prepared);
    short_panel(fit, settings, prepared);
    doubtful_errors(fit, settings, estimate);
}

/// For a simulation, which has no notes, and where `log` of a negative draw leaves a gap unasked.
pub fn incomplete_rows(fit: &mut Fit, prepared: &Prepared<'_>) {
    let rows = prepared.left_out.incomplete;
    if rows > 0 {
        fit.warn(
            "rows with missing values",
            format!("Left out for a missing value: {}.", count(rows, "row")),
        );
    }
}

fn absorbed_terms(fit: &mut Fit, estimate: &Estimate) {
    if estimate.absorbed_regressors.is_empty() {
        return;
    }

    let terms = quoted_examples(&estimate.absorbed_regressors, 8);
    fit.warn(
        "absorbed terms",
        format!(
            "The fixed effects absorb {terms}, so no coefficient is given for that. Leave it out of the formula, or absorb \
             only effects within which it varies."
        ),
    );
}

fn weak_instruments(fit: &mut Fit, estimate: &Estimate) {
    for strength in &estimate.strengths {
        let name = &strength.regressor;
        let text = match strength.f_statistic {
            Some(f_statistic) if f_statistic >= WEAK_F => continue,
            Some(f_statistic) => format!(
                "The instruments are weak for `{name}`: its first-stage F is {}, and {WEAK_F} is the usual least. The estimate \
                 leans towards that of least squares, and its interval cannot be trusted.",
                brief(f_statistic)
            ),
            None => format!(
                "The first-stage F of `{name}` cannot be computed, as when there are more instruments than clusters or they \
                 fit it exactly. The instruments' strength is unknown."
            ),
        };
        fit.warn("weak instruments", text);
    }
}

/// Terms that cannot be exogenous, and are not instrumented.
fn uninstrumented_terms(fit: &mut Fit, settings: &Linear, prepared: &Prepared<'_>) {
    let response = settings.formula.response_name();
    let endogenous: Vec<String> = prepared
        .endogenous_terms
        .iter()
        .filter_map(|term| Some(Expr::parse(term).ok()?.to_string()))
        .collect();

    for term in &prepared.exogenous_terms {
        let alone = || Formula::parse(&format!("{response} ~ {term}"));
        if reads_network(term) && alone().is_ok_and(|formula| formula.lagged_response().is_some()) {
            let text = format!(
                "`{term}` is moved by each node's own response, so least squares is biased. List it under `endogenous`, with \
                 `instruments` such as the lags of the covariates, or fit `sar`."
            );
            fit.warn("lagged response", text);
        } else if let Some(inner) = contained_term(term, &endogenous) {
            let text = format!(
                "`{term}` is made from the endogenous `{inner}`, and is taken as exogenous. List it under `endogenous` too, \
                 with an instrument of its own."
            );
            fit.warn("uninstrumented term", text);
        }
    }
}

/// The first of `candidates` that a term uses in the same period.
fn contained_term<'a>(term: &str, candidates: &'a [String]) -> Option<&'a String> {
    if candidates.is_empty() {
        return None;
    }

    let expr = Expr::parse(term).ok()?;
    let parts: Vec<String> = expr.parts_outside(&["previous"]).into_iter().map(Expr::to_string).collect();
    candidates.iter().find(|candidate| parts.contains(candidate))
}

fn short_panel(fit: &mut Fit, settings: &Linear, prepared: &Prepared<'_>) {
    if !prepared.is_panel {
        return;
    }

    let response = settings.formula.response_name().replace(' ', "");
    let lagged = format!("previous({response})");
    if !prepared.exogenous_terms.iter().any(|term| term.replace(' ', "").contains(&lagged)) {
        return;
    }

    let rows = &prepared.rows;
    let nodes = Groups::from_keys((0..rows.count()).map(|row| rows.node(row)));
    let has_node_effects = prepared.problem.effects.iter().any(|effect| effect.is_nested_in(&nodes));
    let periods = rows.count() as f64 / nodes.count as f64;

    if has_node_effects && periods < FEW_PERIODS {
        let text = format!(
            "With an effect for each node and about {} each, the coefficient of `{lagged}` is biased down by roughly 1 plus \
             its true value, over the periods (Nickell, 1981). Other terms that move with it are biased too. `grouped_nar` \
             can correct for that.",
            count(periods.round() as usize, "period")
        );
        fit.warn("short panel", text);
    }
}

fn doubtful_errors(fit: &mut Fit, settings: &Linear, estimate: &Estimate) {
    let covariance = &estimate.covariance;

    if let Some(clusters) = covariance.clusters.filter(|&clusters| clusters < FEW_CLUSTERS) {
        let clusters = count(clusters.round() as usize, "cluster");
        let cause = match settings.std_errors {
            StandardErrors::Network(_) => {
                format!("So many nodes are near each other that they count as only {clusters}")
            }
            _ => format!("There are only {clusters}"),
        };
        fit.warn(
            "few clusters",
            format!("{cause}. With fewer than {FEW_CLUSTERS}, the intervals tend to be too short."),
        );
    }

    if covariance.was_repaired {
        fit.warn(
            "negative variance",
            "A variance came out negative, so the covariance's negative eigenvalues were set to zero. The standard errors \
             are unreliable; allow less correlation, or fit fewer terms.",
        );
    }

    if covariance.exactly_fitted_rows > 0 {
        let text = format!(
            "The model fits {} exactly, as when a level of a factor has only one. A term that rests on such a row has too \
             small a standard error. Merge rare levels, or list the factor under `absorb`.",
            count(covariance.exactly_fitted_rows, "row")
        );
        fit.warn("exactly fitted rows", text);
    }

    if estimate.is_exact {
        fit.warn(
            "exact fit",
            "The model fits the response exactly, so its standard errors mean nothing. Check that the response varies, and \
             that no term is a copy of it.",
        );
    }
}
