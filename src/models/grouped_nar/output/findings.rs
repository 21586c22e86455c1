//! What was found, in a few sentences, and the labels of the terms and stats.

use crate::formula::INTERCEPT;
use crate::models::grouped_nar::estimate::Estimate;
use crate::models::grouped_nar::estimate::problem::Problem;
use crate::models::grouped_nar::estimate::search::Found;
use crate::models::grouped_nar::lags::lag_name;
use crate::models::{Fit, Term};
use crate::text::{brief, count, examples, percent};

/// With more groups than this, the range of their effects is given.
const MOST_GROUPS_DESCRIBED: usize = 3;

const STAT_LABELS: [(&str, &str); 11] = [
    ("n", "Nodes"),
    ("periods", "Periods fitted"),
    ("groups", "Groups"),
    ("certainty", "Mean probability of a node's group"),
    ("log_lik", "Log-likelihood"),
    ("bic", "BIC"),
    ("holdout_rmse", "Error of held-out predictions (RMSE)"),
    ("forecast_coverage", "Held-out values within their forecast intervals"),
    ("residual_correlation", "Correlation of two nodes' residuals"),
    ("persistence", "Persistence (stationary below 1)"),
    ("spectral_radius", "Long-run growth of a disturbance"),
];

pub fn add(fit: &mut Fit, problem: &Problem<'_>, estimate: &Estimate) {
    let mut sentences = match estimate.coefficients.grouped() {
        Some(grouped) => of_groups(fit, problem, &grouped.found),
        None => of_separate_nodes(fit, problem),
    };
    if problem.series.lags.network > 0 {
        let caveat = "A lasting shock that linked nodes share would show as a network effect too.";
        sentences.push(caveat.to_owned());
    }
    sentences.extend(of_predictions(problem, estimate));
    for sentence in sentences {
        fit.add_finding(sentence);
    }

    for (name, label) in STAT_LABELS {
        fit.label_stat(name, label);
    }
    label_terms(fit, problem, estimate);
}

fn of_groups(fit: &Fit, problem: &Problem<'_>, found: &Found) -> Vec<String> {
    let mut sentences = vec![grouping(problem, found)];

    if let [name] = found.names.as_slice() {
        sentences.push(format!("The fit has {}.", effects(fit, name)));
    } else if found.names.len() <= MOST_GROUPS_DESCRIBED {
        for (label, name) in found.names.iter().enumerate() {
            let members = found.grouping.labels.iter().filter(|&&other| other == label).count();
            sentences.push(format!(
                "Group {name}, with {}, has {}.",
                count(members, "node"),
                effects(fit, name)
            ));
        }
    } else {
        sentences.push(format!("Between the groups, {}.", ranges(fit, &found.names)));
    }

    sentences.push(meaning(problem));
    sentences
}

fn grouping(problem: &Problem<'_>, found: &Found) -> String {
    let nodes = count(problem.series.nodes, "node");
    let groups = count(found.names.len(), "group");
    let response = problem.series.name;

    let placing = match &problem.settings.labels {
        Some(column) => format!("The {nodes} are fitted in the {groups} of `{column}`"),
        None if found.tried.is_empty() => format!("The {nodes} are fitted in {groups}, as was asked"),
        None => format!("By how `{response}` moves, the BIC puts the {nodes} in {groups}"),
    };
    match found.grouping.certainty() {
        Some(certainty) => format!("{placing}; on average a node's group is {} certain.", percent(certainty)),
        None => format!("{placing}."),
    }
}

fn of_separate_nodes(fit: &Fit, problem: &Problem<'_>) -> Vec<String> {
    let nodes = count(problem.series.nodes, "node");
    vec![
        format!(
            "Each of the {nodes} has a regression of its own. On average they have {}.",
            effects(fit, "mean")
        ),
        meaning(problem),
    ]
}

/// The first lags that the model has, each with its name in words.
fn first_lags<'a>(fit: &'a Fit, group: &str) -> Vec<(&'static str, &'a Term)> {
    let lags = [("network effect", "network"), ("momentum", "momentum")];
    lags.into_iter()
        .filter_map(|(words, name)| Some((words, fit.term(&format!("{name}[{group}]"))?)))
        .collect()
}

fn effects(fit: &Fit, group: &str) -> String {
    let lags = first_lags(fit, group).into_iter();
    examples(lags.map(|(words, term)| format!("a {words} of {}", term.in_words())), 2)
}

fn ranges(fit: &Fit, groups: &[String]) -> String {
    let mut clauses = Vec::new();
    for (at, (words, _)) in first_lags(fit, &groups[0]).into_iter().enumerate() {
        let estimates: Vec<f64> = groups.iter().map(|group| first_lags(fit, group)[at].1.estimate).collect();
        let least = estimates.iter().copied().fold(f64::INFINITY, f64::min);
        let most = estimates.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        clauses.push(format!("the {words} runs from {} to {}", brief(least), brief(most)));
    }
    examples(clauses, 2)
}

fn meaning(problem: &Problem<'_>) -> String {
    let lags = problem.series.lags;
    let response = problem.series.name;
    let lead = format!("how much higher a node's `{response}` tends to be when");
    let followees = "its followees' mean was higher by 1 in the period before";
    match (lags.network, lags.momentum) {
        (0, _) => format!("The momentum is {lead} its own value was higher by 1 in the period before."),
        (_, 0) => format!("The network effect is {lead} {followees}."),
        _ => format!("The network effect is {lead} {followees}; the momentum is the same for its own value."),
    }
}

fn of_predictions(problem: &Problem<'_>, estimate: &Estimate) -> Option<String> {
    let holdout = estimate.holdout.as_ref().filter(|holdout| holdout.values > 0)?;
    let mut sentence = format!(
        "One step ahead, the {} kept out of the fit had a root mean squared error of {}",
        count(problem.held_out(), "period"),
        brief(holdout.rmse),
    );
    if let Some(coverage) = estimate.forecast_coverage.filter(|coverage| !coverage.is_nan()) {
        sentence +=
            &format!(", and the 95% forecast intervals held {} of the values forecast", percent(coverage));
    }
    Some(sentence + ".")
}

fn label_terms(fit: &mut Fit, problem: &Problem<'_>, estimate: &Estimate) {
    let mut labels = vec![
        (INTERCEPT.to_owned(), "Intercept".to_owned()),
        ("sigma2".to_owned(), "Noise variance".to_owned()),
        ("share".to_owned(), "Share of the nodes".to_owned()),
    ];
    let lags = problem.series.lags;
    for (effect, words, depth) in
        [("network", "Network effect", lags.network), ("momentum", "Momentum", lags.momentum)]
    {
        for lag in 1..=depth {
            let label = if depth == 1 { words.to_owned() } else { format!("{words} at lag {lag}") };
            labels.push((lag_name(effect, lag), label));
        }
    }
    let covariates = problem.design.names.iter().skip(usize::from(problem.design.intercept));
    labels.extend(covariates.map(|name| (name.clone(), name.clone())));

    let groups = match estimate.coefficients.grouped() {
        Some(grouped) => {
            grouped.found.names.iter().map(|name| (name.as_str(), format!("group {name}"))).collect()
        }
        None => vec![("mean", "mean over the nodes".to_owned())],
    };
    for (group, group_words) in groups {
        for (name, label) in &labels {
            let term = format!("{name}[{group}]");
            if fit.term(&term).is_some() {
                fit.label_term(&term, format!("{label}, {group_words}"));
            }
        }
    }
}
