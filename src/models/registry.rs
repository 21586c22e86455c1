//! The list of families, and finding a `kind` among them.

use super::{Family, Kind};
use crate::error::Result;
use crate::yaml::Node;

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

/// The family and the kind that a model or a process names.
pub fn find_kind<T: ?Sized>(
    node: &Node,
    kinds_of: fn(&'static Family) -> &'static [Kind<T>],
) -> Result<(&'static str, &'static Kind<T>)> {
    let kinds = || FAMILIES.iter().flat_map(|family| kinds_of(family).iter().map(|kind| (family.name, kind)));
    let names = || kinds().map(|(_, kind)| kind.name);

    node.entries()?;
    let Some(written) = node.get("kind") else {
        return Err(node.error("the key `kind` is missing").suggest("", names()));
    };

    let name: String = written.read()?;
    let unknown = || written.error(format!("unknown kind `{name}`")).suggest(&name, names());
    kinds().find(|(_, kind)| kind.name == name).ok_or_else(unknown)
}
