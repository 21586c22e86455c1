//! The model's keys and their checks.

use schemars::JsonSchema;
use serde::Deserialize;

use super::lags::Lags;
use crate::data::{Needs, Periods};
use crate::error::{Result, require, require_between};
use crate::formula::Formula;
use crate::yaml::NumberOr;

pub const MOST_GROUPS: usize = 100;
pub const MOST_LAGS: usize = 400;

/// A network autoregression whose coefficients differ between groups of nodes.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct GroupedNar {
    /// A column of the panel, on covariates from the node table. The lags are implied.
    pub formula: Formula,
    /// A number, `auto` (the default) or `per_node`.
    pub groups: Option<NumberOr<GroupRule, usize>>,
    /// The most groups that `auto` tries.
    pub max_groups: usize,
    /// The column of the node table that holds each node's group, if the groups are known.
    pub labels: Option<String>,
    /// How unknown groups are found.
    pub method: Method,
    /// How many times EM or k-means starts afresh. The best result is kept.
    pub starts: usize,
    /// Where EM starts.
    pub start_from: Start,
    /// As in Zhu and Pan's code, EM puts a node wholly in its best group once that is far ahead of the
    /// groups' average, even if a second group is close.
    pub harden: bool,
    /// How `two_step` clusters the nodes' own coefficients.
    pub clustering: Clustering,
    /// How many past periods of its followees' mean a node responds to.
    pub network_lags: usize,
    /// How many of its own past periods a node responds to.
    pub momentum_lags: usize,
    /// Gives each node a level of its own, in place of the intercept and any covariates.
    pub node_effects: bool,
    /// Whether the first period's values are evidence of the groups, which helps short panels.
    pub first_period: FirstPeriodRole,
    /// What the standard errors assume of the noise.
    pub std_errors: StdErrors,
    /// The periods to use: a range with both ends included, or a list of ranges.
    pub periods: Periods,
    /// How many of the last periods are kept out of the fit and predicted one step ahead.
    pub holdout: usize,
    /// A column of the panel that is not zero where a value was filled in. Predictions of such a
    /// value, or from one of the node's own, are not scored.
    pub imputed: Option<String>,
    /// How many periods past the last to forecast, with 95% intervals.
    pub forecast: usize,
    /// The longest lag at which to give the fitted process's autocovariances.
    pub autocovariances: Option<usize>,
    /// Adds figures of the panel itself: its values, and their means by period, by node and by group.
    pub describe: bool,
    /// Two columns of the node table, at which to draw the nodes coloured by group.
    pub map: Option<[String; 2]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum GroupRule {
    /// The number of groups with the lowest BIC.
    Auto,
    /// No groups: a separate regression for each node.
    PerNode,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// Maximum likelihood for the mixture.
    Em,
    /// A regression per node, clustering of their slopes, then a regression per cluster.
    TwoStep,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Start {
    /// One partition by k-means, then random ones.
    Partitions,
    /// The one-group fit with each coefficient moved by up to 0.05, as in Zhu and Pan's code.
    Pooled,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Clustering {
    KMeans,
    /// Complete linkage, each slope divided by its largest size.
    Complete,
    /// Average linkage, each slope divided by its largest size.
    Average,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum StdErrors {
    /// The noise is independent between nodes, as the model says.
    Independent,
    /// The noise of one period may be correlated between nodes in any way. Needs many periods.
    ByPeriod,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum FirstPeriodRole {
    /// It serves only as a lag, as in Zhu and Pan.
    Given,
    /// Each group also has a regression for it.
    Modelled,
}

impl Default for GroupedNar {
    fn default() -> Self {
        Self {
            formula: Formula::built_in("value ~ 1"),
            groups: None,
            max_groups: 10,
            labels: None,
            method: Method::Em,
            starts: 10,
            start_from: Start::Partitions,
            harden: false,
            clustering: Clustering::KMeans,
            network_lags: 1,
            momentum_lags: 1,
            node_effects: false,
            first_period: FirstPeriodRole::Given,
            std_errors: StdErrors::Independent,
            periods: Periods::default(),
            holdout: 0,
            imputed: None,
            forecast: 0,
            autocovariances: None,
            describe: false,
            map: None,
        }
    }
}

impl GroupedNar {
    pub fn lags(&self) -> Lags {
        Lags { network: self.network_lags, momentum: self.momentum_lags }
    }

    pub fn is_per_node(&self) -> bool {
        self.groups == Some(NumberOr::Other(GroupRule::PerNode))
    }

    pub fn models_first_period(&self) -> bool {
        self.first_period == FirstPeriodRole::Modelled
    }

    pub fn check_keys(&self) -> Result<()> {
        require(self.labels.is_none() || self.groups.is_none(), "labels", "cannot be given with `groups`")?;
        self.check_ranges()?;
        self.check_method()?;
        if self.is_per_node() {
            self.check_per_node()?;
        }
        if self.models_first_period() {
            let uses_em = self.method == Method::Em && self.labels.is_none() && !self.is_per_node();
            require(uses_em, "first_period", "helps only EM to find unknown groups")?;
            require(!self.node_effects, "first_period", "cannot be modelled with `node_effects`")?;
        }
        require(self.imputed.is_none() || self.holdout > 0, "imputed", "needs `holdout`")
    }

    fn check_ranges(&self) -> Result<()> {
        if let Some(NumberOr::Number(groups)) = self.groups {
            require_between("groups", groups, 1, MOST_GROUPS)?;
        }
        require_between("max_groups", self.max_groups, 1, MOST_GROUPS)?;
        require_between("starts", self.starts, 1, 10_000)?;
        require_between("network_lags", self.network_lags, 0, MOST_LAGS)?;
        require_between("momentum_lags", self.momentum_lags, 0, MOST_LAGS)?;
        require_between("forecast", self.forecast, 0, 10_000)?;
        require_between("autocovariances", self.autocovariances.unwrap_or(0), 0, MOST_LAGS)?;
        require(self.lags().count() > 0, "momentum_lags", "and `network_lags` cannot both be 0")
    }

    fn check_method(&self) -> Result<()> {
        match self.method {
            Method::Em => {
                require(self.clustering == Clustering::KMeans, "clustering", "needs `method: two_step`")
            }
            Method::TwoStep => {
                require(self.start_from == Start::Partitions, "start_from", "needs `method: em`")?;
                require(!self.harden, "harden", "needs `method: em`")?;
                let finds_groups = self.labels.is_none() && !self.is_per_node();
                require(finds_groups, "method", "has no use with `labels` or `groups: per_node`")
            }
        }
    }

    fn check_per_node(&self) -> Result<()> {
        let steers_em = self.harden || self.start_from != Start::Partitions;
        require(!steers_em, "groups", "cannot be `per_node` with settings for EM")?;

        let has_plain_errors = self.std_errors == StdErrors::Independent;
        require(has_plain_errors, "std_errors", "has no use with `groups: per_node`")?;
        require(!self.node_effects, "node_effects", "has no use with `groups: per_node`")?;
        require(self.map.is_none(), "map", "has no groups to show with `per_node`")
    }

    pub fn columns_needed(&self) -> Needs {
        let named = self.labels.iter().chain(&self.imputed).chain(self.map.iter().flatten());
        self.formula.needs().with_columns(named)
    }
}
