//! Sparse network influence regression.

use super::Family;

pub static FAMILY: Family = Family { name: "snir", models: &[], processes: &[], starter: None };
