//! The mixture's likelihood: the E-step, the M-step, and groups from a partition.

use std::f64::consts::TAU;

use super::pooling::Regressors;
use crate::error::{Error, Result};
use crate::numeric::describe::mean;

/// The likelihood has no bound as a variance falls to zero, so none may go below this share of the
/// one-group variance.
const VARIANCE_FLOOR: f64 = 1e-8;
/// With fewer weighted transitions than this, a group keeps its coefficients.
pub const EMPTY: f64 = 1e-8;
/// A group this far behind a node's best in log probability cannot change a sum with it.
const NEGLIGIBLE: f64 = -37.0;

#[derive(Debug, Clone)]
pub struct Group {
    pub share: f64,
    pub coefficients: Vec<f64>,
    /// By maximum likelihood.
    pub variance: f64,
}

/// What an estimator finds.
#[derive(Debug, Clone)]
pub struct Grouping {
    pub groups: Vec<Group>,
    /// Each node's most likely group.
    pub labels: Vec<usize>,
    /// From EM only: for each group, each node's probability of belonging to it.
    pub membership: Vec<Vec<f64>>,
    pub log_lik: f64,
}

pub struct Mixture<'a> {
    pub regressors: &'a Regressors<'a>,
    /// All the nodes as one group.
    pub pooled: Group,
    /// Whether the E-step has the overflow guard of Zhu and Pan's code.
    pub harden: bool,
}

impl<'a> Mixture<'a> {
    pub fn new(regressors: &'a Regressors<'a>) -> Result<Self> {
        let everyone = regressors.pool(&vec![1.0; regressors.nodes()]);
        regressors.check(&everyone)?;
        let (coefficients, squares) = regressors.solve(&everyone);
        if squares <= 1e-13 * everyone.gram[(coefficients.len(), coefficients.len())] {
            return Err(Error::unfit("one group fits the panel exactly, so there is no noise to estimate"));
        }
        let pooled = Group { share: 1.0, coefficients, variance: squares / everyone.transitions };
        Ok(Self { regressors, pooled, harden: false })
    }

    pub fn has_collapsed(&self, group: &Group) -> bool {
        group.variance <= VARIANCE_FLOOR * self.pooled.variance
    }

    /// Whether any group's variance is at the floor, which makes the likelihood meaningless.
    pub fn is_degenerate(&self, grouping: &Grouping) -> bool {
        grouping.groups.iter().any(|group| self.has_collapsed(group))
    }

    /// The M-step for one group: equations 3.12 and 3.13.
    pub fn update(&self, group: &mut Group, weights: &[f64]) {
        let pool = self.regressors.pool(weights);
        group.share = mean(weights);
        if pool.transitions > EMPTY {
            let (coefficients, squares) = self.regressors.solve(&pool);
            group.coefficients = coefficients;
            group.variance = (squares / pool.transitions).max(VARIANCE_FLOOR * self.pooled.variance);
        }
    }

    /// The E-step, equation 3.11 in logs. Fills in `membership` and returns the log-likelihood.
    pub fn expect(&self, groups: &[Group], membership: &mut [Vec<f64>]) -> f64 {
        let nodes = self.regressors.nodes();
        let mut best = vec![f64::NEG_INFINITY; nodes];
        for (group, logs) in groups.iter().zip(&mut *membership) {
            self.log_densities(group, group.share.ln(), logs);
            best.iter_mut()
                .zip(&*logs)
                .for_each(|(best, &log)| *best = if log > *best { log } else { *best });
        }
        if self.harden {
            harden(membership, &best);
        }
        let mut totals = vec![0.0; nodes];
        for logs in &mut *membership {
            for ((value, best), total) in logs.iter_mut().zip(&best).zip(&mut totals) {
                let behind = *value - best;
                *value = if behind < NEGLIGIBLE || behind == 0.0 {
                    f64::from(behind == 0.0)
                } else {
                    behind.exp()
                };
                *total += *value;
            }
        }
        // Each total lies between 1 and the number of groups, so 64 of them can share one logarithm.
        let rest: f64 = totals.chunks(64).map(|chunk| chunk.iter().product::<f64>().ln()).sum();
        totals.iter_mut().for_each(|total| *total = total.recip());
        for weights in membership {
            weights.iter_mut().zip(&totals).for_each(|(weight, scale)| *weight *= scale);
        }
        best.iter().sum::<f64>() + rest
    }

    /// `prior` plus the log density of each node's series, were it in this group.
    fn log_densities(&self, group: &Group, prior: f64, logs: &mut [f64]) {
        self.regressors.residual_squares(&group.coefficients, logs);
        let (each, scale) = (-0.5 * (TAU * group.variance).ln(), -0.5 / group.variance);
        for (value, count) in logs.iter_mut().zip(&self.regressors.moments.counts) {
            *value = prior + each * count + scale * *value;
        }
    }

    /// Least squares within each of `count` sets of nodes: equation 3.9.
    pub fn groups_of(&self, labels: &[usize], count: usize) -> Vec<Group> {
        let mut groups = vec![self.pooled.clone(); count];
        for (label, group) in groups.iter_mut().enumerate() {
            self.update(group, &indicator(labels, label));
        }
        groups
    }

    /// For labels that are data: the likelihood is of the series given them.
    pub fn given_labels(&self, labels: Vec<usize>, count: usize) -> Grouping {
        let groups = self.groups_of(&labels, count);
        let (mut logs, mut log_lik) = (vec![0.0; labels.len()], 0.0);
        for (label, group) in groups.iter().enumerate() {
            self.log_densities(group, 0.0, &mut logs);
            log_lik +=
                logs.iter().zip(&labels).filter(|(_, of)| **of == label).map(|(log, _)| log).sum::<f64>();
        }
        Grouping { groups, labels, membership: Vec::new(), log_lik }
    }

    /// For labels that are estimates: the likelihood is the mixture's, so that it compares with EM's.
    pub fn estimated_labels(&self, labels: Vec<usize>, count: usize) -> Grouping {
        let groups = self.groups_of(&labels, count);
        let log_lik = self.expect(&groups, &mut vec![vec![0.0; labels.len()]; count]);
        Grouping { groups, labels, membership: Vec::new(), log_lik }
    }
}

/// Rules out all but the best group of each node whose best log probability is 500 above its mean one.
fn harden(logs: &mut [Vec<f64>], best: &[f64]) {
    for (node, &best) in best.iter().enumerate() {
        if best - logs.iter().map(|group| group[node]).sum::<f64>() / logs.len() as f64 > 500.0 {
            logs.iter_mut()
                .filter(|group| group[node] < best)
                .for_each(|group| group[node] = f64::NEG_INFINITY);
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
            let share = (self.groups[group].share * 1e9).round() as i64;
            (-share, self.labels.iter().position(|&label| label == group))
        });
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &group)| places[group] = place);
        Self {
            groups: order.iter().map(|&group| self.groups[group].clone()).collect(),
            labels: self.labels.iter().map(|&label| places[label]).collect(),
            membership: order.iter().filter_map(|&group| self.membership.get(group).cloned()).collect(),
            log_lik: self.log_lik,
        }
    }

    /// Each node's weight in a group's regression.
    pub fn weights(&self, group: usize) -> Vec<f64> {
        self.membership.get(group).cloned().unwrap_or_else(|| indicator(&self.labels, group))
    }

    /// Free parameters, counting the shares only if the labels were estimated.
    pub fn parameters(&self, labels_known: bool) -> f64 {
        let shares = if labels_known { 0 } else { self.groups.len() - 1 };
        (self.groups.iter().map(|group| group.coefficients.len() + 1).sum::<usize>() + shares) as f64
    }
}
