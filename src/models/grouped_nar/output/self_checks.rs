//! Warnings that the model's assumptions fail, or that the panel is too short for its intervals.
//! Each advises only what can work on these data, and has not been done.

use crate::models::Fit;
use crate::models::grouped_nar::estimate::checks::OriginDependence;
use crate::models::grouped_nar::estimate::grouped::GroupedFit;
use crate::models::grouped_nar::estimate::node_effects::FEWEST_TRANSITIONS;
use crate::models::grouped_nar::estimate::problem::Problem;
use crate::models::grouped_nar::estimate::residuals::SharedNoise;
use crate::models::grouped_nar::settings::StdErrors;
use crate::text::{brief, count, percent, significant};

/// The sandwich with periods as clusters needs about this many.
const FEWEST_CLUSTERS: usize = 30;
/// With fewer transitions and less certain groups than these, EM's intervals are too short.
const SHORT_PANEL: usize = 20;
const LEAST_CERTAINTY: f64 = 0.9;

/// `noise` is known only in a detailed fit.
pub fn add(fit: &mut Fit, problem: &Problem<'_>, grouped: &GroupedFit, noise: Option<&SharedNoise>) {
    if let Some(noise) = noise {
        warn_of_shared_noise(fit, problem, noise);
    }
    if let Some(share) = grouped.checks.level_share {
        warn_of_levels(fit, problem, share);
    }
    if let Some(origin) = &grouped.checks.origin {
        warn_of_origin(fit, grouped, origin);
    }
    warn_of_variances(fit, problem, grouped);

    let shortages = [
        too_few_clusters(problem, grouped, noise),
        informative_start(problem, grouped).or_else(|| uncertain_groups(problem, grouped)),
        biased_jackknife(grouped),
    ];
    let shortages: Vec<String> = shortages.into_iter().flatten().collect();
    if !shortages.is_empty() {
        fit.warn("few periods", shortages.join(" "));
    }
}

fn warn_of_shared_noise(fit: &mut Fit, problem: &Problem<'_>, noise: &SharedNoise) {
    if !noise.is_evident || problem.settings.std_errors == StdErrors::ByPeriod {
        return;
    }

    let advice = if noise.periods >= FEWEST_CLUSTERS {
        "Set `std_errors: by_period`.".to_owned()
    } else {
        format!(
            "Errors that allow for this need about {FEWEST_CLUSTERS} periods, and the fit explains {}. A `linear` \
             model that absorbs the periods takes out what all nodes share.",
            noise.periods
        )
    };
    let text = format!(
        "Two nodes' residuals in one period have a correlation of {} on average, so the standard errors \
         are too small. {advice}",
        significant(noise.correlation, 2)
    );
    fit.warn("correlated noise", text);
}

/// How to ask for node effects, to follow "Set". `None` if the panel is too short for them.
fn node_effects_setting(problem: &Problem<'_>) -> Option<String> {
    let mut setting = "`node_effects: true`".to_owned();
    if problem.design.names.len() > usize::from(problem.design.intercept) {
        setting += &format!(" with the formula `{} ~ 1`", problem.series.name);
    }
    if problem.settings.models_first_period() {
        setting += " in place of `first_period`";
    }
    (problem.explained.len() >= FEWEST_TRANSITIONS).then_some(setting)
}

fn warn_of_variances(fit: &mut Fit, problem: &Problem<'_>, grouped: &GroupedFit) {
    if problem.settings.std_errors == StdErrors::ByPeriod {
        return;
    }

    let mut advice =
        "The standard errors assume one variance in each group, and can be too small.".to_owned();
    if problem.explained.len() >= FEWEST_CLUSTERS {
        advice += " Set `std_errors: by_period`.";
    } else if let Some(setting) = node_effects_setting(problem) {
        advice += &format!(" For errors clustered by node, set {setting}.");
    }
    grouped.checks.degree.warn_of_variance(&advice, fit);
}

fn warn_of_levels(fit: &mut Fit, problem: &Problem<'_>, share: f64) {
    let advice = match node_effects_setting(problem) {
        Some(setting) => format!("Set {setting}."),
        None => {
            "The panel is too short to give each node a level; covariates that explain the levels would help."
                .to_owned()
        }
    };

    let text = format!(
        "Nodes stay above or below the fit from period to period: levels of their own make up {} of the \
         residuals' variance. Such levels pass for momentum and for network effects. {advice}",
        percent(share)
    );
    fit.warn("node levels", text);
}

fn warn_of_origin(fit: &mut Fit, grouped: &GroupedFit, origin: &OriginDependence) {
    let text = format!(
        "The followees' mean is taken as zero at {} with no followee, which ties the network effect to the \
         response's origin. With a level for those nodes, that of group {} is {} in place of {}. Add \
         `I(out_degree == 0)` to the formula.",
        count(origin.nodes, "node"),
        grouped.found.names[origin.group],
        brief(origin.marked_network_effect),
        brief(origin.network_effect),
    );
    fit.warn("nodes that follow nobody", text);
}

fn too_few_clusters(
    problem: &Problem<'_>,
    grouped: &GroupedFit,
    noise: Option<&SharedNoise>,
) -> Option<String> {
    if problem.settings.std_errors != StdErrors::ByPeriod {
        return None;
    }
    let degrees =
        grouped.uncertainties.iter().map(|uncertainty| uncertainty.degrees).fold(f64::INFINITY, f64::min);
    let clusters = (degrees + 1.0) as usize;
    if clusters >= FEWEST_CLUSTERS {
        return None;
    }

    let advice = match noise {
        Some(noise) if noise.is_evident => {
            " A `linear` model that absorbs the periods takes out the noise that all nodes share."
        }
        Some(_) => " The residuals show no noise that nodes share, so use `std_errors: independent`.",
        None => "",
    };
    Some(format!(
        "`std_errors: by_period` needs about {FEWEST_CLUSTERS} periods, and rests here on {clusters}, so the \
         standard errors, intervals and p-values cannot be trusted.{advice}"
    ))
}

fn informative_start(problem: &Problem<'_>, grouped: &GroupedFit) -> Option<String> {
    let shift = grouped.checks.first_period.as_ref()?;
    Some(format!(
        "In a panel this short, the first values tell of the groups, and taking them as given biases the fit. \
         Modelling them moves `{}[{}]` from {} to about {}, which is more than its standard error. Set \
         `first_period: modelled`.",
        problem.series.lags.names().nth(shift.lag)?,
        grouped.found.names[shift.group],
        brief(shift.given),
        brief(shift.modelled),
    ))
}

fn uncertain_groups(problem: &Problem<'_>, grouped: &GroupedFit) -> Option<String> {
    let certainty = grouped.found.grouping.certainty()?;
    let settings = problem.settings;
    // The jackknife takes the groups as known, so with node effects uncertain ones bias a panel of any length.
    let is_long_enough = problem.explained.len() >= SHORT_PANEL && !settings.node_effects;
    if is_long_enough || certainty >= LEAST_CERTAINTY {
        return None;
    }

    let can_model_first =
        !settings.models_first_period() && !settings.node_effects && problem.design.intercept;
    let advice = if can_model_first { " `first_period: modelled` may help." } else { "" };
    Some(format!(
        "With {}, a node's group is only {} certain on average, and the intervals cover less often than they \
         claim.{advice}",
        count(problem.fitted - problem.blank_periods(), "period"),
        percent(certainty),
    ))
}

fn biased_jackknife(grouped: &GroupedFit) -> Option<String> {
    let bias = grouped.checks.remaining_bias?;
    Some(format!(
        "Node effects in a panel this short leave a bias of about {} in a momentum, which is more than its \
         standard error.",
        significant(bias, 1)
    ))
}
