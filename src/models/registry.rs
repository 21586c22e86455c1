//! The list of families.

use super::Family;

pub static FAMILIES: &[&Family] = &[
    &super::snir::FAMILY,
    &super::sar::FAMILY,
    &super::ioni::FAMILY,
    &super::grouped_nar::FAMILY,
    &super::predictor_groups::FAMILY,
    &super::peer_effects::FAMILY,
    &super::linear::FAMILY,
    &super::external::FAMILY,
    &super::shuffle::FAMILY,
];
