//! What every estimator starts from.

use std::sync::Arc;

use super::moments::Moments;
use crate::data::Dataset;
use crate::error::{Error, Result, require};
use crate::formula::Design;
use crate::models::grouped_nar::series::Series;
use crate::models::grouped_nar::settings::GroupedNar;
use crate::text::count;

pub struct Problem<'a> {
    pub settings: &'a GroupedNar,
    pub data: &'a Dataset,
    pub series: Series<'a>,
    /// How many of the series' periods are fitted. The rest are held out.
    pub fitted: usize,
    /// The fitted periods that have values, as have all their lags.
    pub explained: Vec<usize>,
    /// Over the fitted periods.
    pub moments: Arc<Moments>,
    /// The nodes' covariates. It has no columns with node effects.
    pub design: Design,
}

impl<'a> Problem<'a> {
    pub fn new(settings: &'a GroupedNar, data: &'a Dataset) -> Result<Self> {
        let series = Series::new(data, &settings.formula, &settings.periods, settings.lags())?;
        let fitted = series.periods().saturating_sub(settings.holdout);
        let order = series.lags.order();
        if fitted <= order {
            let message =
                format!("{} to fit cannot support {}", count(fitted, "period"), count(order, "lag"));
            return Err(Error::unfit(message).hint("use more periods, fewer lags or a shorter `holdout`"));
        }

        let moments = Moments::shared(data, &series, fitted)?;
        if moments.transitions() == 0.0 {
            return Err(Error::unfit("every transition has a gap in the node's own values or a followee's"));
        }

        let mut design = settings.formula.design(data)?;
        if settings.node_effects {
            design = design.without_intercept();
            require(
                design.names.is_empty(),
                "formula",
                "must end in `~ 1` with `node_effects`, since a node's level absorbs its covariates",
            )?;
        }

        let is_explained = |&period: &usize| !(period - order..=period).any(|at| series.is_blank(at));
        let explained = (order..fitted).filter(is_explained).collect();
        Ok(Self { settings, data, series, fitted, explained, moments, design })
    }

    /// What a node has under a group's coefficients beside its lags: the effect of the intercept and its
    /// covariates, or the level of its own that leaves its residuals a mean of zero.
    pub fn baseline(&self, node: usize, coefficients: &[f64]) -> f64 {
        if self.settings.node_effects {
            return self.moments.intercept(node, coefficients);
        }

        let mut baseline = 0.0;
        for (coefficient, x) in coefficients.iter().zip(self.design.matrix.row(node).iter()) {
            baseline += coefficient * x;
        }
        baseline
    }

    pub fn held_out(&self) -> usize {
        self.series.periods() - self.fitted
    }

    /// How many of the fitted periods have no values.
    pub fn blank_periods(&self) -> usize {
        (0..self.fitted).filter(|&period| self.series.is_blank(period)).count()
    }

    /// How many transitions into the explained periods a gap leaves out.
    pub fn lost_transitions(&self) -> usize {
        (self.series.nodes * self.explained.len()).saturating_sub(self.moments.transitions() as usize)
    }

    /// The nodes to which gaps leave no transition.
    pub fn unobserved_nodes(&self) -> Vec<usize> {
        (0..self.series.nodes).filter(|&node| self.moments.counts[node] == 0.0).collect()
    }
}
