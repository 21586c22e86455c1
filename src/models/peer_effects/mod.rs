//! Planning and analysing experiments on peer effects (Toulis and Kao, 2013).
//!
//! A design chooses who is treated. That puts each node in an exposure condition, and an effect is
//! the gap between the outcomes of two conditions.

mod design;
mod estimate;
mod exposure;
mod graph;
mod observations;
mod output;
mod probabilities;
mod process;
mod profile;
mod response;
mod score;
mod settings;
#[cfg(test)]
mod tests;

use super::{Context, Family, Fit, Kind, Model, Starter};
use crate::data::{Dataset, Needs};
use crate::error::Result;
use settings::PeerEffects;

pub static FAMILY: Family = Family {
    name: "peer_effects",
    models: &[Kind::model::<PeerEffects>("peer_effects")],
    processes: &[Kind::process::<process::Experiment>("peer_effects")],
    starter: Some(Starter { study: include_str!("starter.yaml"), simulate: STARTER_DATA, script: None }),
};

const STARTER_DATA: &str = "
network: {kind: small_world, nodes: 300, degree: 6, rewiring: 0.5}
process: {kind: peer_effects, k: 2, design: ssr, response: {rate: 1.6}}
";

impl Model for PeerEffects {
    fn check(&self) -> Result<()> {
        self.check_keys()
    }

    fn needs(&self) -> Needs {
        self.columns()
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let graph = self.graph(data)?;
        let estimate = estimate::estimate(self, &graph, data, context)?;
        Ok(output::fit(self, &graph, &estimate, data, context.detailed))
    }
}
