//! The linear model: least squares and two-stage least squares, with weights, absorbed fixed effects,
//! and errors that allow for unequal variances, clusters or the network.

mod estimate;
mod output;
mod prepare;
mod problem;
mod settings;
mod singletons;
#[cfg(test)]
mod tests;

use super::{Context, Family, Fit, Kind, Model, Starter};
use crate::data::{Dataset, Needs};
use crate::error::Result;
use settings::Linear;

pub static FAMILY: Family = Family {
    name: "linear",
    models: &[Kind::model::<Linear>("linear")],
    processes: &[],
    starter: Some(Starter { study: include_str!("starter.yaml"), simulate: STARTER_DATA, script: None }),
};

const STARTER_DATA: &str = "
network: {kind: block, nodes: 800, blocks: 40, sizes: equal, within: 0.3, between: 0, directed: false}
variables:
  village: block
  age: round(uniform(20, 70))
  treated: bernoulli(0.4)
  takeup: bernoulli(0.1 + 0.25 * treated + 0.3 * lag(treated) + 0.002 * age + uniform(0, 0.2, by = block))
";

impl Model for Linear {
    fn check(&self) -> Result<()> {
        self.check_keys()
    }

    fn needs(&self) -> Needs {
        self.needs_of_data()
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let prepared = prepare::prepare(self, data)?;
        let estimate = estimate::estimate(&prepared.problem)?;

        Ok(output::output(self, data, &prepared, &estimate, context.detailed))
    }
}
