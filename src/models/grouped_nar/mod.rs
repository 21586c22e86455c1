//! Grouped network vector autoregression (Zhu and Pan, 2020).
//!
//! Node i of group k follows y[i,t] = v[i]'g[k] + network[k] (Wy[t-1])[i] + momentum[k] y[i,t-1] + noise.
//! One pass reduces the panel to a few sums per node, and every estimator works on those alone.

mod dynamics;
mod estimate;
mod lags;
mod output;
mod pairing;
mod process;
mod score;
mod series;
mod settings;
#[cfg(test)]
mod tests;
mod true_groups;

use super::{Context, Family, Fit, Kind, Model, Starter};
use crate::data::{Dataset, Needs};
use crate::error::Result;
use estimate::problem::Problem;
use settings::GroupedNar;

pub static FAMILY: Family = Family {
    name: "grouped_nar",
    models: &[Kind::model::<GroupedNar>("grouped_nar")],
    processes: &[Kind::process::<process::GroupedProcess>("grouped_nar")],
    starter: Some(Starter { study: include_str!("starter.yaml"), simulate: STARTER_DATA, script: None }),
};

const STARTER_DATA: &str = "\
network: {kind: erdos_renyi, nodes: 120, probability: 0.04, followees_if_none: 3}
process:
  kind: grouped_nar
  periods: 60
  groups:
    - {share: 0.6, intercept: 0.5, network: 0.1, momentum: 0.7, covariates: [0.5]}
    - {share: 0.4, intercept: 1, network: 0.5, momentum: 0.2, covariates: [-0.5]}
";

impl Model for GroupedNar {
    fn check(&self) -> Result<()> {
        self.check_keys()
    }

    fn needs(&self) -> Needs {
        self.columns_needed()
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let problem = Problem::new(self, data)?;
        let estimate = estimate::estimate(&problem, context)?;
        output::present(&problem, &estimate)
    }
}
