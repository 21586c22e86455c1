//! The mixture's likelihood: the E-step, the M-step, and groups from a partition.

use rand::RngExt;

use super::equation::{Equation, Regression};
use crate::numeric::describe::{add_scaled, mean};
use crate::numeric::elementary::exp;
use crate::numeric::random::Stream;
use crate::numeric::simd::vectorised;

/// A group this far behind a node's best in log probability cannot change a sum with it.
const NEGLIGIBLE: f64 = -37.0;
/// The lead in log probability at which Zhu and Pan's code gives a node wholly to its best group.
const HARDENING_LEAD: f64 = 500.0;

#[derive(Debug, Clone)]
pub struct Group {
    pub share: f64,
    /// One for each of the mixture's equations.
    pub regressions: Vec<Regression>,
}

/// What an estimator finds.
#[derive(Debug, Clone)]
pub struct Grouping {
    pub groups: Vec<Group>,
    /// Each node's most likely group.
    pub labels: Vec<usize>,
    /// From EM only: for each group, each node's probability of belonging to it.
    pub membership: Option<Vec<Vec<f64>>>,
    pub log_lik: f64,
}

pub struct Mixture<'a> {
    /// Independent given a node's group. The first is that of the transitions.
    pub equations: Vec<Equation<'a>>,
    /// Whether the E-step has the overflow guard of Zhu and Pan's code.
    pub harden: bool,
}

impl Group {
    /// Its regression of each period on those before.
    pub fn autoregression(&self) -> &Regression {
        &self.regressions[0]
    }
}

impl<'a> Mixture<'a> {
    /// The equation of each period on those before.
    pub fn autoregression(&self) -> &Equation<'a> {
        &self.equations[0]
    }

    pub fn nodes(&self) -> usize {
        self.autoregression().regressors.nodes()
    }

    /// All the nodes as one group.
    pub fn pooled(&self) -> Group {
        Group {
            share: 1.0,
            regressions: self.equations.iter().map(|equation| equation.pooled.clone()).collect(),
        }
    }

    /// Whether a variance of the group is at its floor, which makes the likelihood meaningless.
    pub fn has_collapsed(&self, group: &Group) -> bool {
        let mut equations = self.equations.iter().zip(&group.regressions);
        equations.any(|(equation, regression)| equation.has_collapsed(regression))
    }

    /// Refits one group, given each node's weight in it.
    pub fn m_step(&self, group: &mut Group, weights: &[f64]) {
        group.share = mean(weights);
        for (equation, regression) in self.equations.iter().zip(&mut group.regressions) {
            equation.m_step(regression, weights);
        }
    }

    /// Equation 3.11, in logs. Fills in `membership` and returns the log-likelihood.
    pub fn e_step(&self, groups: &[Group], membership: &mut [Vec<f64>]) -> f64 {
        for (group, logs) in groups.iter().zip(&mut *membership) {
            self.log_densities(group, group.share.ln(), logs);
        }

        vectorised(
            #[inline(always)]
            || {
                let best_logs = best_logs(membership, self.nodes());
                if self.harden {
                    harden(membership, &best_logs);
                }
                normalise(membership, &best_logs)
            },
        )
    }

    /// Fills `logs` with `log_prior` plus the log density of each node's series, were it in this group.
    fn log_densities(&self, group: &Group, log_prior: f64, logs: &mut [f64]) {
        self.autoregression().log_densities(group.autoregression(), log_prior, logs);

        for (equation, regression) in self.equations.iter().zip(&group.regressions).skip(1) {
            let mut further = vec![0.0; logs.len()];
            equation.log_densities(regression, 0.0, &mut further);
            add_scaled(logs, 1.0, &further);
        }
    }

    /// Least squares within each of `count` sets of nodes: equation 3.9.
    pub fn groups_of(&self, labels: &[usize], count: usize) -> Vec<Group> {
        let mut groups = vec![self.pooled(); count];
        for (label, group) in groups.iter_mut().enumerate() {
            self.m_step(group, &indicator(labels, label));
        }
        groups
    }

    /// For labels that are data: the likelihood is of the series given them.
    pub fn given_labels(&self, labels: Vec<usize>, count: usize) -> Grouping {
        let groups = self.groups_of(&labels, count);

        let mut log_lik = 0.0;
        let mut logs = vec![0.0; labels.len()];
        for (label, group) in groups.iter().enumerate() {
            self.log_densities(group, 0.0, &mut logs);
            let members = (0..labels.len()).filter(|&node| labels[node] == label);
            log_lik += members.map(|node| logs[node]).sum::<f64>();
        }
        Grouping { groups, labels, membership: None, log_lik }
    }

    /// For labels that are estimates: the likelihood is the mixture's, so that it compares with EM's.
    pub fn estimated_labels(&self, labels: Vec<usize>, count: usize) -> Grouping {
        let groups = self.groups_of(&labels, count);
        let log_lik = self.e_step(&groups, &mut vec![vec![0.0; labels.len()]; count]);
        Grouping { groups, labels, membership: None, log_lik }
    }
}

/// For each node, the largest of the groups' logs.
#[inline(always)]
fn best_logs(logs: &[Vec<f64>], nodes: usize) -> Vec<f64> {
    let mut best_logs = vec![f64::NEG_INFINITY; nodes];
    for group in logs {
        for (best, &log) in best_logs.iter_mut().zip(group) {
            *best = if log > *best { log } else { *best };
        }
    }
    best_logs
}

/// Turns each group's logs into probabilities that add up to 1 at each node. Returns the sum over the
/// nodes of the log of what they added up to before.
#[inline(always)]
fn normalise(membership: &mut [Vec<f64>], best_logs: &[f64]) -> f64 {
    let mut totals = vec![0.0; best_logs.len()];
    for logs in &mut *membership {
        for ((value, best), total) in logs.iter_mut().zip(best_logs).zip(&mut totals) {
            let behind = *value - best;
            *value = if behind < NEGLIGIBLE { 0.0 } else { exp(behind) };
            *total += *value;
        }
    }

    // Each total lies between 1 and the number of groups, so 64 of them can share one logarithm.
    let log_totals: f64 = totals.chunks(64).map(|chunk| chunk.iter().product::<f64>().ln()).sum();

    let mut scales = totals;
    for scale in &mut scales {
        *scale = scale.recip();
    }
    for weights in membership {
        for (weight, scale) in weights.iter_mut().zip(&scales) {
            *weight *= scale;
        }
    }
    best_logs.iter().sum::<f64>() + log_totals
}

/// Rules out all but the best group of each node whose best log probability is far above its mean one.
#[inline(always)]
fn harden(logs: &mut [Vec<f64>], best_logs: &[f64]) {
    let groups = logs.len() as f64;
    let mut sums = vec![0.0; best_logs.len()];
    for group in &*logs {
        add_scaled(&mut sums, 1.0, group);
    }

    for group in logs {
        for ((log, &best), sum) in group.iter_mut().zip(best_logs).zip(&sums) {
            let is_ruled_out = (best - sum / groups > HARDENING_LEAD) & (*log < best);
            *log = if is_ruled_out { f64::NEG_INFINITY } else { *log };
        }
    }
}

pub fn indicator(labels: &[usize], label: usize) -> Vec<f64> {
    labels.iter().map(|&other| f64::from(other == label)).collect()
}

impl Grouping {
    /// The largest share first, and of equal shares the one with the earliest node.
    pub fn sorted(self) -> Self {
        let mut order: Vec<usize> = (0..self.groups.len()).collect();
        order.sort_by_cached_key(|&group| {
            let rounded_share = (self.groups[group].share * 1e9).round() as i64;
            let earliest_node = self.labels.iter().position(|&label| label == group);
            (-rounded_share, earliest_node)
        });

        let mut places = vec![0; order.len()];
        for (place, &group) in order.iter().enumerate() {
            places[group] = place;
        }

        Self {
            groups: order.iter().map(|&group| self.groups[group].clone()).collect(),
            labels: self.labels.iter().map(|&label| places[label]).collect(),
            membership: self.membership.map(|old| order.iter().map(|&group| old[group].clone()).collect()),
            log_lik: self.log_lik,
        }
    }

    /// Each node's weight in a group's regression.
    pub fn weights(&self, group: usize) -> Vec<f64> {
        match &self.membership {
            Some(membership) => membership[group].clone(),
            None => indicator(&self.labels, group),
        }
    }

    /// A group for each node, drawn from its probabilities.
    pub fn draw_labels(&self, rng: &mut Stream) -> Vec<usize> {
        let mut labels = self.labels.clone();
        let Some(membership) = &self.membership else { return labels };

        for (node, label) in labels.iter_mut().enumerate() {
            let mut position = rng.random::<f64>();
            for (group, probabilities) in membership.iter().enumerate() {
                position -= probabilities[node];
                if position < 0.0 {
                    *label = group;
                    break;
                }
            }
        }
        labels
    }

    /// From EM: the mean probability of a node's most likely group.
    pub fn certainty(&self) -> Option<f64> {
        let membership = self.membership.as_ref()?;
        let probabilities: Vec<f64> =
            self.labels.iter().enumerate().map(|(node, &label)| membership[label][node]).collect();
        Some(mean(&probabilities))
    }

    /// Free parameters, counting the shares only if the labels were estimated.
    pub fn parameters(&self, labels_known: bool) -> f64 {
        let regressions = self.groups.iter().flat_map(|group| &group.regressions);
        let within_groups: usize = regressions.map(|regression| regression.coefficients.len() + 1).sum();
        let shares = if labels_known { 0 } else { self.groups.len() - 1 };
        (within_groups + shares) as f64
    }
}
