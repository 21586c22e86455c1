//! Drawing from the model, with the designs of section 3.1 and of the supplement.

use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::link::Link;
use super::score::TrueModel;
use crate::data::Dataset;
use crate::error::{Error, Result, require, require_positive};
use crate::formula::INTERCEPT;
use crate::models::given::{Noise, ProcessColumns, given_or};
use crate::models::simulate::correlated_normals;
use crate::models::{Process, Sample};
use crate::numeric::describe::add_scaled;
use crate::numeric::log_det::equilibrium;
use crate::numeric::random::{Stream, normals};
use crate::yaml::defaults::one;

/// Draws the response `y`, and standard normal columns `x1`, ..., `z1`, ... and `v1`, ... unless they are given.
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
    /// A column to use in place of the errors of variance 1.
    #[serde(default)]
    noise: Noise,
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
        require(self.errors == Errors::Normal || !self.noise.is_given(), "errors", "cannot go with `noise`")?;
        require_positive("noise_sd", self.noise_sd)
    }

    fn columns(&self) -> ProcessColumns {
        ProcessColumns {
            covariates: self.predictors().iter().flat_map(LinearPredictor::column_names).collect(),
            noise: self.noise.clone(),
            outcomes: vec!["y".to_owned()],
            periods: None,
        }
    }

    fn simulate(&self, mut data: Dataset, rng: &mut Stream) -> Result<Sample> {
        let weights = data.network()?.row_standardised();
        let predictors = self.predictors();
        self.draw_columns(&predictors, &mut data, rng)?;

        let [mean, inward, outward] = &predictors;
        let gamma = self.link.at(inward.values(&data)?).value;
        let lambda = self.link.at(outward.values(&data)?).value;
        let mut shocks = mean.values(&data)?;
        let errors = self.noise.or(&data, self.errors.draw(rng, data.nodes()))?;
        add_scaled(&mut shocks, self.noise_sd, &errors);

        let influence = weights.map(|i, j, weight| gamma[i] * weight * lambda[j]);
        let response = equilibrium(&influence, &shocks).ok_or_else(|| {
            Error::unfit("gamma times lambda is so near 1 that the response has no equilibrium")
        })?;
        data.table.set("y", response);

        let mut terms: Vec<(String, f64)> = predictors.iter().flat_map(LinearPredictor::terms).collect();
        if !self.noise.is_given() {
            terms.push(("sigma2".to_owned(), self.noise_sd * self.noise_sd));
        }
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
        let common = if self.overlap { Some(common_columns(predictors, data, rng)?) } else { None };

        for predictor in predictors {
            let columns = match &common {
                Some(common) => common.clone(),
                None => correlated_normals(rng, nodes, predictor.slopes.len(), 0.0)?,
            };
            for (name, drawn) in predictor.column_names().zip(columns) {
                let column = given_or(data, &name, drawn)?;
                data.table.set(name, column);
            }
        }
        Ok(())
    }
}

/// The columns that all three predictors share. Where one of them is given a column, the others take it too.
fn common_columns(
    predictors: &[LinearPredictor<'_>],
    data: &Dataset,
    rng: &mut Stream,
) -> Result<Vec<Vec<f64>>> {
    let widest = predictors.iter().map(|predictor| predictor.slopes.len()).max().unwrap_or(0);
    let mut columns = correlated_normals(rng, data.nodes(), widest, 0.0)?;

    for predictor in predictors.iter().rev() {
        for (name, column) in predictor.column_names().zip(&mut columns) {
            *column = given_or(data, &name, std::mem::take(column))?;
        }
    }
    Ok(columns)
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
