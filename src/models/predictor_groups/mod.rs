//! Grouping predictors by network-wide metrics (Park, Vidyashankar and McElroy, 2024).
//!
//! Each split selects predictors on one half of the rows. On the other half it joins them in an
//! implicit network, and groups those whose metrics cannot be told apart. The splits then vote.

mod estimate;
mod network;
mod output;
mod predictors;
mod process;
mod score;
mod settings;
#[cfg(test)]
mod tests;

use super::{Context, Family, Fit, Kind, Model, Starter};
use crate::data::{Dataset, Needs};
use crate::error::Result;
use estimate::{Grouping, clusters, moments};
use predictors::Predictors;
use settings::{MomentCovariance, Settings, Unsupervised};

pub static FAMILY: Family = Family {
    name: "predictor_groups",
    models: &[
        Kind::model::<Settings>("predictor_groups"),
        Kind::model::<Unsupervised>("predictor_clusters"),
        Kind::model::<MomentCovariance>("moment_covariance"),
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
        self.check_keys()
    }

    fn needs(&self) -> Needs {
        self.formula.needs()
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let predictors = Predictors::of(data, &self.formula, self.weight)?;
        let grouping = Grouping::estimate(self, &predictors, context.detailed, &mut context.rng)?;
        Ok(output::of_grouping(self, &predictors, &grouping, context.detailed))
    }
}

impl Model for Unsupervised {
    fn check(&self) -> Result<()> {
        self.check_keys()
    }

    fn needs(&self) -> Needs {
        self.formula.needs()
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let predictors = Predictors::numeric(data, &self.formula)?;
        let clusters = clusters::estimate(self, &predictors, &mut context.rng)?;
        Ok(output::of_clusters(&predictors, &clusters, context.detailed))
    }
}

impl Model for MomentCovariance {
    fn check(&self) -> Result<()> {
        self.check_keys()
    }

    fn needs(&self) -> Needs {
        self.formula.needs()
    }

    fn fit(&self, data: &Dataset, context: &mut Context<'_>) -> Result<Fit> {
        let predictors = Predictors::numeric(data, &self.formula)?;
        let covariances = moments::estimate(self, &predictors, &mut context.rng)?;
        Ok(output::of_moments(&predictors, &covariances))
    }
}
