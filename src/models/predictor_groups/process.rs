//! The simulated process: a linear model whose normal predictors fall into groups.

use schemars::JsonSchema;
use serde::Deserialize;

use super::network::{Score, Weight};
use super::score::Population;
use crate::data::Dataset;
use crate::error::{Error, Result, require};
use crate::models::given::{Noise, ProcessColumns, given_or, numbered};
use crate::models::simulate::Draw;
use crate::models::{Process, Sample};
use crate::numeric::describe::{add_scaled, largest};
use crate::numeric::random::{Stream, normals};
use crate::system::limits::require_memory;
use crate::text::count;

/// Draws `y` and the predictors `x1`, `x2` and so on, without an intercept.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LinearModel {
    /// The number of observations. By default, that of the study's nodes.
    rows: Option<usize>,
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
    #[serde(default)]
    noise: Noise,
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

    fn rows_on(&self, base: &Dataset) -> Result<usize> {
        match (self.rows, base.nodes()) {
            (None, 0) => Err(Error::setting("rows", "must be given, since the study has no data or nodes")),
            (Some(rows), 0) | (None, rows) => Ok(rows),
            (Some(rows), given) if rows == given => Ok(rows),
            (Some(rows), given) => {
                Err(Error::setting("rows", format!("is {rows}, but the data have {}", count(given, "row")))
                    .hint("leave `rows` out"))
            }
        }
    }

    /// For the table, the design matrix and the columns that it is built from.
    fn require_memory(&self, rows: usize) -> Result<()> {
        let bytes_per_predictor = 24.0 * rows as f64 + 400.0;
        require_memory(bytes_per_predictor * self.predictors() as f64, "the simulated predictors")
    }

    fn true_groups(&self) -> Vec<usize> {
        if let Some(groups) = &self.groups {
            return groups.clone();
        }

        let order = largest(&self.coefficients, self.coefficients.len());
        let mut levels: Vec<f64> = order.iter().map(|&j| self.coefficients[j]).collect();
        levels.retain(|&level| level != 0.0);
        levels.dedup();

        let rank = |coefficient: &f64| levels.iter().position(|level| level == coefficient);
        self.coefficients.iter().map(|coefficient| rank(coefficient).map_or(0, |rank| rank + 1)).collect()
    }

    /// What makes predictors correlated: one factor that all groups share, then one for each.
    fn draw_factors(&self, groups: &[usize], rows: usize, rng: &mut Stream) -> Vec<Vec<f64>> {
        if self.within == 0.0 {
            return Vec::new();
        }
        let last_group = groups.iter().copied().max().unwrap_or(0);
        (0..=last_group).map(|_| normals(rng, rows)).collect()
    }

    /// `group` is `None` for a predictor beyond the coefficients.
    fn draw_predictor(
        &self,
        group: Option<usize>,
        factors: &[Vec<f64>],
        rows: usize,
        rng: &mut Stream,
    ) -> Vec<f64> {
        match group {
            Some(group) if group > 0 && self.within > 0.0 => {
                let mut column = scaled_normals(rng, rows, (1.0 - self.within).sqrt());
                add_scaled(&mut column, self.between.sqrt(), &factors[0]);
                add_scaled(&mut column, (self.within - self.between).sqrt(), &factors[group]);
                column
            }
            Some(_) => normals(rng, rows),
            None => {
                let sd = self.other_sd.as_ref().map_or(1.0, |draw| draw.draw(rng));
                scaled_normals(rng, rows, sd)
            }
        }
    }
}

fn scaled_normals(rng: &mut Stream, rows: usize, sd: f64) -> Vec<f64> {
    normals(rng, rows).into_iter().map(|z| sd * z).collect()
}

impl Process for LinearModel {
    fn check(&self) -> Result<()> {
        let given = self.coefficients.len();
        require(self.rows != Some(0), "rows", "must be at least 1")?;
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
        if let Some(other_sd) = &self.other_sd {
            other_sd.check_spread("other_sd")?;
        }
        self.require_memory(self.rows.unwrap_or(0))
    }

    fn columns(&self) -> ProcessColumns {
        ProcessColumns {
            covariates: numbered("x", self.predictors()),
            noise: self.noise.clone(),
            outcomes: vec!["y".to_owned()],
            periods: None,
        }
    }

    fn simulate(&self, base: Dataset, rng: &mut Stream) -> Result<Sample> {
        let rows = self.rows_on(&base)?;
        self.require_memory(rows)?;
        let mut data = if base.nodes() == 0 { Dataset::numbered(rows) } else { base };

        let groups = self.true_groups();
        let noise_sd = self.noise_sd.unwrap_or(1.0);

        let factors = self.draw_factors(&groups, rows, rng);
        let errors = self.noise.or(&data, normals(rng, rows))?;
        let mut response: Vec<f64> = errors.into_iter().map(|error| noise_sd * error).collect();

        // The response comes before the drawn predictors, so it takes its place before it is known.
        data.table.set("y", vec![0.0; rows]);
        let mut has_given_predictors = false;
        for (j, name) in numbered("x", self.predictors()).into_iter().enumerate() {
            let drawn = self.draw_predictor(groups.get(j).copied(), &factors, rows, rng);
            has_given_predictors |= data.table.get(&name).is_some();

            let column = given_or(&data, &name, drawn)?;
            if let Some(&coefficient) = self.coefficients.get(j) {
                add_scaled(&mut response, coefficient, &column);
            }
            data.table.set(name, column);
        }
        data.table.set("y", response);

        // Otherwise `y ~ .` would take the errors for a predictor, and fit exactly.
        if let Some(name) = self.noise.name() {
            data.table.hide(name);
        }

        let truth = Population {
            coefficients: self.coefficients.clone(),
            groups,
            within: self.within,
            between: self.between,
            noise_sd,
            others_are_standard: self.other_sd.is_none(),
            has_given_predictors,
            has_given_noise: self.noise.is_given(),
            score: self.score,
            weight: self.weight,
        };
        Ok(Sample { data, truth: Box::new(truth) })
    }
}
