//! Grouping predictors by network-wide metrics (Park, Vidyashankar and McElroy, 2024).
//!
//! Each split selects predictors on one half of the rows. On the other half it joins them in an
//! implicit network, and groups those whose metrics cannot be told apart. The splits then vote.

mod bootstrap;
mod interaction;
mod moments;
mod network;
mod predictors;
mod present;
mod process;
mod regression;
mod select;
mod sequential;
mod settings;
mod splits;
#[cfg(test)]
mod tests;
mod truth;
mod unsupervised;

use super::{Context, Family, Fit, Kind, Model, Starter};
use crate::data::{Dataset, Needs};
use crate::error::Result;
use predictors::Predictors;
use settings::Settings;

pub static FAMILY: Family = Family {
    name: "predictor_groups",
    models: &[
        Kind::model::<Settings>("predictor_groups"),
        Kind::model::<unsupervised::Unsupervised>("predictor_clusters"),
        Kind::model::<moments::MomentCovariance>("moment_covariance"),
    ],
    processes: &[Kind::process::<process::LinearModel>("predictor_groups")],
    starter: Some(Starter {
        study: include_str!("starter.yaml"),
        simulate: "process: {kind: predictor_groups, rows: 400, predictors: 20, \
                   coefficients: [2, 2, 2, 0.7, 0.7, 0.7, -1, -1, -1]}",
        script: None,
    }),
};

impl Model for Settings {
    fn check(&self) -> Result<()> {
        self.check_ranges()
    }

    fn needs(&self) -> Needs {
        self.formula.needs()
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let predictors = Predictors::of(data, &self.formula, self.weight)?;
        let outcome = splits::run(self, &predictors, &mut context.rng)?;
        Ok(present::fit(self, &predictors, &outcome, context.detailed))
    }
}
