//! EM from several starts.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::mixture::{Group, Grouping, Mixture};
use super::settings::{Clustering, Start};
use super::two_step::NodeSlopes;
use crate::error::Result;
use crate::numeric::random::Stream;

const MOST_ITERATIONS: usize = 5000;
/// Every start pauses once an iteration adds less than this to the log-likelihood, plus the second
/// figure per transition. Only the best goes on, until the gain per transition is below `STOP`.
const PAUSE: (f64, f64) = (0.01, 1e-7);
const STOP: f64 = 1e-13;
/// Starts that pause this close in log-likelihood are counted as having found the same maximum.
const SAME_MAXIMUM: f64 = 0.5;
/// The k-means that places the first start has this many starts of its own.
const K_MEANS_STARTS: usize = 3;

/// How the search went.
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    /// Of the start that was kept.
    pub iterations: usize,
    pub converged: bool,
    pub starts_at_best: usize,
}

struct Climb {
    grouping: Grouping,
    iterations: usize,
}

pub fn search(
    mixture: &Mixture<'_>,
    slopes: &NodeSlopes<'_>,
    count: usize,
    (start, starts): (Start, usize),
    rng: &mut Stream,
) -> Result<(Grouping, Progress)> {
    let (nodes, transitions) = (mixture.regressors.nodes(), mixture.regressors.moments.transitions());
    let mut paused = |attempt: usize| -> Result<Climb> {
        let groups = match start {
            Start::Pooled => (0..count).map(|_| jittered(&mixture.pooled, count, rng)).collect(),
            Start::Partitions if attempt == 0 => {
                mixture.groups_of(&slopes.cluster(count, Clustering::KMeans, K_MEANS_STARTS, rng)?, count)
            }
            Start::Partitions => {
                let mut labels: Vec<usize> = (0..nodes).map(|node| node % count).collect();
                labels.shuffle(rng);
                mixture.groups_of(&labels, count)
            }
        };
        let mut climb = Climb::from(mixture, groups);
        climb.until(mixture, PAUSE.0 + PAUSE.1 * transitions);
        Ok(climb)
    };
    let merit = |climb: &Climb| (!mixture.is_degenerate(&climb.grouping), climb.grouping.log_lik);
    let mut best = paused(0)?;
    let mut heights = vec![best.grouping.log_lik];
    for attempt in 1..starts {
        let climb = paused(attempt)?;
        heights.push(climb.grouping.log_lik);
        if merit(&climb) > merit(&best) {
            best = climb;
        }
    }
    let starts_at_best =
        heights.iter().filter(|&height| (height - best.grouping.log_lik).abs() < SAME_MAXIMUM).count();
    let converged = best.until(mixture, STOP * transitions);
    let Climb { mut grouping, iterations } = best;
    let likeliest = |node: usize| {
        let probability = |group: usize| grouping.membership[group][node];
        (1..count).fold(0, |best, group| if probability(group) > probability(best) { group } else { best })
    };
    grouping.labels = (0..nodes).map(likeliest).collect();
    Ok((grouping, Progress { iterations, converged, starts_at_best }))
}

fn jittered(pooled: &Group, count: usize, rng: &mut Stream) -> Group {
    let coefficients =
        pooled.coefficients.iter().map(|value| value + rng.random_range(-0.05..0.05)).collect();
    Group { share: 1.0 / count as f64, coefficients, variance: pooled.variance }
}

impl Climb {
    fn from(mixture: &Mixture<'_>, groups: Vec<Group>) -> Self {
        let mut membership = vec![vec![0.0; mixture.regressors.nodes()]; groups.len()];
        let log_lik = mixture.expect(&groups, &mut membership);
        Self { grouping: Grouping { groups, labels: Vec::new(), membership, log_lik }, iterations: 0 }
    }

    /// Iterates until the log-likelihood gains less than `least_gain`. False if it never did.
    fn until(&mut self, mixture: &Mixture<'_>, least_gain: f64) -> bool {
        let Grouping { groups, membership, log_lik, .. } = &mut self.grouping;
        while self.iterations < MOST_ITERATIONS {
            self.iterations += 1;
            groups.iter_mut().zip(&*membership).for_each(|(group, weights)| mixture.update(group, weights));
            let before = std::mem::replace(log_lik, mixture.expect(groups, membership));
            // Hardening a node lowers the likelihood, which is no sign of having arrived.
            let gain = if mixture.harden { (*log_lik - before).abs() } else { *log_lik - before };
            if gain < least_gain {
                return true;
            }
        }
        false
    }
}
