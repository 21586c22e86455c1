//! The groups' mean values over time.

use super::mixture::Grouping;
use crate::models::grouped_nar::series::Series;

pub struct GroupMean {
    pub period: usize,
    pub group: usize,
    pub mean: f64,
}

/// Period after period, for each group that has a value then.
pub fn over_time(series: &Series<'_>, grouping: &Grouping) -> Vec<GroupMean> {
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
