//! The groups of `predictor_clusters`.

use super::{findings, groups};
use crate::models::Fit;
use crate::models::predictor_groups::predictors::Predictors;

/// From each predictor's cluster, numbered from 0.
pub fn of_clusters(predictors: &Predictors, clusters: &[usize], detailed: bool) -> Fit {
    let groups = clusters.iter().map(|cluster| Some(cluster + 1)).enumerate().collect();

    let mut fit = Fit::default();
    groups::add(&mut fit, predictors, &groups, detailed);
    if detailed {
        fit.add_finding(
            "The predictors are clustered by their likeness to each other, and the response plays no part.",
        );
        fit.add_finding(findings::describe_groups(predictors, &groups, None).join(" "));
    }
    fit
}
