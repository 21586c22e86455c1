//! No groups: a separate regression for each node.

use super::problem::Problem;
use super::regressors::contrast;
use super::two_step::NodeSlopes;
use crate::error::{Result, require};
use crate::formula::INTERCEPT;
use crate::models::grouped_nar::dynamics::Dynamics;
use crate::numeric::describe::mean;
use crate::numeric::likelihood::{bic, normal_log_lik};

pub struct NodeFits {
    /// Of each node's noise, by maximum likelihood.
    pub variances: Vec<f64>,
    /// Of the intercept, each slope and the variance, over the nodes that have transitions.
    pub means: Vec<f64>,
    pub likelihood: Likelihood,
}

pub enum Likelihood {
    Finite {
        log_lik: f64,
        bic: f64,
    },
    /// Some nodes are fitted exactly.
    Unbounded {
        exact_nodes: usize,
    },
}

pub fn fit(problem: &Problem<'_>) -> Result<(NodeFits, Dynamics)> {
    require(
        problem.design.names == [INTERCEPT],
        "formula",
        "must end in `~ 1` with `groups: per_node`, since a node's intercept absorbs its covariates",
    )?;
    let moments = &problem.moments;
    let nodes = 0..moments.nodes();
    let lags = problem.series.lags;

    let regressions = NodeSlopes::new(moments);
    let baseline = nodes.clone().map(|node| regressions.intercept(node)).collect();
    let slopes_at = |lag: usize| nodes.clone().map(|node| regressions.of(node)[lag]).collect();
    let dynamics = Dynamics { lags, baseline, slopes: (0..lags.count()).map(slopes_at).collect() };

    let variance = |node: usize| {
        let squares = moments.squares(node, -dynamics.baseline[node], &contrast(regressions.of(node)));
        squares / moments.counts[node]
    };
    let variances: Vec<f64> = nodes.clone().map(variance).collect();

    let observed: Vec<usize> = nodes.filter(|&node| moments.counts[node] > 0.0).collect();
    let observed_mean = |values: &[f64]| mean(&observed.iter().map(|&node| values[node]).collect::<Vec<_>>());
    let mut means = vec![observed_mean(&dynamics.baseline)];
    means.extend(dynamics.slopes.iter().map(|slopes| observed_mean(slopes)));
    means.push(observed_mean(&variances));

    let likelihood = likelihood(problem, &observed, &variances);
    Ok((NodeFits { variances, means, likelihood }, dynamics))
}

fn likelihood(problem: &Problem<'_>, observed: &[usize], variances: &[f64]) -> Likelihood {
    let moments = &problem.moments;
    let response = moments.lags();

    let is_exact = |node: usize| {
        variances[node] * moments.counts[node] <= 1e-10 * moments.product(node, response, response)
    };
    let exact_nodes = observed.iter().filter(|&&node| is_exact(node)).count();
    if exact_nodes > 0 {
        return Likelihood::Unbounded { exact_nodes };
    }

    let log_lik = observed.iter().map(|&node| normal_log_lik(moments.counts[node], variances[node])).sum();
    // Each node has an intercept, its slopes and a variance.
    let parameters = observed.len() * (moments.lags() + 2);
    Likelihood::Finite { log_lik, bic: bic(parameters as f64, moments.transitions(), log_lik) }
}
