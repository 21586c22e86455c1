//! Network generators. Each draws its edges directly, in time linear in their number.

mod chung_lu;
mod geometric;
mod groups;
mod hubs;
mod independent;
mod lattice;
mod power_law;
mod preferential;
mod shared;
mod small_world;
#[cfg(test)]
mod tests;

use schemars::JsonSchema;
use serde::Deserialize;

pub use shared::{Drawn, Generate};

/// How to draw a network.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(tag = "kind")]
pub enum Generator {
    ErdosRenyi(independent::ErdosRenyi),
    Block(independent::Block),
    Dyad(independent::Dyad),
    Groups(groups::Groups),
    Geometric(geometric::Geometric),
    PowerLaw(power_law::PowerLaw),
    PreferentialAttachment(preferential::PreferentialAttachment),
    Lattice(lattice::Lattice),
    SmallWorld(small_world::SmallWorld),
    ChungLu(chung_lu::ChungLu),
    HubRing(hubs::HubRing),
    Candy(hubs::Candy),
}

impl std::ops::Deref for Generator {
    type Target = dyn Generate;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::ErdosRenyi(generator) => generator,
            Self::Block(generator) => generator,
            Self::Dyad(generator) => generator,
            Self::Groups(generator) => generator,
            Self::Geometric(generator) => generator,
            Self::PowerLaw(generator) => generator,
            Self::PreferentialAttachment(generator) => generator,
            Self::Lattice(generator) => generator,
            Self::SmallWorld(generator) => generator,
            Self::ChungLu(generator) => generator,
            Self::HubRing(generator) => generator,
            Self::Candy(generator) => generator,
        }
    }
}
