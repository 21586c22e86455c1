//! The settings of `predictor_groups`.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::error::{Result, require, require_between, require_fraction};
use crate::formula::Formula;
use crate::models::predictor_groups::network::{Metric, Score, Weight};
use crate::yaml::NumberOr;
use crate::yaml::defaults::{percent, whole, yes};

/// Groups the predictors that have a like association with the response.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    /// The response and the candidate predictors.
    pub formula: Formula,
    /// The most groups to form, or `auto` to choose by the intraclass correlation.
    #[serde(default = "auto")]
    pub groups: NumberOr<Auto, usize>,
    /// How predictors are chosen on the first half of the rows.
    #[serde(default)]
    pub selection: Selection,
    /// Cheap filters that come before selection.
    #[serde(default)]
    pub screen: Screen,
    /// Folds of the cross-validation that chooses the penalty.
    #[serde(default = "whole::<10>")]
    pub folds: usize,
    /// The least-squares tests that follow the penalised fit.
    #[serde(default)]
    pub t_tests: TTests,
    /// Random halvings of the rows. 20 by default.
    splits: Option<usize>,
    /// A predictor needs more than this share of the splits to be selected, or to join a group.
    #[serde(default = "percent::<50>")]
    pub threshold: f64,
    /// Leaves predictors that lose the vote on selection out of every split's network. The paper does not.
    #[serde(default = "yes")]
    pub prune: bool,
    /// What a predictor brings to the weights of its edges.
    #[serde(default)]
    pub score: Score,
    /// The weight of an edge. By default `interaction` if every term is a factor, and `f2` if not.
    pub weight: Option<Weight>,
    /// The metric by which predictors are compared.
    #[serde(default)]
    pub metric: Metric,
    /// How the metrics' covariance is estimated.
    #[serde(default)]
    pub covariance: Covariance,
    /// Bootstrap resamples.
    #[serde(default = "whole::<500>")]
    pub resamples: usize,
    /// Widens the metrics' standard errors by the root of n / (n - q - 1), for q predictors on n rows.
    #[serde(default)]
    pub small_sample: bool,
    /// The end of the metrics from which groups are found.
    #[serde(default)]
    pub start_from: StartFrom,
    /// Metrics this close count as equal.
    #[serde(default)]
    pub tau: f64,
    /// The level of the t-tests and of the sequential tests.
    #[serde(default = "percent::<5>")]
    pub alpha: f64,
    /// How `alpha` is shared among the sequential tests.
    #[serde(default)]
    pub correction: Correction,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Auto {
    Auto,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Selection {
    #[default]
    Scad,
    Mcp,
    Lasso,
    /// Keeps every predictor and still groups on half of the rows, as an oracle would.
    Given,
    /// Keeps every predictor and groups on all the rows.
    None,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Screen {
    /// Keeps this many predictors of largest variance.
    pub variance: Option<usize>,
    /// Then keeps this many of largest absolute correlation with the response.
    pub correlation: Option<usize>,
    /// Takes the correlations from all rows, as the paper does, and not from the selecting half.
    pub all_rows: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum TTests {
    /// At `alpha` divided by the number of predictors tested.
    #[default]
    Bonferroni,
    /// At `alpha`.
    Plain,
    None,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Covariance {
    /// From resampled rows.
    #[default]
    Bootstrap,
    /// The delta method, from each row's influence.
    Plugin,
    /// The delta method on the classical covariance of coefficients.
    Homoscedastic,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Correction {
    /// Divides by one less than the number of predictors in the network.
    #[default]
    Bonferroni,
    /// Divides by the number of tests at that step.
    PerStep,
    None,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum StartFrom {
    /// Group 1 has the largest metrics.
    #[default]
    Largest,
    /// Group 1 has the smallest metrics.
    Smallest,
}

fn auto() -> NumberOr<Auto, usize> {
    NumberOr::Other(Auto::Auto)
}

pub fn check_resamples(resamples: usize) -> Result<()> {
    require_between("resamples", resamples, 20, 100_000)
}

impl Settings {
    pub fn splits(&self) -> usize {
        self.splits.unwrap_or(if self.selection == Selection::None { 1 } else { 20 })
    }

    /// Whether this many splits carry a vote.
    pub fn wins(&self, votes: usize) -> bool {
        votes as f64 / self.splits() as f64 > self.threshold
    }

    pub fn selects(&self) -> bool {
        !matches!(self.selection, Selection::Given | Selection::None)
    }

    pub fn check_keys(&self) -> Result<()> {
        require(self.groups != NumberOr::Number(0), "groups", "must be at least 1")?;
        self.check_selection()?;

        require((0.0..1.0).contains(&self.threshold), "threshold", "must be at least 0 and below 1")?;
        require(self.tau >= 0.0, "tau", "must not be negative")?;
        require_fraction("alpha", self.alpha)?;

        if self.covariance == Covariance::Homoscedastic {
            let problem = "can be `homoscedastic` only with `score: coefficient`";
            require(self.score == Score::Coefficient, "covariance", problem)?;
        }
        check_resamples(self.resamples)
    }

    fn check_selection(&self) -> Result<()> {
        require(self.folds >= 2, "folds", "must be at least 2")?;
        require_between("splits", self.splits(), 1, 10_000)?;
        if self.selection == Selection::None {
            let problem = "has no effect with `selection: none`, which uses all the rows once";
            require(self.splits() == 1, "splits", problem)?;
        }

        if self.screen != Screen::default() {
            require(self.selects(), "screen", "needs a penalised `selection`")?;
        }
        for (key, kept) in [("variance", self.screen.variance), ("correlation", self.screen.correlation)] {
            require(kept.is_none_or(|kept| kept >= 3), key, "must keep at least 3 predictors")?;
        }
        Ok(())
    }
}
