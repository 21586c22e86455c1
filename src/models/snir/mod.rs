//! Sparse network influence regression (Ma, Lan, Leng, Li and Wang): y_i = sum_j rho_j a_ij y_j + e_i,
//! where few of the rho_j are not zero.

mod estimate;
mod output;
mod process;
mod score;
mod settings;
#[cfg(test)]
mod tests;

use super::{Context, Family, Fit, Kind, Model, Starter};
use crate::data::{Dataset, Needs};
use crate::error::Result;
use settings::Snir;

pub static FAMILY: Family = Family {
    name: "snir",
    models: &[Kind::model::<Snir>("snir")],
    processes: &[Kind::process::<process::Influence>("snir")],
    starter: Some(Starter {
        study: include_str!("starter.yaml"),
        simulate: "{network: {kind: power_law, nodes: 500, exponent: 2.2}, process: {kind: snir, influential: 4, \
                   choose: in_degree, rho: {uniform: [0.5, 1]}, mean: 5, covariates: {count: 1, coefficient: 0.5}}}",
        script: None,
    }),
};

impl Model for Snir {
    fn check(&self) -> Result<()> {
        self.check_keys()
    }

    fn needs(&self) -> Needs {
        self.columns_needed()
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let estimate = estimate::estimate(self, data, context)?;
        Ok(output::present(self, data, &estimate, context.detailed))
    }
}
