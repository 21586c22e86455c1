//! Four kinds of node, by whether gamma and lambda pass a threshold (section 2.3).

use super::model::{Index, Inference};
use crate::models::ioni::settings::{Quadrants, Rule};
use crate::numeric::describe::{quantile, sorted};
use crate::numeric::distributions::normal_cdf;
use crate::numeric::sparse::Sparse;
use crate::yaml::NumberOr;

/// An index this close to 0 or 1 is saturated: differences beyond it say nothing, so no rule may cut there.
const SATURATED: f64 = 0.01;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Quadrant {
    pub high_gamma: bool,
    pub high_lambda: bool,
}

pub struct Classification {
    pub gamma: Split,
    pub lambda: Split,
    /// Each node's quadrant by its estimated indices, and by tests of them.
    pub by_index: Vec<Quadrant>,
    pub by_test: Vec<Quadrant>,
    /// How far a unit of each node's response moves those of its followers in all: the column sums of B.
    pub sway: Vec<f64>,
    /// Nodes whose lambda is above the threshold but acts on nobody, and which count as low for that.
    pub unfollowed_above: usize,
}

/// One index against its threshold.
pub struct Split {
    pub threshold: f64,
    /// What the rule gave, if that was among saturated values and had to be moved.
    pub saturated_threshold: Option<f64>,
    /// The number of nodes exactly at the threshold.
    pub tied: usize,
    /// Of each node's test that its index is above the threshold.
    pub q_values: Vec<f64>,
}

impl Classification {
    pub fn new(settings: &Quadrants, inference: &Inference, weights: &Sparse) -> Self {
        let gamma = Split::new(&settings.inward, &inference.gamma);
        let lambda = Split::new(&settings.outward, &inference.lambda);
        let nodes = 0..weights.size();

        let mut sway = vec![0.0; weights.size()];
        let mut has_followers = vec![false; weights.size()];
        for (follower, node, weight) in weights.entries() {
            sway[node] += inference.gamma.values[follower] * weight * inference.lambda.values[node];
            has_followers[node] |= weight > 0.0;
        }
        let is_above = |node: usize| inference.lambda.values[node] > lambda.threshold;
        let unfollowed_above = nodes.clone().filter(|&node| is_above(node) && !has_followers[node]).count();

        let by_index = |node: usize| Quadrant {
            high_gamma: inference.gamma.values[node] > gamma.threshold,
            high_lambda: has_followers[node] && is_above(node),
        };
        let by_test = |node: usize| Quadrant {
            high_gamma: gamma.q_values[node] <= settings.false_discovery_rate,
            high_lambda: has_followers[node] && lambda.q_values[node] <= settings.false_discovery_rate,
        };

        Self {
            by_index: nodes.clone().map(by_index).collect(),
            by_test: nodes.map(by_test).collect(),
            gamma,
            lambda,
            sway,
            unfollowed_above,
        }
    }
}

impl Split {
    fn new(rule: &NumberOr<Rule>, index: &Index) -> Self {
        let by_rule = threshold(rule, &index.values);
        let threshold = match rule {
            NumberOr::Number(_) => by_rule,
            NumberOr::Other(_) => by_rule.clamp(SATURATED, 1.0 - SATURATED),
        };
        let saturated_threshold = (threshold != by_rule).then_some(by_rule);

        let tied = index.values.iter().filter(|&&value| value == threshold).count();
        Self { threshold, saturated_threshold, tied, q_values: q_values(&p_values(index, threshold)) }
    }
}

fn threshold(rule: &NumberOr<Rule>, values: &[f64]) -> f64 {
    match *rule {
        NumberOr::Number(value) => value,
        NumberOr::Other(Rule::Quantile(probability)) => quantile(&sorted(values), probability),
        NumberOr::Other(Rule::Share(share)) => least_of_top_share(values, share),
    }
}

/// The least of the largest values that together hold this share of the total.
fn least_of_top_share(values: &[f64], share: f64) -> f64 {
    let ascending = sorted(values);
    let mut missing = share * values.iter().sum::<f64>();

    for &value in ascending.iter().rev() {
        missing -= value;
        if missing <= 0.0 {
            return value;
        }
    }
    ascending[0]
}

/// One-sided p-values for an index above its threshold.
fn p_values(index: &Index, threshold: f64) -> Vec<f64> {
    let p_value = |(&value, &std_error): (&f64, &f64)| {
        if std_error > 0.0 {
            normal_cdf((threshold - value) / std_error)
        } else {
            f64::from(value <= threshold)
        }
    };
    index.values.iter().zip(&index.std_errors).map(p_value).collect()
}

/// The least false discovery rate at which each test rejects, with the share of true hypotheses
/// estimated from the p-values above one half (Storey, Taylor and Siegmund, 2004).
fn q_values(p_values: &[f64]) -> Vec<f64> {
    let tests = p_values.len();
    let above_half = p_values.iter().filter(|&&p_value| p_value > 0.5).count();
    let true_nulls = (2 * (above_half + 1)).min(tests) as f64;

    let mut order: Vec<usize> = (0..tests).filter(|&test| p_values[test] <= 0.5).collect();
    order.sort_unstable_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));

    let mut q_values = vec![1.0; tests];
    let mut least = 1.0f64;
    for (rank, &test) in order.iter().enumerate().rev() {
        least = least.min(true_nulls * p_values[test] / (rank + 1) as f64);
        q_values[test] = least;
    }
    q_values
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, settings};

    #[test]
    fn thresholds_worked_by_hand() {
        let cut = |yaml| threshold(&settings(yaml), &[0.1, 0.4, 0.2, 0.3]);
        assert_eq!(cut("0.7"), 0.7);
        assert_close(cut("quantile: 0.5"), 0.25, 1e-15);
        assert_eq!([cut("share: 0.39"), cut("share: 0.41"), cut("share: 1")], [0.4, 0.3, 0.1]);
    }

    #[test]
    fn q_values_worked_by_hand() {
        // One p-value is above a half, so four of the six hypotheses are taken as true.
        let found = q_values(&[0.04, 0.9, 0.001, 0.03, 0.2, 0.45]);
        for (found, expected) in found.into_iter().zip([0.16 / 3.0, 1.0, 0.004, 0.16 / 3.0, 0.2, 0.36]) {
            assert_close(found, expected, 1e-15);
        }
    }
}
