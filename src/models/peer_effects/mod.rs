//! Peer-effect experiments.

use super::Family;

pub static FAMILY: Family = Family { name: "peer_effects", models: &[], processes: &[], starter: None };
