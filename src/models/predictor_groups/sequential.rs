//! Grouping by sequential tests (the paper's Algorithm 1), and choosing how many groups.

use super::network::Estimates;
use super::settings::{Correction, Settings};
use crate::numeric::describe::{centred_squares, largest};
use crate::numeric::distributions::normal_quantile;
use crate::yaml::NumberOr;

/// Each node's group, numbered from 1 in the order found, or 0 if it is left over.
pub fn group(settings: &Settings, estimates: &Estimates) -> Vec<usize> {
    let ranks = ranks(settings, estimates);
    match settings.groups {
        NumberOr::Number(most) => ranks.iter().map(|&rank| if rank <= most { rank } else { 0 }).collect(),
        NumberOr::Other(_) => pool_by_icc(&estimates.values, &ranks),
    }
}

/// The largest metric left starts a group, and takes in all that are not significantly over tau below it.
fn ranks(settings: &Settings, estimates: &Estimates) -> Vec<usize> {
    let values = &estimates.values;
    let (mut left, mut ranks, mut rank) = (largest(values, values.len()), vec![0; values.len()], 0);
    while let Some(&pivot) = left.first() {
        let tests = match settings.correction {
            Correction::Bonferroni => values.len() - 1,
            Correction::PerStep => left.len() - 1,
            Correction::None => 1,
        };
        let critical = -normal_quantile(settings.alpha / 2.0 / tests.max(1) as f64);
        rank += 1;
        left.retain(|&node| {
            ranks[node] = rank;
            values[pivot] - values[node] - settings.tau > critical * estimates.std_error_of_gap(pivot, node)
        });
    }
    ranks
}

/// Merges the last groups into one, keeping the fewest that give the greatest intraclass correlation.
fn pool_by_icc(values: &[f64], ranks: &[usize]) -> Vec<usize> {
    let pooled = |groups: usize| Vec::from_iter(ranks.iter().map(|&rank| rank.min(groups)));
    let most = ranks.iter().copied().max().unwrap_or(1);
    let correlations: Vec<f64> = (2..=most).map(|groups| icc(values, &pooled(groups), groups)).collect();
    pooled(largest(&correlations, 1).first().map_or(1, |best| best + 2))
}

/// The one-way analysis of variance estimate, or 0 when every node is alone.
fn icc(values: &[f64], labels: &[usize], groups: usize) -> f64 {
    if groups == values.len() {
        return 0.0;
    }
    let (mut within, mut squared_sizes) = (0.0, 0.0);
    for group in 1..=groups {
        let members: Vec<f64> =
            (0..values.len()).filter(|&i| labels[i] == group).map(|i| values[i]).collect();
        within += centred_squares(&members);
        squared_sizes += (members.len() as f64).powi(2);
    }
    let (nodes, groups) = (values.len() as f64, groups as f64);
    let between = (centred_squares(values) - within) / (groups - 1.0);
    let (within, typical_size) =
        (within / (nodes - groups), (nodes - squared_sizes / nodes) / (groups - 1.0));
    (between - within) / (between + (typical_size - 1.0) * within)
}

#[cfg(test)]
mod tests {
    use faer::Mat;

    use super::*;
    use crate::testing::settings;

    #[test]
    fn each_setting_moves_the_boundary_it_should() {
        // Gaps have a standard error of 1, and the critical values are 1.96, 2.24, 2.39 and 2.50.
        let covariance = Mat::from_fn(5, 5, |i, j| if i == j { 1.0 } else { 0.5 });
        let estimates = Estimates { values: vec![10.0, 20.0, 17.9, 7.6, 0.0], covariance };
        for (yaml, expected) in [
            ("groups: 5", [2, 1, 1, 2, 3]),
            ("groups: 2", [2, 1, 1, 2, 0]),
            ("groups: 5, correction: per_step", [2, 1, 1, 3, 4]),
            ("groups: 5, correction: none", [3, 1, 2, 4, 5]),
            ("groups: 5, tau: 8", [1, 1, 1, 2, 2]),
            ("groups: auto", [2, 1, 1, 2, 3]),
            ("groups: auto, tau: 30", [1, 1, 1, 1, 1]),
        ] {
            assert_eq!(
                group(&settings(&format!("{{formula: y ~ ., {yaml}}}")), &estimates),
                expected,
                "{yaml}"
            );
        }
    }
}
