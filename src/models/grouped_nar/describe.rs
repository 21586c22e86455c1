//! Terms, stats, per-node columns, notes and warnings.

use super::dynamics::{Dynamics, Recursion};
use super::em::Progress;
use super::estimate::Problem;
use super::inference::Spread;
use super::mixture::{Group, Grouping, Mixture};
use super::outlook;
use super::pooling::Regressors;
use super::residuals::{SharedNoise, holdout};
use super::series::panel_column;
use super::settings::{Clustering, Method, StdErrors};
use crate::data::Table;
use crate::error::Result;
use crate::formula::INTERCEPT;
use crate::models::{Fit, Term};
use crate::numeric::describe::mean;
use crate::numeric::distributions::t_quantile;
use crate::numeric::likelihood::{bic, normal_log_lik};
use crate::system::limits::require_memory;
use crate::text::{count, examples, significant};

/// Groups with their names, and how they were come by.
pub struct Found {
    pub grouping: Grouping,
    pub names: Vec<String>,
    pub labels_known: bool,
    pub progress: Option<Progress>,
}

impl Found {
    pub fn bic(&self, transitions: f64) -> f64 {
        bic(self.grouping.parameters(self.labels_known), transitions, self.grouping.log_lik)
    }

    /// The names of the groups for which `holds` does, if there are any.
    fn those(&self, holds: impl Fn(usize) -> bool) -> Option<String> {
        let names: Vec<&String> =
            (0..self.names.len()).filter(|&group| holds(group)).map(|at| &self.names[at]).collect();
        let noun = if names.len() == 1 { "group" } else { "groups" };
        (!names.is_empty()).then(|| format!("{noun} {}", examples(names, 8)))
    }
}

pub fn sample(problem: &Problem<'_>, fit: &mut Fit) {
    let Problem { series, fitted, moments, .. } = *problem;
    fit.set_stat("n", series.nodes as f64);
    fit.set_stat("periods", fitted as f64);
    fit.set_stat("transitions", moments.transitions());
    let unseen = (0..series.nodes).filter(|&node| moments.counts[node] == 0.0);
    let unseen = examples(unseen.map(|node| problem.data.id(node)), 5);
    if !unseen.is_empty() {
        fit.warn(
            "nodes without data",
            format!("Gaps leave no transition for {unseen}, so their own values inform nothing."),
        );
    }
    if !problem.detailed {
        return;
    }
    let (first, last) = (&series.labels[0], &series.labels[fitted - 1]);
    let held = match series.periods() - fitted {
        0 => String::new(),
        held => format!(", and predicts the next {} one step ahead", count(held, "period")),
    };
    fit.notes.push(format!("The fit uses periods {first} to {last}{held}."));
    if series.lags.network > 0 {
        let note = "Weights are standardised by row, so the network effect is that of the followees' mean.";
        fit.notes.push(note.to_owned());
    }
    let lost = series.nodes * (fitted - series.lags.order()) - moments.transitions() as usize;
    if lost > 0 {
        let lost = count(lost, "transition");
        fit.notes.push(format!("A gap in a node's own values or in a followee's leaves out {lost}."));
    }
}

/// `path` holds the number of groups, the log-likelihood and the BIC.
pub fn choice(problem: &Problem<'_>, path: &[[f64; 3]], chosen: usize, fit: &mut Fit) {
    if chosen == problem.settings.max_groups {
        let text =
            format!("The BIC is lowest at {}, the most tried. Raise `max_groups`.", count(chosen, "group"));
        fit.warn("at max_groups", text);
    }
    let column = |at: usize| path.iter().map(|row| row[at]).collect::<Vec<f64>>();
    let table = Table::default().with("groups", column(0)).with("log_lik", column(1)).with("bic", column(2));
    fit.add_detail("bic", "The BIC of each number of groups tried. The lowest is chosen.", table);
}

pub fn groups(
    problem: &Problem<'_>,
    mixture: &Mixture<'_>,
    found: &Found,
    spreads: &[Spread],
    fit: &mut Fit,
) {
    let Found { grouping, names, .. } = found;
    for ((name, group), spread) in names.iter().zip(&grouping.groups).zip(spreads) {
        fit.terms.extend(terms(mixture.regressors, name, group, spread));
    }
    fit.set_stat("groups", names.len() as f64);
    fit.set_stat("log_lik", grouping.log_lik);
    fit.set_stat("bic", found.bic(problem.moments.transitions()));
    let labels = grouping.labels.iter();
    if found.labels_known {
        fit.per_node.set("group", Vec::from_iter(labels.map(|&label| names[label].clone())));
    } else {
        fit.per_node.set("group", Vec::from_iter(labels.map(|&label| label as f64 + 1.0)));
    }
    if let Some(progress) = found.progress {
        let certainty =
            grouping.labels.iter().enumerate().map(|(node, &label)| grouping.membership[label][node]);
        fit.set_stat("certainty", mean(&certainty.collect::<Vec<_>>()));
        fit.set_stat("iterations", progress.iterations as f64);
        fit.set_stat("starts_at_best", progress.starts_at_best as f64);
        for (name, probabilities) in names.iter().zip(&grouping.membership) {
            fit.per_node.set(format!("probability_{name}"), probabilities.clone());
        }
    }
    fit.notes.extend(method(problem, found));
    if problem.settings.std_errors == StdErrors::ByPeriod {
        fit.notes
            .push("Standard errors allow the noise of one period to be correlated between nodes.".to_owned());
    }
    warn_of_groups(mixture, found, spreads, fit);
}

fn terms(regressors: &Regressors<'_>, label: &str, group: &Group, spread: &Spread) -> Vec<Term> {
    let (size, first_lag) = (regressors.names.len(), regressors.covariates());
    let intercept = usize::from(regressors.design.intercept);
    let coefficient = |at: usize| {
        let name = format!("{}[{label}]", regressors.names[at]);
        Term::student(name, group.coefficients[at], spread.variances[at].sqrt(), spread.degrees)
    };
    let mut terms: Vec<Term> =
        (0..intercept).chain(first_lag..size).chain(intercept..first_lag).map(coefficient).collect();
    // These two are bounded, so their intervals are symmetric in the log and the log odds.
    let reach = t_quantile(0.975, spread.degrees);
    let (variance, std_error) = (group.variance, spread.variances[size].sqrt());
    let [conf_low, conf_high] = [-reach, reach].map(|t| variance * (t * std_error / variance).exp());
    terms.push(Term { std_error, conf_low, conf_high, ..Term::point(format!("sigma2[{label}]"), variance) });
    let (share, std_error) = (group.share, spread.share_variance.sqrt());
    let odds = |t: f64| (t * std_error / (share * (1.0 - share))).exp();
    let [conf_low, conf_high] = [reach, -reach].map(|t| share / (share + (1.0 - share) * odds(t)));
    terms.push(Term { std_error, conf_low, conf_high, ..Term::point(format!("share[{label}]"), share) });
    terms
}

fn method(problem: &Problem<'_>, found: &Found) -> Option<String> {
    let settings = problem.settings;
    if found.labels_known || found.names.len() == 1 {
        return None;
    }
    let starts = count(settings.starts, "start");
    let (by, errors) = match (settings.method, settings.clustering) {
        (Method::Em, _) => (format!("EM from {starts}"), "allow for uncertain labels"),
        (_, Clustering::KMeans) => {
            ("k-means of the nodes' own slopes".to_owned(), "take the labels as known")
        }
        _ => ("linkage of the nodes' own slopes".to_owned(), "take the labels as known"),
    };
    Some(format!("Groups are found by {by} and numbered from the largest. Standard errors {errors}."))
}

fn warn_of_groups(mixture: &Mixture<'_>, found: &Found, spreads: &[Spread], fit: &mut Fit) {
    let empty = |group: usize| !found.grouping.labels.contains(&group);
    let collapsed = |group: usize| mixture.has_collapsed(&found.grouping.groups[group]);
    let unsure = |group: usize| spreads[group].variances.iter().any(|variance| variance.is_nan());
    if let Some(groups) = found.those(empty) {
        fit.warn("empty group", format!("No node is placed in {groups}. Use fewer groups."));
    }
    if let Some(groups) = found.those(collapsed) {
        let text = format!(
            "The series in {groups} are fitted exactly, as constant ones are, so the log-likelihood and BIC mean \
             little. Leave those nodes out, or use fewer groups."
        );
        fit.warn("group without noise", text);
    }
    if let Some(groups) = found.those(|group| unsure(group) && !empty(group) && !collapsed(group)) {
        let text = format!(
            "The data do not determine the terms of {groups} that have no standard error, as when a group has \
             fewer nodes than covariates. Use fewer groups or covariates."
        );
        fit.warn("undetermined terms", text);
    }
    if found.progress.is_some_and(|progress| !progress.converged) {
        fit.warn("not converged", "EM was still climbing at its last iteration. Use fewer groups.");
    }
}

/// For `groups: per_node`, whose terms are means over the nodes.
pub fn separate_nodes(problem: &Problem<'_>, dynamics: &Dynamics, fit: &mut Fit) {
    let Problem { series, moments, .. } = *problem;
    let variance = |node: usize| {
        let contrast: Vec<f64> = dynamics.slopes.iter().map(|slopes| -slopes[node]).chain([1.0]).collect();
        moments.squares(node, -dynamics.baseline[node], &contrast) / moments.counts[node]
    };
    let variances: Vec<f64> = (0..series.nodes).map(variance).collect();
    let observed: Vec<usize> = (0..series.nodes).filter(|&node| moments.counts[node] > 0.0).collect();
    let names = [INTERCEPT.to_owned()].into_iter().chain(series.lags.names()).chain(["sigma2".to_owned()]);
    for (name, values) in
        names.zip([&dynamics.baseline].into_iter().chain(&dynamics.slopes).chain([&variances]))
    {
        let values: Vec<f64> = observed.iter().map(|&node| values[node]).collect();
        fit.terms.push(Term::point(format!("{name}[mean]"), mean(&values)));
    }
    let response = series.lags.count();
    let exact = |&node: &usize| {
        variances[node] * moments.counts[node] <= 1e-10 * moments.product(node, response, response)
    };
    match observed.iter().filter(|node| exact(node)).count() {
        0 => {
            let log_lik = |&node: &usize| normal_log_lik(moments.counts[node], variances[node]);
            let log_lik: f64 = observed.iter().map(log_lik).sum();
            fit.set_stat("log_lik", log_lik);
            fit.set_stat(
                "bic",
                bic((observed.len() * (response + 2)) as f64, moments.transitions(), log_lik),
            );
        }
        exact => {
            let text = format!(
                "The fit is exact for {}, so there is no log-likelihood. Use groups.",
                count(exact, "node")
            );
            fit.warn("nodes without noise", text);
        }
    }
    fit.notes.push("Each node has its own regression. The terms are means over the nodes.".to_owned());
    fit.per_node.set("sigma2", variances);
}

pub fn predictions(problem: &Problem<'_>, dynamics: &Dynamics, fit: &mut Fit) -> Result<()> {
    let Problem { settings, series, fitted, .. } = *problem;
    dynamics.write(&mut fit.per_node);
    fit.set_stat("persistence", dynamics.persistence());
    if settings.holdout == 0 && !problem.detailed {
        return Ok(());
    }
    let recursion = dynamics.recursion(&series.weights)?;
    if settings.holdout > 0 {
        let flags =
            |name: &String| panel_column(problem.data.panel()?, name).map_err(|error| error.about("imputed"));
        let (error, scored) =
            holdout(series, &recursion, fitted, settings.imputed.as_ref().map(flags).transpose()?);
        fit.set_stat("holdout_rmse", error);
        fit.set_stat("holdout_values", scored as f64);
    }
    if problem.detailed {
        shared_noise(problem, &recursion, fit);
        future(problem, &recursion, fit)?;
    }
    Ok(())
}

fn shared_noise(problem: &Problem<'_>, recursion: &Recursion<'_>, fit: &mut Fit) {
    let noise = SharedNoise::new(problem.series, recursion, problem.fitted);
    fit.set_stat("residual_correlation", noise.correlation);
    let settings = problem.settings;
    if noise.is_evident() && settings.std_errors == StdErrors::Independent && !settings.is_per_node() {
        let text = format!(
            "Two nodes' residuals in one period have a correlation of {} on average, so the standard errors \
             are too small. Set `std_errors: by_period`.",
            significant(noise.correlation, 2)
        );
        fit.warn("correlated noise", text);
    }
}

fn future(problem: &Problem<'_>, recursion: &Recursion<'_>, fit: &mut Fit) -> Result<()> {
    let Problem { settings, series, moments, .. } = *problem;
    let history = outlook::latest(series, recursion, &moments.means[series.lags.count()]);
    // Theorem 1's condition is enough but not needed, so the radius decides where it fails.
    let radius = (recursion.dynamics.persistence() >= 1.0).then(|| outlook::spectral_radius(recursion));
    fit.stats.extend(radius.map(|radius| ("spectral_radius".to_owned(), radius)));
    if let Some(radius) = radius.filter(|&radius| radius >= 1.0) {
        let text = format!(
            "A disturbance to the fitted process grows by a factor of {} each period, so there are no long-run \
             means and the intervals are doubtful. Remove any trend, or model the changes.",
            significant(radius, 4)
        );
        fit.warn("not stationary", text);
    } else if let Some(means) = outlook::long_run_means(recursion, history.clone()) {
        fit.per_node.set("long_run_mean", means);
    } else {
        fit.warn(
            "barely stationary",
            "The fitted process settles too slowly for its long-run means to be found.",
        );
    }
    require_memory(8.0 * settings.forecast as f64 * series.nodes as f64, "this many forecasts")?;
    for (step, means) in outlook::forecasts(recursion, history, settings.forecast).into_iter().enumerate() {
        fit.per_node.set(format!("forecast_{}", step + 1), means);
    }
    Ok(())
}
