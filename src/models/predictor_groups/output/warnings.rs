//! Reasons to doubt a grouping.

use crate::models::Fit;
use crate::models::predictor_groups::estimate::{Diagnostics, Grouping};
use crate::models::predictor_groups::network::FEWEST_NODES;
use crate::models::predictor_groups::predictors::Predictors;
use crate::models::predictor_groups::settings::Settings;
use crate::text::count;

/// Beyond this share of lost resamples, the rest may misjudge the covariance.
const TOLERABLE_LOSS: f64 = 0.05;

pub fn add(fit: &mut Fit, settings: &Settings, predictors: &Predictors, grouping: &Grouping) {
    let diagnostics = &grouping.diagnostics;
    let of_splits = |some: usize| format!("{some} of {}", count(settings.splits(), "split"));

    if grouping.groups.len() < FEWEST_NODES {
        let text = format!(
            "Selection kept {}. A network needs at least three, since two nodes always have equal degrees. \
             Try `t_tests: plain`, a lower `threshold`, or `selection: none`.",
            count(grouping.groups.len(), "predictor")
        );
        fit.warn("fewer than three predictors", text);
    } else if diagnostics.too_few > 0 {
        let splits = of_splits(diagnostics.too_few);
        let text = format!("In {splits}, fewer than three predictors were selected and none was placed.");
        fit.warn("splits with too few predictors", text);
    }

    if let Some(agreement) = grouping.agreement.as_ref().filter(|agreement| !agreement.unsettled.is_empty()) {
        let text = format!(
            "Fewer than two thirds of the splits agree on the group of {}, so other halves of the rows would give \
             other groups. Go by the table of votes. A `tau` above the gaps that do not matter merges close groups.",
            predictors.quote(agreement.unsettled.iter().copied())
        );
        fit.warn("groups change with the split", text);
    }

    warn_of_networks(fit, predictors, diagnostics);

    if diagnostics.unconverged > 0 {
        let splits = of_splits(diagnostics.unconverged);
        let text =
            format!("The penalised fit did not converge in {splits}. Look for nearly collinear predictors.");
        fit.warn("selection did not converge", text);
    }

    warn_of_columns(fit, predictors, diagnostics);
}

fn warn_of_networks(fit: &mut Fit, predictors: &Predictors, diagnostics: &Diagnostics) {
    if let Some(first) = diagnostics.failures.first() {
        let networks = count(diagnostics.failures.len(), "network");
        let text = format!("{networks} could not be estimated, the first because {}.", first.cause());
        fit.warn("network not estimated", text);
    }

    if !diagnostics.inestimable.is_empty() {
        let names = predictors.quote(diagnostics.inestimable.iter().copied());
        let text = format!("Left out of a network for being constant or collinear in its rows: {names}.");
        fit.warn("predictors left out of a network", text);
    }

    let Diagnostics { lost_resamples, resamples, .. } = *diagnostics;
    if lost_resamples as f64 > TOLERABLE_LOSS * resamples as f64 {
        let text = format!(
            "The weights were undefined in {lost_resamples} of {resamples} resamples, which were set aside. \
             Compare with `covariance: plugin`."
        );
        fit.warn("resamples set aside", text);
    }
}

fn warn_of_columns(fit: &mut Fit, predictors: &Predictors, diagnostics: &Diagnostics) {
    if !diagnostics.constants.is_empty() {
        let names = predictors.quote(diagnostics.constants.iter().copied());
        fit.warn("constant predictors", format!("Constant, and so never selected: {names}."));
    }

    if let Some(error) = &diagnostics.collinearity {
        let text =
            format!("{}. Selection chooses among these columns arbitrarily; leave one out.", error.cause());
        fit.warn("collinear predictors", text);
    }
}
