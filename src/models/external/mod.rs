//! Methods in other languages.

use super::Family;

pub static FAMILY: Family = Family { name: "external", models: &[], processes: &[], starter: None };
