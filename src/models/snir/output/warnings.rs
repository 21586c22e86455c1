//! Reasons to doubt a fit, and what to try.

use crate::data::Dataset;
use crate::models::Fit;
use crate::models::degree::Adjust;
use crate::models::degree_checks::DegreeChecks;
use crate::models::snir::estimate::Estimate;
use crate::models::snir::estimate::search::Search;
use crate::models::snir::settings::{Likelihood, Select, Snir, StdErrors};
use crate::text::{quoted_examples, readable};

pub fn add(fit: &mut Fit, settings: &Snir, data: &Dataset, estimate: &Estimate) {
    warn_of_period_order(fit, estimate);
    warn_of_missed_mean(fit, settings, estimate);
    warn_of_unidentified(fit, data, estimate);
    warn_of_last_step(fit, settings, data.nodes(), &estimate.selection.searches);
    warn_of_degrees(fit, settings, &estimate.degree_checks);
}

fn warn_of_period_order(fit: &mut Fit, estimate: &Estimate) {
    let Some([first, second]) = estimate.period_names.as_deref() else { return };
    let text = format!(
        "`period` is text, so the alphabet puts `{first}` before `{second}`. To state the order, set `period` to a \
         comparison that holds for the nodes that responded later."
    );
    fit.warn("periods ordered by the alphabet", text);
}

fn warn_of_missed_mean(fit: &mut Fit, settings: &Snir, estimate: &Estimate) {
    let Some(missed) = &estimate.missed_mean else { return };
    let text = format!(
        "The model has no intercept, and its residuals average {} (standard error {}). Nodes with many followers \
         can then be selected only to stand in for the mean. Add an intercept: {} ~ 1.",
        readable(missed.mean),
        readable(missed.std_error),
        settings.formula.response_name(),
    );
    fit.warn("residuals far from mean zero", text);
}

fn warn_of_unidentified(fit: &mut Fit, data: &Dataset, estimate: &Estimate) {
    let nodes = estimate.refits.iter().flat_map(|refit| &refit.unidentified);
    let ids: Vec<_> = nodes.map(|&node| data.id(node)).collect();
    if ids.is_empty() {
        return;
    }

    let noun = if ids.len() == 1 { "node" } else { "nodes" };
    let text = format!(
        "No influence can be estimated for {noun} {}. An estimate needs a response other than zero, and \
         followers outside the selection that others do not account for.",
        quoted_examples(ids, 8),
    );
    fit.warn("influence not identified", text);
}

fn warn_of_last_step(fit: &mut Fit, settings: &Snir, nodes: usize, searches: &[Search]) {
    let steps = settings.most_steps(nodes);
    let was_cut_short =
        |search: &Search| search.trace.chosen().len() == steps && steps < search.candidates.len();
    if searches.iter().any(was_cut_short) {
        let sign = match settings.selection {
            Select::Permutation => "The statistic was still above the threshold",
            _ => "The EBIC was still falling",
        };
        fit.warn(
            "last step chosen",
            format!("{sign} at the last step. Raise `steps` to see whether more nodes belong."),
        );
    }
}

fn warn_of_degrees(fit: &mut Fit, settings: &Snir, checks: &DegreeChecks) {
    if settings.adjust == Adjust::None {
        checks.warn_of_mean("the influences", fit);
    }

    let mut advice = Vec::new();
    if matches!(settings.selection, Select::Forward | Select::Lasso) {
        advice.push(
            "The EBIC assumes one variance, and can select nodes whose followers are merely noisy. Set \
             `selection: permutation`.",
        );
    }
    match (settings.std_errors, settings.likelihood) {
        (StdErrors::Robust, _) => {}
        (_, Likelihood::Conditional) => advice.push("Classical errors assume one variance. Set `std_errors: robust`."),
        (_, Likelihood::Full) => advice.push(
            "The full likelihood assumes one variance. Set `likelihood: conditional` and `std_errors: robust`.",
        ),
    }
    if !advice.is_empty() {
        checks.warn_of_variance(&advice.join(" "), fit);
    }
}
