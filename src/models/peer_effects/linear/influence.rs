//! One node's unseen influence S given the rest: a Poisson prior times a normal likelihood.

use std::sync::LazyLock;

use rand::RngExt;
use rand_distr::Exp1;
use statrs::function::factorial::ln_factorial;

use super::problem::{Parameters, Problem};
use crate::numeric::random::Stream;

/// Counts with less weight than this, relative to the likeliest, are left out.
const NEGLIGIBLE: f64 = 1e-10;

/// Most influences are below this.
const SMALL: usize = 32;
/// Up to this, exp(tilt s) cannot overflow at a small count.
const LARGEST_TILT: f64 = 20.0;

static LOGS: LazyLock<[f64; 512]> = LazyLock::new(|| std::array::from_fn(|count| (count as f64).ln()));

/// The weights w of S at given parameters. They are log-concave:
/// log w(s + 1) - log w(s) = tilt - curvature s - log(s + 1), and only the tilt depends on the node.
pub struct Conditional<'a> {
    problem: &'a Problem,
    at: Parameters,
    /// gamma / sigma^2.
    pull: f64,
    /// gamma^2 / sigma^2, and the exponential of its negative.
    curvature: f64,
    decay: f64,
    /// The weights of the small counts at a tilt of 0.
    untilted: [f64; SMALL],
    logs: &'static [f64],
    /// The last node's counts, from the likeliest outwards, with the running sum of their weights.
    cumulative: Vec<(usize, f64)>,
}

impl<'a> Conditional<'a> {
    pub fn new(problem: &'a Problem, at: Parameters) -> Self {
        let pull = at.gamma / at.sigma2;
        let curvature = at.gamma * pull;
        let (decay, mut untilted, mut factor) = ((-curvature).exp(), [1.0; SMALL], 1.0);
        for s in 1..SMALL {
            // Subnormal numbers are slow, and no allowed tilt could make them count.
            untilted[s] =
                if untilted[s - 1] * factor < 1e-300 { 0.0 } else { untilted[s - 1] * factor / s as f64 };
            factor *= decay;
        }
        Self { problem, at, pull, curvature, decay, untilted, logs: &*LOGS, cumulative: Vec::new() }
    }

    fn tilt(&self, node: usize) -> f64 {
        self.problem.log_kappa[node] + self.pull * self.problem.unexplained(node, &self.at)
            - 0.5 * self.curvature
    }

    fn log_ratio(&self, tilt: f64, s: usize) -> f64 {
        let log = self.logs.get(s + 1).copied().unwrap_or_else(|| ((s + 1) as f64).ln());
        tilt - self.curvature * s as f64 - log
    }

    /// The paper's Metropolis–Hastings step: up or down by 1, and always up from 0.
    pub fn walk(&self, node: usize, s: usize, rng: &mut Stream) -> usize {
        let up = s == 0 || rng.random();
        let lower = if up { s } else { s - 1 };
        let hastings = if lower == 0 { std::f64::consts::LN_2 } else { 0.0 };
        let log_odds_up = self.log_ratio(self.tilt(node), lower) - hastings;
        let (proposed, log_odds) = if up { (s + 1, log_odds_up) } else { (lower, -log_odds_up) };
        if log_odds >= 0.0 || rng.sample::<f64, _>(Exp1) > -log_odds { proposed } else { s }
    }

    /// A draw from the conditional distribution itself. `near` only says where to look for its mode.
    pub fn draw(&mut self, node: usize, near: usize, rng: &mut Stream) -> usize {
        if let Some(sums) = self.weigh_small(node) {
            let target = sums[SMALL - 1] * rng.random::<f64>();
            return sums.iter().filter(|&&sum| sum < target).count();
        }
        let (mode, total) = self.weigh(node, near);
        let target = total * rng.random::<f64>();
        self.cumulative.iter().find(|&&(_, sum)| sum > target).map_or(mode, |&(s, _)| s)
    }

    /// The log density of a node's outcome with S summed out, less what no parameter but sigma changes.
    pub fn log_marginal(&mut self, node: usize) -> f64 {
        let (mut residual, mut log_sum) = (self.problem.unexplained(node, &self.at), 0.0);
        if self.problem.kappa[node] > 0.0 {
            if let Some(sums) = self.weigh_small(node) {
                return sums[SMALL - 1].ln() - 0.5 * residual * residual / self.at.sigma2;
            }
            let (mode, total) = self.weigh(node, self.problem.kappa[node] as usize);
            residual -= self.at.gamma * mode as f64;
            log_sum = mode as f64 * self.problem.log_kappa[node] - ln_factorial(mode as u64) + total.ln();
        }
        log_sum - 0.5 * residual * residual / self.at.sigma2
    }

    /// The running sums of the weights from 0, if the small counts hold all the mass. With no branch
    /// that depends on the node, this is quicker than working outwards.
    #[inline(always)]
    fn weigh_small(&self, node: usize) -> Option<[f64; SMALL]> {
        let tilt = self.tilt(node);
        if tilt > LARGEST_TILT {
            return None;
        }
        let base = tilt.exp();
        let (square, mut power, mut total, mut sums) = (base * base, 1.0, 0.0, [0.0; SMALL]);
        let powers = [1.0, base, square, square * base];
        for (sums, untilted) in sums.as_chunks_mut::<4>().0.iter_mut().zip(self.untilted.as_chunks::<4>().0) {
            let [a, b, c, d]: [f64; 4] = std::array::from_fn(|s| untilted[s] * powers[s] * power);
            *sums = [a, a + b, a + b + c, a + b + (c + d)].map(|sum| total + sum);
            (total, power) = (sums[3], power * (square * square));
        }
        (total - sums[SMALL - 2] < NEGLIGIBLE * total).then_some(sums)
    }

    /// Fills `cumulative`, and returns the mode and the total weight relative to it. Working outwards
    /// from the mode cannot overflow, and needs no exponential per count.
    fn weigh(&mut self, node: usize, near: usize) -> (usize, f64) {
        let (tilt, mut mode) = (self.tilt(node), near);
        while self.log_ratio(tilt, mode) > 0.0 {
            mode += 1;
        }
        while mode > 0 && self.log_ratio(tilt, mode - 1) < 0.0 {
            mode -= 1;
        }
        self.cumulative.clear();
        self.cumulative.push((mode, 1.0));
        let (mut total, exponent) = (1.0, tilt - self.curvature * mode as f64);
        let (mut s, mut weight, mut factor) = (mode, 1.0, exponent.exp());
        while weight > NEGLIGIBLE {
            s += 1;
            weight *= factor / s as f64;
            factor *= self.decay;
            total += weight;
            self.cumulative.push((s, total));
        }
        if mode > 0 {
            (s, weight, factor) = (mode, 1.0, (-exponent - self.curvature).exp());
            while s > 0 && weight > NEGLIGIBLE {
                weight *= factor * s as f64;
                factor *= self.decay;
                total += weight;
                s -= 1;
                self.cumulative.push((s, total));
            }
        }
        (mode, total)
    }
}
