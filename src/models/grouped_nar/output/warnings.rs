//! Warnings of nodes and groups that the data do not determine, and of a process that is not stationary.

use crate::models::Fit;
use crate::models::grouped_nar::estimate::Estimate;
use crate::models::grouped_nar::estimate::coefficients::Coefficients;
use crate::models::grouped_nar::estimate::grouped::GroupedFit;
use crate::models::grouped_nar::estimate::long_run::LongRun;
use crate::models::grouped_nar::estimate::per_node::{Likelihood, NodeFits};
use crate::models::grouped_nar::estimate::problem::Problem;
use crate::models::grouped_nar::estimate::search::Found;
use crate::text::{count, examples, significant};

pub fn add(fit: &mut Fit, problem: &Problem<'_>, estimate: &Estimate) {
    warn_of_unobserved_nodes(fit, problem);

    match &estimate.coefficients {
        Coefficients::ByNode(fits) => warn_of_exact_nodes(fit, fits),
        Coefficients::ByGroup(grouped) => {
            warn_of_max_groups(fit, problem, &grouped.found);
            warn_of_groups(fit, grouped);
        }
    }

    if let Some(details) = &estimate.details {
        warn_of_long_run(fit, &details.long_run);
    }
}

fn warn_of_unobserved_nodes(fit: &mut Fit, problem: &Problem<'_>) {
    let nodes = problem.unobserved_nodes();
    if !nodes.is_empty() {
        let ids = examples(nodes.iter().map(|&node| problem.data.id(node)), 5);
        let text = format!("Gaps leave no transition for {ids}, so their own values inform nothing.");
        fit.warn("nodes without data", text);
    }
}

fn warn_of_exact_nodes(fit: &mut Fit, fits: &NodeFits) {
    if let Likelihood::Unbounded { exact_nodes } = fits.likelihood {
        let nodes = count(exact_nodes, "node");
        let text = format!("The fit is exact for {nodes}, so there is no log-likelihood. Use groups.");
        fit.warn("nodes without noise", text);
    }
}

fn warn_of_max_groups(fit: &mut Fit, problem: &Problem<'_>, found: &Found) {
    if !found.tried.is_empty() && found.names.len() == problem.settings.max_groups {
        let groups = count(found.names.len(), "group");
        let text = format!("The BIC is lowest at {groups}, the most tried. Raise `max_groups`.");
        fit.warn("at max_groups", text);
    }
}

fn warn_of_groups(fit: &mut Fit, grouped: &GroupedFit) {
    let found = &grouped.found;
    let is_empty = |group: usize| !found.grouping.labels.contains(&group);
    let has_collapsed = |group: usize| grouped.has_collapsed[group];
    let is_undetermined = |group: usize| {
        !grouped.uncertainties[group].is_complete() && !is_empty(group) && !has_collapsed(group)
    };

    if let Some(groups) = groups_where(found, is_empty) {
        fit.warn("empty group", format!("No node is placed in {groups}. Use fewer groups."));
    }
    if let Some(groups) = groups_where(found, has_collapsed) {
        let text = format!(
            "The series in {groups} are fitted exactly, as constant ones are, so the log-likelihood and BIC mean \
             little. Leave those nodes out, or use fewer groups."
        );
        fit.warn("group without noise", text);
    }
    if let Some(groups) = groups_where(found, is_undetermined) {
        let text = format!(
            "The data do not determine the terms of {groups} that have no standard error, as when a group has \
             fewer nodes than covariates. Use fewer groups or covariates."
        );
        fit.warn("undetermined terms", text);
    }
    if found.convergence.is_some_and(|convergence| !convergence.converged) {
        fit.warn("not converged", "EM was still climbing at its last iteration. Use fewer groups.");
    }
}

/// Such as `groups 2 and 3`. `None` if the condition holds for none.
fn groups_where(found: &Found, holds: impl Fn(usize) -> bool) -> Option<String> {
    let groups = (0..found.names.len()).filter(|&group| holds(group));
    let names: Vec<&String> = groups.map(|group| &found.names[group]).collect();
    match names.len() {
        0 => None,
        1 => Some(format!("group {}", names[0])),
        _ => Some(format!("groups {}", examples(names, 8))),
    }
}

fn warn_of_long_run(fit: &mut Fit, long_run: &LongRun) {
    if let Some(growth) = long_run.explosive_growth() {
        let text = format!(
            "A disturbance to the fitted process grows by a factor of {} each period, so there are no long-run \
             means and the intervals are doubtful. Remove any trend, or model the changes.",
            significant(growth, 4)
        );
        fit.warn("not stationary", text);
    } else if long_run.means.is_none() {
        let text = "The fitted process settles too slowly for its long-run means to be found.";
        fit.warn("barely stationary", text);
    }
}
