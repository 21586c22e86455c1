//! Reasons to doubt a fit, and what to try.

use crate::data::Dataset;
use crate::models::Fit;
use crate::models::snir::estimate::Estimate;
use crate::models::snir::estimate::select::Search;
use crate::models::snir::settings::Snir;
use crate::text::{examples, readable};

pub fn add(fit: &mut Fit, settings: &Snir, data: &Dataset, estimate: &Estimate) {
    warn_of_missed_mean(fit, settings, estimate);
    warn_of_unidentified(fit, data, estimate);
    warn_of_last_step(fit, settings.most_steps(data.nodes()), &estimate.selection.searches);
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
    let ids: Vec<String> = nodes.map(|&node| format!("`{}`", data.id(node))).collect();
    if ids.is_empty() {
        return;
    }

    let noun = if ids.len() == 1 { "node" } else { "nodes" };
    let text = format!(
        "No influence can be estimated for {noun} {}. An estimate needs a response other than zero, and \
         followers outside the selection that others do not account for.",
        examples(ids, 8),
    );
    fit.warn("influence not identified", text);
}

fn warn_of_last_step(fit: &mut Fit, steps: usize, searches: &[Search]) {
    let was_cut_short = |search: &Search| search.path.best == steps && steps < search.candidates.len();
    if searches.iter().any(was_cut_short) {
        let text =
            "The EBIC was still falling at the last step. Raise `steps` to see whether more nodes belong.";
        fit.warn("last step chosen", text);
    }
}
