//! Coefficients node by node, and the recursion that they define.

use super::lags::{Lags, lag_name};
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
    pub fn write(&self, table: &mut Table) {
        table.set("baseline", self.baseline.clone());
        for (name, slopes) in self.lags.names().zip(&self.slopes) {
            table.set(name, slopes.clone());
        }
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

    pub fn nodes(&self) -> usize {
        self.baseline.len()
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
        (0..self.nodes()).map(sum).fold(0.0, f64::max)
    }

    pub fn recursion(&self, weights: &Sparse) -> Result<Recursion<'_>> {
        let bytes = 16.0 * weights.entry_count() as f64 * self.lags.network as f64;
        require_memory(bytes, "this many network lags")?;

        let links = self.network().iter().map(|slopes| Links::new(weights, slopes)).collect();
        Ok(Recursion { dynamics: self, links })
    }
}

/// Steps from a history, which is the last periods one after another, to the next period.
pub struct Recursion<'a> {
    pub dynamics: &'a Dynamics,
    /// One set per network lag.
    links: Vec<Links>,
}

impl Recursion<'_> {
    /// Adds the lags' part of the next period's mean.
    #[inline(always)]
    pub fn add_lags(&self, history: &[f64], next: &mut [f64]) {
        let latest_first = history.rchunks_exact(next.len());

        for (slopes, past) in self.dynamics.momentum().iter().zip(latest_first.clone()) {
            for (sum, (slope, y)) in next.iter_mut().zip(slopes.iter().zip(past)) {
                *sum += slope * y;
            }
        }
        for (links, past) in self.links.iter().zip(latest_first) {
            links.add(past, next);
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
        let own = self.dynamics.nodes() * (1 + self.dynamics.lags.order());
        own + self.links.iter().map(Links::count).sum::<usize>()
    }
}

/// Drops the earliest period of `history` and appends `next`.
pub fn advance(history: &mut [f64], next: &[f64]) {
    history.copy_within(next.len().., 0);
    let start = history.len() - next.len();
    history[start..].copy_from_slice(next);
}

/// Each node's links in runs of one to four that have the same effect, filed by length. Loops of a
/// fixed length are much quicker than a short row after a short row.
#[derive(Default)]
struct Links {
    ones: Vec<Run<1>>,
    twos: Vec<Run<2>>,
    threes: Vec<Run<3>>,
    fours: Vec<Run<4>>,
}

struct Run<const LENGTH: usize> {
    follower: u32,
    followees: [u32; LENGTH],
    /// Of each of them on the follower.
    effect: f64,
}

impl Links {
    fn new(weights: &Sparse, slopes: &[f64]) -> Self {
        let mut links = Self::default();
        for (node, slope) in slopes.iter().enumerate() {
            let followees = weights.columns(node);
            let equal_weights = weights.values(node).chunk_by(|a, b| a == b);

            let mut start = 0;
            for run in equal_weights.flat_map(|equal| equal.chunks(4)) {
                links.push(node as u32, &followees[start..][..run.len()], slope * run[0]);
                start += run.len();
            }
        }
        links
    }

    fn push(&mut self, follower: u32, followees: &[u32], effect: f64) {
        match *followees {
            [a] => self.ones.push(Run { follower, followees: [a], effect }),
            [a, b] => self.twos.push(Run { follower, followees: [a, b], effect }),
            [a, b, c] => self.threes.push(Run { follower, followees: [a, b, c], effect }),
            [a, b, c, d] => self.fours.push(Run { follower, followees: [a, b, c, d], effect }),
            _ => unreachable!("a run has one to four links"),
        }
    }

    fn count(&self) -> usize {
        self.ones.len() + 2 * self.twos.len() + 3 * self.threes.len() + 4 * self.fours.len()
    }

    #[inline(always)]
    fn add(&self, past: &[f64], next: &mut [f64]) {
        add_runs(&self.ones, past, next);
        add_runs(&self.twos, past, next);
        add_runs(&self.threes, past, next);
        add_runs(&self.fours, past, next);
    }
}

#[inline(always)]
fn add_runs<const LENGTH: usize>(runs: &[Run<LENGTH>], past: &[f64], next: &mut [f64]) {
    for run in runs {
        let sum: f64 = run.followees.iter().map(|&followee| past[followee as usize]).sum();
        next[run.follower as usize] += run.effect * sum;
    }
}
