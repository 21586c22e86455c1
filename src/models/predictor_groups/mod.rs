//! Grouping predictors by network-wide metrics.

use super::Family;

pub static FAMILY: Family = Family { name: "predictor_groups", models: &[], processes: &[], starter: None };
