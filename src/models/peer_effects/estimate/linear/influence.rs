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

/// Where the weights of S peak, and their total relative to that peak.
struct Peak {
    mode: usize,
    total: f64,
}

impl<'a> Conditional<'a> {
    pub fn new(problem: &'a Problem, at: Parameters) -> Self {
        let pull = at.gamma / at.sigma2;
        let curvature = at.gamma * pull;
        let decay = (-curvature).exp();

        let mut untilted = [1.0; SMALL];
        let mut factor = 1.0;
        for s in 1..SMALL {
            // Subnormal numbers are slow, and no allowed tilt could make them count.
            let weight = untilted[s - 1] * factor;
            untilted[s] = if weight < 1e-300 { 0.0 } else { weight / s as f64 };
            factor *= decay;
        }

        Self { problem, at, pull, curvature, decay, untilted, logs: &*LOGS, cumulative: Vec::new() }
    }

    fn tilt(&self, node: usize) -> f64 {
        let unexplained = self.problem.unexplained(node, &self.at);
        self.problem.log_kappa[node] + self.pull * unexplained - 0.5 * self.curvature
    }

    /// log w(s + 1) - log w(s).
    fn log_ratio(&self, tilt: f64, s: usize) -> f64 {
        let log = self.logs.get(s + 1).copied().unwrap_or_else(|| ((s + 1) as f64).ln());
        tilt - self.curvature * s as f64 - log
    }

    /// The paper's Metropolis–Hastings step: up or down by 1, and always up from 0.
    pub fn walk(&self, node: usize, s: usize, rng: &mut Stream) -> usize {
        let goes_up = s == 0 || rng.random();
        let proposed = if goes_up { s + 1 } else { s - 1 };

        let lower = s.min(proposed);
        let hastings = if lower == 0 { std::f64::consts::LN_2 } else { 0.0 };
        let log_odds_up = self.log_ratio(self.tilt(node), lower) - hastings;
        let log_odds = if goes_up { log_odds_up } else { -log_odds_up };

        let is_accepted = log_odds >= 0.0 || rng.sample::<f64, _>(Exp1) > -log_odds;
        if is_accepted { proposed } else { s }
    }

    /// A draw from the conditional distribution itself. `near` only says where to look for its mode.
    pub fn draw(&mut self, node: usize, near: usize, rng: &mut Stream) -> usize {
        if let Some(sums) = self.weigh_small_counts(node) {
            let target = sums[SMALL - 1] * rng.random::<f64>();
            return sums.iter().filter(|&&sum| sum < target).count();
        }

        let peak = self.weigh_from_mode(node, near);
        let target = peak.total * rng.random::<f64>();
        let reached = self.cumulative.iter().find(|&&(_, sum)| sum > target);
        reached.map_or(peak.mode, |&(s, _)| s)
    }

    /// The log density of a node's outcome with S summed out, less what no parameter but sigma changes.
    pub fn log_marginal(&mut self, node: usize) -> f64 {
        let sigma2 = self.at.sigma2;
        let misfit = |residual: f64| 0.5 * residual * residual / sigma2;
        let unexplained = self.problem.unexplained(node, &self.at);

        let kappa = self.problem.kappa[node];
        if kappa == 0.0 {
            return -misfit(unexplained);
        }
        if let Some(sums) = self.weigh_small_counts(node) {
            return sums[SMALL - 1].ln() - misfit(unexplained);
        }

        let Peak { mode, total } = self.weigh_from_mode(node, kappa as usize);
        let log_prior_of_mode = mode as f64 * self.problem.log_kappa[node] - ln_factorial(mode as u64);
        log_prior_of_mode + total.ln() - misfit(unexplained - self.at.gamma * mode as f64)
    }

    /// The running sums of the weights from 0, if the small counts hold all the mass. With no branch
    /// that depends on the node, this is quicker than working outwards.
    #[inline(always)]
    fn weigh_small_counts(&self, node: usize) -> Option<[f64; SMALL]> {
        let tilt = self.tilt(node);
        if tilt > LARGEST_TILT {
            return None;
        }

        // The weight of s is its untilted weight times base^s. Four counts at a time vectorise.
        let base = tilt.exp();
        let square = base * base;
        let powers_within_block = [1.0, base, square, square * base];

        let mut sums = [0.0; SMALL];
        let mut power_of_block = 1.0;
        let mut total = 0.0;
        let (blocks_of_sums, _) = sums.as_chunks_mut::<4>();
        let (blocks_of_weights, _) = self.untilted.as_chunks::<4>();
        for (sums, untilted) in blocks_of_sums.iter_mut().zip(blocks_of_weights) {
            let weight = |s: usize| untilted[s] * powers_within_block[s] * power_of_block;
            let [a, b, c, d]: [f64; 4] = std::array::from_fn(weight);
            *sums = [a, a + b, a + b + c, a + b + (c + d)].map(|sum| total + sum);

            total = sums[3];
            power_of_block *= square * square;
        }

        let last_weight = total - sums[SMALL - 2];
        (last_weight < NEGLIGIBLE * total).then_some(sums)
    }

    fn mode(&self, tilt: f64, near: usize) -> usize {
        let mut mode = near;
        while self.log_ratio(tilt, mode) > 0.0 {
            mode += 1;
        }
        while mode > 0 && self.log_ratio(tilt, mode - 1) < 0.0 {
            mode -= 1;
        }
        mode
    }

    /// Fills `cumulative`. Working outwards from the mode cannot overflow, and needs no exponential
    /// for each count.
    fn weigh_from_mode(&mut self, node: usize, near: usize) -> Peak {
        let tilt = self.tilt(node);
        let mode = self.mode(tilt, near);
        let exponent = tilt - self.curvature * mode as f64;

        let mut total = 1.0;
        self.cumulative.clear();
        self.cumulative.push((mode, total));

        let mut above = mode;
        let mut weight = 1.0;
        let mut factor = exponent.exp();
        while weight > NEGLIGIBLE {
            above += 1;
            weight *= factor / above as f64;
            factor *= self.decay;
            total += weight;
            self.cumulative.push((above, total));
        }
        if mode == 0 {
            return Peak { mode, total };
        }

        let mut below = mode;
        let mut weight = 1.0;
        let mut factor = (-exponent - self.curvature).exp();
        while below > 0 && weight > NEGLIGIBLE {
            weight *= factor * below as f64;
            factor *= self.decay;
            total += weight;
            below -= 1;
            self.cumulative.push((below, total));
        }
        Peak { mode, total }
    }
}
