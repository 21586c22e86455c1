//! Drawing from the model.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;

use super::score::{TrueCovariate, TrueModel};
use super::weights::{Standardise, Weights};
use crate::data::Dataset;
use crate::error::{Error, Result, require, require_positive};
use crate::models::given::{Noise, ProcessColumns, given_or, numbered};
use crate::models::memo::Memo;
use crate::models::simulate::correlated_normals;
use crate::models::{Process, Sample};
use crate::numeric::describe::add_scaled;
use crate::numeric::log_det::{Method, equilibrium};
use crate::numeric::random::{Stream, normals};
use crate::text::significant;
use crate::yaml::defaults::one;

/// Draws the response `y`, and standard normal covariates `x1`, `x2`, ... unless they are given.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Autoregression {
    rho: f64,
    #[serde(default)]
    intercept: f64,
    /// The coefficients of `x1`, `x2`, ...
    #[serde(default)]
    coefficients: Vec<f64>,
    /// The coefficients of W `x1`, W `x2`, ...
    #[serde(default)]
    lagged: Vec<f64>,
    /// The standard deviation of the errors.
    #[serde(default = "one")]
    noise_sd: f64,
    /// A column to use in place of the standard normal errors.
    #[serde(default)]
    noise: Noise,
    /// How the edges' weights become W.
    #[serde(default, alias = "standardize")]
    standardise: Standardise,
    #[serde(skip)]
    last_weights: Memo<Weights>,
}

impl Process for Autoregression {
    fn check(&self) -> Result<()> {
        require_positive("noise_sd", self.noise_sd)?;
        require(
            self.lagged.len() <= self.coefficients.len(),
            "lagged",
            "has more values than `coefficients`",
        )?;

        let is_stable = self.standardise == Standardise::None || self.rho.abs() < 1.0;
        require(is_stable, "rho", "must lie strictly between -1 and 1")
    }

    fn columns(&self) -> ProcessColumns {
        ProcessColumns {
            covariates: numbered("x", self.coefficients.len()),
            noise: self.noise.clone(),
            outcomes: vec!["y".to_owned()],
            periods: None,
        }
    }

    fn simulate(&self, mut data: Dataset, rng: &mut Stream) -> Result<Sample> {
        let weights = Weights::shared(&data, self.standardise, Method::Auto, &self.last_weights)?;
        if self.rho.abs() >= weights.stable_below {
            return Err(unstable(&weights));
        }

        let errors = self.noise.or(&data, normals(rng, data.nodes()))?;
        let columns = correlated_normals(rng, data.nodes(), self.coefficients.len(), 0.0)?;

        let mut shocks: Vec<f64> =
            errors.iter().map(|error| self.intercept + self.noise_sd * error).collect();
        let truth = self.truth(weights.clone());
        for (covariate, drawn) in truth.covariates.iter().zip(columns) {
            let column = given_or(&data, &covariate.name, drawn)?;
            add_scaled(&mut shocks, covariate.coefficient, &column);
            if covariate.lag_coefficient != 0.0 {
                add_scaled(&mut shocks, covariate.lag_coefficient, &weights.matrix().multiply(&column));
            }
            data.table.set(&covariate.name, column);
        }

        let influence = weights.matrix().map(|_, _, weight| self.rho * weight);
        let response = equilibrium(&influence, &shocks).ok_or_else(|| unstable(&weights))?;
        data.table.set("y", response);

        Ok(Sample { data, truth: Box::new(truth) })
    }
}

impl Autoregression {
    fn truth(&self, weights: Arc<Weights>) -> TrueModel {
        let covariate = |(k, &coefficient): (usize, &f64)| TrueCovariate {
            name: format!("x{}", k + 1),
            coefficient,
            lag_coefficient: self.lagged.get(k).copied().unwrap_or(0.0),
        };

        TrueModel {
            rho: self.rho,
            intercept: self.intercept,
            variance: (!self.noise.is_given()).then_some(self.noise_sd * self.noise_sd),
            covariates: self.coefficients.iter().enumerate().map(covariate).collect(),
            weights,
        }
    }
}

fn unstable(weights: &Weights) -> Error {
    let bound = significant(weights.stable_below, 4);
    Error::unfit(format!("`rho` must lie well between -{bound} and {bound} on this network")).about("rho")
}
