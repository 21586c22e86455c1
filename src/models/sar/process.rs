//! Drawing from the model.

use schemars::JsonSchema;
use serde::Deserialize;

use super::estimate::Uniform;
use super::impacts::Multipliers;
use super::weights::{Standardise, Weights};
use crate::data::Dataset;
use crate::error::{Error, Result, require, require_positive};
use crate::formula::INTERCEPT;
use crate::models::simulate::correlated_normals;
use crate::models::{Fit, Process, Sample, Truth};
use crate::numeric::describe::add_scaled;
use crate::numeric::log_det::{Method, equilibrium};
use crate::numeric::random::{Stream, normals};
use crate::text::significant;
use crate::yaml::defaults::one;

/// Draws standard normal covariates `x1`, `x2`, ... and the response `y`.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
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
    /// How the edges' weights become W.
    #[serde(default, alias = "standardize")]
    standardise: Standardise,
}

impl Process for Autoregression {
    fn check(&self) -> Result<()> {
        require_positive("noise_sd", self.noise_sd)?;
        require(
            self.lagged.len() <= self.coefficients.len(),
            "lagged",
            "has more values than `coefficients`",
        )?;
        let stable = self.standardise == Standardise::None || self.rho.abs() < 1.0;
        require(stable, "rho", "must lie strictly between -1 and 1")
    }

    fn simulate(&self, mut data: Dataset, rng: &mut Stream) -> Result<Sample> {
        let weights = Weights::shared(&data, self.standardise, Method::Auto)?;
        let (matrix, n) = (weights.engine.weights(), data.nodes());
        let unstable = || {
            let bound = significant(weights.stable_below, 4);
            Error::unfit(format!("`rho` must lie well between -{bound} and {bound} on this network"))
                .about("rho")
        };
        if self.rho.abs() >= weights.stable_below {
            return Err(unstable());
        }
        let mut shocks: Vec<f64> =
            normals(rng, n).iter().map(|e| self.intercept + self.noise_sd * e).collect();
        for (k, x) in correlated_normals(rng, n, self.coefficients.len(), 0.0)?.into_iter().enumerate() {
            add_scaled(&mut shocks, self.coefficients[k], &x);
            if let Some(&lagged) = self.lagged.get(k) {
                add_scaled(&mut shocks, lagged, &matrix.multiply(&x));
            }
            data.table.set(format!("x{}", k + 1), x);
        }
        let y = equilibrium(&matrix.map(|_, _, weight| self.rho * weight), &shocks).ok_or_else(unstable)?;
        data.table.set("y", y);
        Ok(Sample { data, truth: Box::new(self.clone()) })
    }
}

impl Autoregression {
    fn multipliers(&self, data: &Dataset) -> Option<std::sync::Arc<Multipliers>> {
        let compute = || {
            let engine = Weights::shared(data, self.standardise, Method::Auto)?.engine.unbiased();
            let rho = Uniform::new(self.rho, data.nodes());
            let multipliers =
                engine.evaluate(rho.scales()).and_then(|at| Multipliers::new(&engine, &rho, &at, 0.0));
            multipliers.ok_or_else(|| Error::unfit("the true impacts are out of reach"))
        };
        data.shared.get("truth", compute).ok()
    }
}

impl Truth for Autoregression {
    fn score(&self, data: &Dataset, fit: &mut Fit) {
        let mut truths = vec![
            ("rho".to_owned(), self.rho),
            (INTERCEPT.to_owned(), self.intercept),
            ("sigma2".to_owned(), self.noise_sd * self.noise_sd),
        ];
        let has_impacts = fit.terms.iter().any(|term| term.name.ends_with(']'));
        let multipliers = has_impacts.then(|| self.multipliers(data)).flatten();
        for (k, &own) in self.coefficients.iter().enumerate() {
            let (name, lag) = (format!("x{}", k + 1), self.lagged.get(k).copied().unwrap_or(0.0));
            let impacts = multipliers.iter().flat_map(|multipliers| multipliers.impacts(own, lag));
            truths.extend(impacts.map(|impact| (format!("{}[{name}]", impact.name), impact.value)));
            truths.extend([(format!("lag[{name}]"), lag), (name, own)]);
        }
        fit.set_truths(&truths);
    }
}
