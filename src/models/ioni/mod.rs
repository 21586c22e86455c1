//! Inward and outward network influence (Wu, Lan, Zou and Tsai):
//! y = diag(gamma) W diag(lambda) y + X eta + e, with gamma = F(Z alpha) and lambda = F(V beta).

mod estimate;
mod link;
mod output;
mod prior;
mod problem;
mod process;
mod score;
mod settings;
#[cfg(test)]
mod tests;
mod weights;

use self::problem::Problem;
use self::settings::{Ioni, IoniTest};
use super::{Context, Family, Fit, Kind, Model, Starter};
use crate::data::{Dataset, Needs};
use crate::error::Result;

pub static FAMILY: Family = Family {
    name: "ioni",
    models: &[Kind::model::<Ioni>("ioni"), Kind::model::<IoniTest>("ioni_test")],
    processes: &[Kind::process::<process::Influence>("ioni")],
    starter: Some(Starter {
        study: include_str!("starter.yaml"),
        simulate: "{network: {kind: erdos_renyi, nodes: 800, probability: 0.005}, \
                   process: {kind: ioni, eta: [1, 2, 3], alpha: [1, 0], beta: [0.5, 1, 0], noise_sd: 0.5}}",
        script: None,
    }),
};

impl Model for Ioni {
    fn check(&self) -> Result<()> {
        self.check_keys()
    }

    fn needs(&self) -> Needs {
        self.specification().needs()
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let problem = Problem::new(&self.specification(), data)?;
        let analysis = estimate::analyse(self, &problem, context.detailed)?;
        Ok(output::present(self, data, &problem, &analysis, context.detailed))
    }
}

impl Model for IoniTest {
    fn needs(&self) -> Needs {
        self.specification().needs()
    }

    fn fit(&self, data: &Dataset, _: &mut Context<'_>) -> Result<Fit> {
        let problem = Problem::new(&self.specification(), data)?;
        let (test, checks) = estimate::test_alone(self, &problem)?;
        output::present_test(self, &problem, test, &checks)
    }
}
