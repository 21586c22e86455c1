//! Spatial autoregression.

use super::Family;

pub static FAMILY: Family = Family { name: "sar", models: &[], processes: &[], starter: None };
