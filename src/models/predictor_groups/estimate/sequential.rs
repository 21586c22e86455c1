//! Grouping by sequential tests (the paper's Algorithm 1), and choosing how many groups.

use crate::models::predictor_groups::network::Estimates;
use crate::models::predictor_groups::settings::{Correction, Settings, StartFrom};
use crate::numeric::describe::{centred_squares, largest};
use crate::numeric::distributions::normal_quantile;
use crate::yaml::NumberOr;

/// Each node's group, numbered from 1 in the order found, or `None` if it is left over.
pub fn group(settings: &Settings, estimates: &Estimates) -> Vec<Option<usize>> {
    let groups = test_until_none_is_left(settings, estimates);
    match settings.groups {
        NumberOr::Number(most) => groups.into_iter().map(|group| (group <= most).then_some(group)).collect(),
        NumberOr::Other(_) => merge_last_groups(&estimates.values, &groups).into_iter().map(Some).collect(),
    }
}

/// The most extreme metric left starts a group, and takes in all that are not significantly over tau from it.
fn test_until_none_is_left(settings: &Settings, estimates: &Estimates) -> Vec<usize> {
    let values: Vec<f64> = match settings.start_from {
        StartFrom::Largest => estimates.values.clone(),
        StartFrom::Smallest => estimates.values.iter().map(|value| -value).collect(),
    };

    let mut left = largest(&values, values.len());
    let mut groups = vec![0; values.len()];
    let mut group = 0;

    while let Some(&pivot) = left.first() {
        group += 1;
        for &node in &left {
            groups[node] = group;
        }

        let critical = critical_value(settings, values.len(), left.len());
        left.retain(|&node| {
            let gap = values[pivot] - values[node];
            gap - settings.tau > critical * estimates.std_error_of_gap(pivot, node)
        });
    }
    groups
}

/// The two-sided normal quantile of a step at which `left` of the network's `nodes` have no group yet.
fn critical_value(settings: &Settings, nodes: usize, left: usize) -> f64 {
    let tests = match settings.correction {
        Correction::Bonferroni => nodes - 1,
        Correction::PerStep => left - 1,
        Correction::None => 1,
    };
    -normal_quantile(settings.alpha / 2.0 / tests.max(1) as f64)
}

/// Merges the last groups into one, keeping the fewest that give the greatest intraclass correlation.
fn merge_last_groups(values: &[f64], groups: &[usize]) -> Vec<usize> {
    let merged = |kept: usize| Vec::from_iter(groups.iter().map(|&group| group.min(kept)));
    let found = groups.iter().copied().max().unwrap_or(1);

    let choices: Vec<usize> = (2..=found).collect();
    let correlations: Vec<f64> =
        choices.iter().map(|&kept| intraclass_correlation(values, &merged(kept), kept)).collect();

    let best = largest(&correlations, 1).first().map_or(1, |&best| choices[best]);
    merged(best)
}

/// The one-way analysis of variance estimate, or 0 when every node is alone.
fn intraclass_correlation(values: &[f64], labels: &[usize], groups: usize) -> f64 {
    if groups == values.len() {
        return 0.0;
    }

    let mut within_squares = 0.0;
    let mut squared_sizes = 0.0;
    for group in 1..=groups {
        let members: Vec<f64> =
            (0..values.len()).filter(|&i| labels[i] == group).map(|i| values[i]).collect();
        within_squares += centred_squares(&members);
        squared_sizes += (members.len() as f64).powi(2);
    }

    let nodes = values.len() as f64;
    let groups = groups as f64;
    let between = (centred_squares(values) - within_squares) / (groups - 1.0);
    let within = within_squares / (nodes - groups);
    let typical_size = (nodes - squared_sizes / nodes) / (groups - 1.0);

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
            ("groups: 5, start_from: smallest", [2, 3, 3, 2, 1]),
            ("groups: 1, start_from: smallest", [0, 0, 0, 0, 1]),
            ("groups: auto", [2, 1, 1, 2, 3]),
            ("groups: auto, tau: 30", [1, 1, 1, 1, 1]),
        ] {
            let groups = group(&settings(&format!("{{formula: y ~ ., {yaml}}}")), &estimates);
            let numbers: Vec<usize> = groups.into_iter().map(|group| group.unwrap_or(0)).collect();
            assert_eq!(numbers, expected, "{yaml}");
        }
    }
}
