//! Spatial autoregression: y = rho W y + X beta + u, where the errors may follow u = lambda W u + e
//! (Ord, 1975; Anselin, 1988).

mod design;
mod estimate;
mod multipliers;
mod output;
mod problem;
mod process;
mod score;
mod settings;
#[cfg(test)]
mod tests;
mod weights;

use self::problem::Problem;
use self::settings::Sar;
use super::{Context, Family, Fit, Kind, Model, Starter};
use crate::data::{Dataset, Needs};
use crate::error::Result;

pub static FAMILY: Family = Family {
    name: "sar",
    models: &[Kind::model::<Sar>("sar")],
    processes: &[Kind::process::<process::Autoregression>("sar")],
    starter: Some(Starter {
        study: include_str!("starter.yaml"),
        simulate: "{network: {kind: lattice, rows: 15, columns: 15}, \
                   process: {kind: sar, rho: 0.5, intercept: 1, coefficients: [2, -1]}}",
        script: None,
    }),
};

impl Model for Sar {
    fn check(&self) -> Result<()> {
        self.check_keys()
    }

    fn needs(&self) -> Needs {
        self.columns_needed()
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let problem = Problem::new(self, data)?;
        let estimate = estimate::estimate(self, &problem, context.detailed)?;
        Ok(output::present(self, data, &problem, estimate, context.detailed))
    }
}
