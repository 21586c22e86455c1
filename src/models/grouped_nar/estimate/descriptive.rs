//! Means of the panel's values: by group and period, by period, and by node.

use super::autocovariances::observed_mean;
use super::mixture::Grouping;
use crate::models::grouped_nar::series::Series;

pub struct GroupMean {
    pub period: usize,
    pub group: usize,
    pub mean: f64,
}

/// Period after period, for each group that has a value then.
pub fn group_means(series: &Series<'_>, grouping: &Grouping) -> Vec<GroupMean> {
    let groups = grouping.groups.len();
    let mut means = Vec::new();

    for period in 0..series.periods() {
        let mut sums = vec![0.0; groups];
        let mut counts = vec![0.0; groups];
        for (value, &group) in series.at(period).iter().zip(&grouping.labels) {
            if !value.is_nan() {
                sums[group] += value;
                counts[group] += 1.0;
            }
        }

        for group in (0..groups).filter(|&group| counts[group] > 0.0) {
            means.push(GroupMean { period, group, mean: sums[group] / counts[group] });
        }
    }
    means
}

/// Of the values that are not gaps.
pub struct PanelMeans {
    pub by_period: Vec<f64>,
    pub by_node: Vec<f64>,
}

impl PanelMeans {
    pub fn new(series: &Series<'_>) -> Self {
        let periods = 0..series.periods();
        let of_period = |period: usize| observed_mean(series.at(period).iter().copied());
        let of_node = |node: usize| observed_mean(periods.clone().map(|period| series.at(period)[node]));
        Self {
            by_period: periods.clone().map(of_period).collect(),
            by_node: (0..series.nodes).map(of_node).collect(),
        }
    }
}
