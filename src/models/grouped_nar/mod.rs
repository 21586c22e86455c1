//! Grouped network vector autoregression.

use super::Family;

pub static FAMILY: Family = Family { name: "grouped_nar", models: &[], processes: &[], starter: None };
