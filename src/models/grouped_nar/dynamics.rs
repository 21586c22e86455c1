//! Coefficients node by node, and the recursion that they define.

use super::mixture::Grouping;
use super::pooling::Regressors;
use super::series::{Lags, lag_name};
use super::two_step::NodeSlopes;
use crate::data::Table;
use crate::error::Result;
use crate::numeric::describe::add_scaled;
use crate::numeric::sparse::Sparse;
use crate::system::limits::require_memory;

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

/// Each node's links in runs of one to four that have the same effect, filed by length. Loops of a
/// fixed length are much quicker than a short row after a short row.
#[derive(Default)]
struct Links(Runs<1>, Runs<2>, Runs<3>, Runs<4>);

/// A follower, some of its followees, and the effect of each of those on it.
#[derive(Default)]
struct Runs<const LENGTH: usize>(Vec<(u32, [u32; LENGTH], f64)>);

impl Links {
    fn new(weights: &Sparse, slopes: &[f64]) -> Self {
        let mut links = Self::default();
        for (node, slope) in slopes.iter().enumerate() {
            let mut followees = weights.columns(node);
            for alike in weights.values(node).chunk_by(|a, b| a == b).flat_map(|alike| alike.chunks(4)) {
                let (run, effect) =
                    (followees.split_off(..alike.len()).unwrap_or_default(), slope * alike[0]);
                links.0.offer(node, run, effect);
                links.1.offer(node, run, effect);
                links.2.offer(node, run, effect);
                links.3.offer(node, run, effect);
            }
        }
        links
    }

    fn count(&self) -> usize {
        self.0.0.len() + 2 * self.1.0.len() + 3 * self.2.0.len() + 4 * self.3.0.len()
    }
}

impl<const LENGTH: usize> Runs<LENGTH> {
    /// Keeps a run only if it has this length.
    fn offer(&mut self, node: usize, followees: &[u32], effect: f64) {
        self.0.extend(followees.try_into().map(|followees| (node as u32, followees, effect)));
    }

    #[inline(always)]
    fn add(&self, past: &[f64], next: &mut [f64]) {
        for (node, followees, effect) in &self.0 {
            let sum: f64 = followees.iter().map(|&followee| past[followee as usize]).sum();
            next[*node as usize] += effect * sum;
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
            links.0.add(past, next);
            links.1.add(past, next);
            links.2.add(past, next);
            links.3.add(past, next);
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
        baseline.len() * (1 + lags.order()) + self.links.iter().map(Links::count).sum::<usize>()
    }
}
