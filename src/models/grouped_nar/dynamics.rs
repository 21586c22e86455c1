//! Coefficients node by node, and the recursion that they define.

use super::mixture::Grouping;
use super::pooling::Regressors;
use super::series::{Lags, lag_name};
use super::two_step::NodeSlopes;
use crate::data::Table;
use crate::error::Result;
use crate::limits::require_memory;
use crate::numeric::describe::add_scaled;
use crate::numeric::sparse::Sparse;

/// Equation 2.5. Every inner vector has one entry per node.
pub struct Dynamics {
    pub lags: Lags,
    /// The intercept plus the covariates' effect.
    pub baseline: Vec<f64>,
    pub slopes: Vec<Vec<f64>>,
}

impl Dynamics {
    /// Each node takes the coefficients of its most likely group.
    pub fn of_groups(regressors: &Regressors<'_>, lags: Lags, grouping: &Grouping) -> Self {
        let column =
            |at: usize| grouping.labels.iter().map(move |&label| grouping.groups[label].coefficients[at]);
        let mut baseline = vec![0.0; regressors.nodes()];
        for at in 0..regressors.covariates() {
            let effects = column(at).zip(regressors.design.matrix.col_as_slice(at));
            baseline.iter_mut().zip(effects).for_each(|(sum, (coefficient, x))| *sum += coefficient * x);
        }
        let slopes =
            (regressors.covariates()..regressors.names.len()).map(|at| column(at).collect()).collect();
        Self { lags, baseline, slopes }
    }

    pub fn of_nodes(fits: &NodeSlopes<'_>, lags: Lags, nodes: usize) -> Self {
        let slope = |at: usize| (0..nodes).map(|node| fits.of(node)[at]).collect();
        let baseline = (0..nodes).map(|node| fits.intercept(node)).collect();
        Self { lags, baseline, slopes: (0..lags.count()).map(slope).collect() }
    }

    pub fn write(&self, table: &mut Table) {
        table.set("baseline", self.baseline.clone());
        self.lags.names().zip(&self.slopes).for_each(|(name, slopes)| table.set(name, slopes.clone()));
    }

    /// What `write` wrote, if the table has it.
    pub fn read(table: &Table) -> Option<Self> {
        let depth =
            |effect: &str| (1..).take_while(|&lag| table.get(&lag_name(effect, lag)).is_some()).count();
        let lags = Lags { network: depth("network"), momentum: depth("momentum") };
        let column = |name: &str| Some(table.numbers(name).ok()?.to_vec());
        let slopes = lags.names().map(|name| column(&name)).collect::<Option<_>>()?;
        Some(Self { lags, baseline: column("baseline")?, slopes })
    }

    pub fn network(&self) -> &[Vec<f64>] {
        &self.slopes[..self.lags.network]
    }

    pub fn momentum(&self) -> &[Vec<f64>] {
        &self.slopes[self.lags.network..]
    }

    /// The largest sum of a node's absolute slopes. Below 1 the process is stationary (Theorem 1).
    pub fn persistence(&self) -> f64 {
        let sum = |node: usize| self.slopes.iter().map(|slopes| slopes[node].abs()).sum::<f64>();
        (0..self.baseline.len()).map(sum).fold(0.0, f64::max)
    }

    pub fn recursion(&self, weights: &Sparse) -> Result<Recursion<'_>> {
        require_memory(
            16.0 * weights.entry_count() as f64 * self.lags.network as f64,
            "this many network lags",
        )?;
        let links = |slopes: &Vec<f64>| Links::new(weights, slopes);
        Ok(Recursion { dynamics: self, links: self.network().iter().map(links).collect() })
    }
}

pub struct Recursion<'a> {
    pub dynamics: &'a Dynamics,
    /// One set per network lag.
    links: Vec<Links>,
}

/// A follower, a followee and the effect of the one on the other.
type Link = (u32, u32, f64);

/// Each node's links in runs of one to four, filed by length. Loops of a fixed length are much quicker
/// than a short row after a short row.
struct Links([Vec<Link>; 4]);

impl Links {
    fn new(weights: &Sparse, slopes: &[f64]) -> Self {
        let mut runs: [Vec<Link>; 4] = Default::default();
        for (node, slope) in slopes.iter().enumerate() {
            for (followees, weights) in weights.columns(node).chunks(4).zip(weights.values(node).chunks(4)) {
                let links =
                    followees.iter().zip(weights).map(|(&to, weight)| (node as u32, to, slope * weight));
                runs[followees.len() - 1].extend(links);
            }
        }
        Self(runs)
    }

    #[inline(always)]
    fn add<const LENGTH: usize>(&self, past: &[f64], next: &mut [f64]) {
        for run in self.0[LENGTH - 1].as_chunks::<LENGTH>().0 {
            let mut sum = next[run[0].0 as usize];
            for &(_, followee, effect) in run {
                sum += effect * past[followee as usize];
            }
            next[run[0].0 as usize] = sum;
        }
    }
}

impl Recursion<'_> {
    /// Adds the lags' part of the next period's mean. `history` ends with the latest period.
    #[inline(always)]
    pub fn add_lags(&self, history: &[f64], next: &mut [f64]) {
        let latest_first = history.rchunks_exact(next.len());
        for (slopes, past) in self.dynamics.momentum().iter().zip(latest_first.clone()) {
            next.iter_mut().zip(slopes.iter().zip(past)).for_each(|(sum, (slope, y))| *sum += slope * y);
        }
        for (links, past) in self.links.iter().zip(latest_first) {
            links.add::<1>(past, next);
            links.add::<2>(past, next);
            links.add::<3>(past, next);
            links.add::<4>(past, next);
        }
    }

    /// The next period's mean. It is NaN for a node that depends on a gap.
    pub fn predict(&self, history: &[f64]) -> Vec<f64> {
        let mut next = self.dynamics.baseline.clone();
        self.add_lags(history, &mut next);
        next
    }

    /// What is left of `observed` after its prediction from `history`.
    pub fn residuals(&self, history: &[f64], observed: &[f64]) -> Vec<f64> {
        let mut residuals = observed.to_vec();
        add_scaled(&mut residuals, -1.0, &self.predict(history));
        residuals
    }

    /// The multiplications in one step.
    pub fn work(&self) -> usize {
        let Dynamics { baseline, lags, .. } = self.dynamics;
        baseline.len() * (1 + lags.order())
            + self.links.iter().flat_map(|links| &links.0).map(Vec::len).sum::<usize>()
    }
}
