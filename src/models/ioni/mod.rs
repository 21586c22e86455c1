//! Inward and outward network influence.

use super::Family;

pub static FAMILY: Family = Family { name: "ioni", models: &[], processes: &[], starter: None };
