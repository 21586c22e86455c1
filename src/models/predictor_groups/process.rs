//! The simulated process: a linear model whose normal predictors fall into groups.

use schemars::JsonSchema;
use serde::Deserialize;

use super::network::{Score, Weight};
use super::truth::Population;
use crate::data::Dataset;
use crate::error::{Error, Result, require};
use crate::models::simulate::Draw;
use crate::models::{Process, Sample};
use crate::numeric::describe::{add_scaled, largest};
use crate::numeric::random::{Stream, normals};
use crate::system::limits::require_memory;

/// Draws `y` and the predictors `x1`, `x2` and so on, without an intercept.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LinearModel {
    /// The number of observations.
    rows: usize,
    /// The leading predictors' coefficients. The others' are zero.
    #[serde(default)]
    coefficients: Vec<f64>,
    /// The number of predictors. By default, one for each coefficient.
    predictors: Option<usize>,
    /// Each coefficient's true group, from 1, or 0 for none. By default equal coefficients other
    /// than zero form a group, the largest first.
    groups: Option<Vec<usize>>,
    /// The correlation between predictors of one group.
    #[serde(default)]
    within: f64,
    /// The correlation between predictors of different groups.
    #[serde(default)]
    between: f64,
    /// The standard deviation of the errors. 1 by default.
    noise_sd: Option<f64>,
    /// The standard deviation of each predictor beyond the coefficients. 1 by default.
    other_sd: Option<Draw>,
    /// The score behind the true metrics. It must be the model's for `bias` and `coverage` to make sense.
    #[serde(default)]
    score: Score,
    /// The weight behind the true metrics, likewise.
    #[serde(default)]
    weight: Weight,
}

impl LinearModel {
    fn predictors(&self) -> usize {
        self.predictors.unwrap_or(self.coefficients.len())
    }

    fn true_groups(&self) -> Vec<usize> {
        self.groups.clone().unwrap_or_else(|| {
            let order = largest(&self.coefficients, self.coefficients.len());
            let mut levels: Vec<f64> =
                order.iter().map(|&j| self.coefficients[j]).filter(|&b| b != 0.0).collect();
            levels.dedup();
            let group = |b: &f64| levels.iter().position(|level| level == b).map_or(0, |rank| rank + 1);
            self.coefficients.iter().map(group).collect()
        })
    }
}

impl Process for LinearModel {
    fn check(&self) -> Result<()> {
        let given = self.coefficients.len();
        require(self.rows >= 1, "rows", "must be at least 1")?;
        require(
            self.predictors() >= given.max(1),
            "predictors",
            "must be at least 1, and cover the coefficients",
        )?;
        if let Some(groups) = &self.groups {
            require(groups.len() == given, "groups", "needs one entry for each coefficient")?;
            require(groups.iter().all(|&group| group <= given), "groups", "has more groups than predictors")?;
        }
        require((0.0..1.0).contains(&self.within), "within", "must be at least 0 and below 1")?;
        require((0.0..=self.within).contains(&self.between), "between", "must lie between 0 and `within`")?;
        require(self.noise_sd.is_none_or(|noise| noise > 0.0), "noise_sd", "must be above 0")?;
        require(
            self.weight.link().is_some(),
            "weight",
            "must be `f1` or `f2`, as these predictors are numeric",
        )?;
        self.other_sd.iter().try_for_each(|draw| draw.check_spread("other_sd"))?;
        // The table, the design matrix and the columns that it is built from.
        require_memory(
            (24.0 * self.rows as f64 + 400.0) * self.predictors() as f64,
            "the simulated predictors",
        )
    }

    fn simulate(&self, base: Dataset, rng: &mut Stream) -> Result<Sample> {
        if base.nodes() > 0 {
            return Err(Error::input("the process `predictor_groups` draws its own rows")
                .hint("remove `network` and `data` from this study"));
        }
        let (groups, noise) = (self.true_groups(), self.noise_sd.unwrap_or(1.0));
        // One factor that all groups share, then one for each.
        let factors = if self.within > 0.0 { 1 + groups.iter().max().unwrap_or(&0) } else { 0 };
        let factors: Vec<Vec<f64>> = (0..factors).map(|_| normals(rng, self.rows)).collect();
        let scaled =
            |rng: &mut Stream, sd: f64| Vec::from_iter(normals(rng, self.rows).into_iter().map(|z| sd * z));
        let (mut data, mut response) = (Dataset::numbered(self.rows), scaled(rng, noise));
        data.table.set("y", vec![0.0; self.rows]);
        for j in 0..self.predictors() {
            let column = match groups.get(j) {
                Some(&group) if group > 0 && self.within > 0.0 => {
                    let mut column = scaled(rng, (1.0 - self.within).sqrt());
                    add_scaled(&mut column, self.between.sqrt(), &factors[0]);
                    add_scaled(&mut column, (self.within - self.between).sqrt(), &factors[group]);
                    column
                }
                Some(_) => normals(rng, self.rows),
                None => {
                    let sd = self.other_sd.as_ref().map_or(1.0, |draw| draw.draw(rng));
                    scaled(rng, sd)
                }
            };
            self.coefficients.get(j).into_iter().for_each(|&b| add_scaled(&mut response, b, &column));
            data.table.set(format!("x{}", j + 1), column);
        }
        data.table.set("y", response);
        let truth = Population {
            coefficients: self.coefficients.clone(),
            groups,
            within: self.within,
            between: self.between,
            noise,
            others_are_standard: self.other_sd.is_none(),
            score: self.score,
            weight: self.weight,
        };
        Ok(Sample { data, truth: Box::new(truth) })
    }
}
