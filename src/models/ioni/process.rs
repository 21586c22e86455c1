//! Drawing from the model, with the designs of section 3.1 and of the supplement.

use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::link::Link;
use super::score::TrueModel;
use crate::data::Dataset;
use crate::error::{Error, Result, require, require_positive};
use crate::formula::INTERCEPT;
use crate::models::simulate::correlated_normals;
use crate::models::{Process, Sample};
use crate::numeric::describe::add_scaled;
use crate::numeric::log_det::equilibrium;
use crate::numeric::random::{Stream, normals};
use crate::yaml::defaults::one;

/// Draws standard normal columns `x1`, ..., `z1`, ... and `v1`, ..., and the response `y`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Influence {
    /// The intercept, then the coefficients of `x1`, `x2`, ...
    eta: Vec<f64>,
    /// The coefficients of `z1`, `z2`, ... in gamma.
    #[serde(default)]
    alpha: Vec<f64>,
    /// The intercept of lambda, then the coefficients of `v1`, `v2`, ...
    beta: Vec<f64>,
    #[serde(default)]
    link: Link,
    #[serde(default)]
    errors: Errors,
    /// The standard deviation of the errors.
    #[serde(default = "one")]
    noise_sd: f64,
    /// Makes `x1`, `z1` and `v1` the same column, and so on.
    #[serde(default)]
    overlap: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Errors {
    #[default]
    Normal,
    /// 0.9 N(0, 5/9) + 0.1 N(0, 5), which has variance 1.
    Mixture,
}

/// One of X eta, Z alpha and V beta.
struct LinearPredictor<'a> {
    /// What the coefficients are called, and the letter that starts each column's name.
    symbol: &'static str,
    letter: char,
    intercept: Option<f64>,
    slopes: &'a [f64],
}

impl Process for Influence {
    fn check(&self) -> Result<()> {
        require(!self.eta.is_empty(), "eta", "needs at least the intercept")?;
        require(!self.beta.is_empty(), "beta", "needs at least the intercept")?;
        require_positive("noise_sd", self.noise_sd)
    }

    fn simulate(&self, mut data: Dataset, rng: &mut Stream) -> Result<Sample> {
        let weights = data.network()?.row_standardised();
        let predictors = self.predictors();
        self.draw_columns(&predictors, &mut data, rng)?;

        let [mean, inward, outward] = &predictors;
        let gamma = self.link.at(inward.values(&data)?).value;
        let lambda = self.link.at(outward.values(&data)?).value;
        let mut shocks = mean.values(&data)?;
        add_scaled(&mut shocks, self.noise_sd, &self.errors.draw(rng, data.nodes()));

        let influence = weights.map(|i, j, weight| gamma[i] * weight * lambda[j]);
        let response = equilibrium(&influence, &shocks).ok_or_else(|| {
            Error::unfit("gamma times lambda is so near 1 that the response has no equilibrium")
        })?;
        data.table.set("y", response);

        let mut terms: Vec<(String, f64)> = predictors.iter().flat_map(LinearPredictor::terms).collect();
        terms.push(("sigma2".to_owned(), self.noise_sd * self.noise_sd));
        Ok(Sample { data, truth: Box::new(TrueModel { terms, gamma, lambda }) })
    }
}

impl Influence {
    fn predictors(&self) -> [LinearPredictor<'_>; 3] {
        [
            LinearPredictor {
                symbol: "eta",
                letter: 'x',
                intercept: Some(self.eta[0]),
                slopes: &self.eta[1..],
            },
            LinearPredictor { symbol: "alpha", letter: 'z', intercept: None, slopes: &self.alpha },
            LinearPredictor {
                symbol: "beta",
                letter: 'v',
                intercept: Some(self.beta[0]),
                slopes: &self.beta[1..],
            },
        ]
    }

    fn draw_columns(
        &self,
        predictors: &[LinearPredictor<'_>],
        data: &mut Dataset,
        rng: &mut Stream,
    ) -> Result<()> {
        let nodes = data.nodes();
        let widest = predictors.iter().map(|predictor| predictor.slopes.len()).max().unwrap_or(0);
        let common = if self.overlap { Some(correlated_normals(rng, nodes, widest, 0.0)?) } else { None };

        for predictor in predictors {
            let columns = match &common {
                Some(common) => common.clone(),
                None => correlated_normals(rng, nodes, predictor.slopes.len(), 0.0)?,
            };
            for (name, column) in predictor.column_names().zip(columns) {
                data.table.set(name, column);
            }
        }
        Ok(())
    }
}

impl LinearPredictor<'_> {
    fn column_names(&self) -> impl Iterator<Item = String> {
        (1..=self.slopes.len()).map(|number| format!("{}{number}", self.letter))
    }

    fn values(&self, data: &Dataset) -> Result<Vec<f64>> {
        let mut values = vec![self.intercept.unwrap_or(0.0); data.nodes()];
        for (name, &slope) in self.column_names().zip(self.slopes) {
            add_scaled(&mut values, slope, data.table.numbers(&name)?);
        }
        Ok(values)
    }

    /// Each coefficient, under the name of its term.
    fn terms(&self) -> Vec<(String, f64)> {
        let intercept = self.intercept.map(|value| (INTERCEPT.to_owned(), value));
        let slopes = self.column_names().zip(self.slopes.iter().copied());
        intercept
            .into_iter()
            .chain(slopes)
            .map(|(name, value)| (format!("{}[{name}]", self.symbol), value))
            .collect()
    }
}

impl Errors {
    fn draw(self, rng: &mut Stream, count: usize) -> Vec<f64> {
        let mut errors = normals(rng, count);
        if self == Self::Mixture {
            let narrow = f64::sqrt(5.0 / 9.0);
            let wide = f64::sqrt(5.0);
            for error in &mut errors {
                *error *= if rng.random_bool(0.1) { wide } else { narrow };
            }
        }
        errors
    }
}
