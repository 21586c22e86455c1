//! The EM algorithm, from several starts.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::mixture::{Group, Grouping, Mixture};
use super::two_step::NodeSlopes;
use crate::error::Result;
use crate::models::grouped_nar::settings::{Clustering, Start};
use crate::numeric::random::Stream;

const MOST_ITERATIONS: usize = 5000;
/// Every start pauses once an iteration adds less than this to the log-likelihood.
const PAUSE_GAIN: f64 = 0.01;
const PAUSE_GAIN_PER_TRANSITION: f64 = 1e-7;
/// Only the best start goes on, until the gain is below this.
const FINAL_GAIN_PER_TRANSITION: f64 = 1e-13;
/// Starts that pause this close in log-likelihood are counted as having found the same maximum.
const SAME_MAXIMUM: f64 = 0.5;
/// The k-means that places the first start has this many starts of its own.
const K_MEANS_STARTS: usize = 3;
/// Zhu and Pan's code moves each pooled coefficient by up to this much.
const JITTER: f64 = 0.05;

pub struct Em<'a> {
    pub mixture: &'a Mixture<'a>,
    pub slopes: &'a NodeSlopes<'a>,
    pub groups: usize,
    pub start_from: Start,
    pub starts: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct Convergence {
    /// Of the start that was kept.
    pub iterations: usize,
    pub converged: bool,
    pub starts_at_best: usize,
}

impl Em<'_> {
    pub fn maximise(&self, rng: &mut Stream) -> Result<(Grouping, Convergence)> {
        let transitions = self.mixture.autoregression().regressors.moments.transitions();
        let pause_gain = PAUSE_GAIN + PAUSE_GAIN_PER_TRANSITION * transitions;

        let mut best = Run::new(self.mixture, self.starting_groups(0, rng)?);
        best.iterate(pause_gain);
        let mut log_liks = vec![best.log_lik];
        for start in 1..self.starts {
            let mut run = Run::new(self.mixture, self.starting_groups(start, rng)?);
            run.iterate(pause_gain);
            log_liks.push(run.log_lik);
            if run.is_better_than(&best) {
                best = run;
            }
        }
        let starts_at_best =
            log_liks.iter().filter(|&log_lik| (log_lik - best.log_lik).abs() < SAME_MAXIMUM).count();

        let converged = best.iterate(FINAL_GAIN_PER_TRANSITION * transitions);
        let convergence = Convergence { iterations: best.iterations, converged, starts_at_best };
        Ok((best.into_grouping(), convergence))
    }

    fn starting_groups(&self, start: usize, rng: &mut Stream) -> Result<Vec<Group>> {
        if self.start_from == Start::Pooled {
            return Ok((0..self.groups).map(|_| self.jittered_group(rng)).collect());
        }

        let labels = if start == 0 {
            self.slopes.cluster(self.groups, Clustering::KMeans, K_MEANS_STARTS, rng)?
        } else {
            self.random_partition(rng)
        };
        Ok(self.mixture.groups_of(&labels, self.groups))
    }

    fn random_partition(&self, rng: &mut Stream) -> Vec<usize> {
        let mut labels: Vec<usize> = (0..self.mixture.nodes()).map(|node| node % self.groups).collect();
        labels.shuffle(rng);
        labels
    }

    fn jittered_group(&self, rng: &mut Stream) -> Group {
        let mut group = self.mixture.pooled();
        group.share = 1.0 / self.groups as f64;
        for coefficient in &mut group.regressions[0].coefficients {
            *coefficient += rng.random_range(-JITTER..JITTER);
        }
        group
    }
}

/// EM from one start. The membership and the log-likelihood are always those of the current groups.
struct Run<'a> {
    mixture: &'a Mixture<'a>,
    groups: Vec<Group>,
    membership: Vec<Vec<f64>>,
    log_lik: f64,
    iterations: usize,
}

impl<'a> Run<'a> {
    fn new(mixture: &'a Mixture<'a>, groups: Vec<Group>) -> Self {
        let mut membership = vec![vec![0.0; mixture.nodes()]; groups.len()];
        let log_lik = mixture.e_step(&groups, &mut membership);
        Self { mixture, groups, membership, log_lik, iterations: 0 }
    }

    /// Until the log-likelihood gains less than `least_gain`. False if it never did.
    fn iterate(&mut self, least_gain: f64) -> bool {
        while self.iterations < MOST_ITERATIONS {
            let before = self.log_lik;
            self.m_step();
            self.e_step();
            self.iterations += 1;

            // Hardening a node lowers the likelihood, which is no sign of having arrived.
            let change = self.log_lik - before;
            let gain = if self.mixture.harden { change.abs() } else { change };
            if gain < least_gain {
                return true;
            }
        }
        false
    }

    fn m_step(&mut self) {
        for (group, weights) in self.groups.iter_mut().zip(&self.membership) {
            self.mixture.m_step(group, weights);
        }
    }

    fn e_step(&mut self) {
        self.log_lik = self.mixture.e_step(&self.groups, &mut self.membership);
    }

    /// A run with a collapsed group loses to one without, whatever their likelihoods.
    fn is_better_than(&self, other: &Self) -> bool {
        match (self.has_collapsed(), other.has_collapsed()) {
            (false, true) => true,
            (true, false) => false,
            _ => self.log_lik > other.log_lik,
        }
    }

    fn has_collapsed(&self) -> bool {
        self.groups.iter().any(|group| self.mixture.has_collapsed(group))
    }

    /// Of equally likely groups, the first.
    fn likeliest_group(&self, node: usize) -> usize {
        let mut best = 0;
        for group in 1..self.groups.len() {
            if self.membership[group][node] > self.membership[best][node] {
                best = group;
            }
        }
        best
    }

    fn into_grouping(self) -> Grouping {
        let labels = (0..self.mixture.nodes()).map(|node| self.likeliest_group(node)).collect();
        Grouping { groups: self.groups, labels, membership: Some(self.membership), log_lik: self.log_lik }
    }
}
