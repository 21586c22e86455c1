//! Planning and analysing experiments on peer effects (Toulis and Kao, 2013).

mod analysis;
mod chances;
mod contrast;
mod design;
mod estimands;
mod exposure;
mod graph;
mod linear;
mod model;
mod plan;
mod process;
mod response;
#[cfg(test)]
mod tests;

use super::{Family, Kind, Starter};

pub static FAMILY: Family = Family {
    name: "peer_effects",
    models: &[Kind::model::<model::PeerEffects>("peer_effects")],
    processes: &[Kind::process::<process::Experiment>("peer_effects")],
    starter: Some(Starter { study: include_str!("starter.yaml"), simulate: STARTER_DATA, script: None }),
};

const STARTER_DATA: &str = "
network: {kind: small_world, nodes: 300, degree: 6, rewiring: 0.5}
process: {kind: peer_effects, k: 2, design: ssr, response: {rate: 1.6}}
";
