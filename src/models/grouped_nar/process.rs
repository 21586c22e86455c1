//! Simulating the model, as in section 4.1.

use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::dynamics::Dynamics;
use super::score::GroupedTruth;
use super::series::{Lags, weights};
use super::settings::{MOST_GROUPS, MOST_LAGS};
use crate::data::{Dataset, Panel};
use crate::error::{Error, Result, require};
use crate::models::simulate::correlated_normals;
use crate::models::{Process, Sample};
use crate::numeric::normal::fill_normal;
use crate::numeric::random::Stream;
use crate::numeric::simd::vectorised;
use crate::system::limits::require_memory;
use crate::yaml::defaults::{one, whole};

pub const RESPONSE: &str = "value";

/// A panel `value` on the network, with covariates `x1`, `x2`, ... and each node's true `group`.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GroupedProcess {
    /// How many periods are kept.
    periods: usize,
    /// How many periods are simulated from zero, and dropped, before those.
    #[serde(default = "whole::<50>")]
    burn_in: usize,
    pub groups: Vec<TrueGroup>,
    /// How nodes are put into groups.
    #[serde(default)]
    sizes: Sizes,
    /// Covariates j and k have this correlation to the power |j - k|.
    #[serde(default)]
    correlation: f64,
    /// The correlation between any two nodes' noise in one period.
    #[serde(default)]
    noise_correlation: f64,
    /// How estimated groups are paired with the true ones for scoring.
    #[serde(default)]
    pub matching: Matching,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TrueGroup {
    /// Of the nodes. The shares must add up to 1.
    pub share: f64,
    #[serde(default)]
    pub intercept: f64,
    /// The effect of the followees' mean, at each lag.
    #[serde(default)]
    pub network: Vec<f64>,
    /// The effect of the node's own past, at each lag.
    #[serde(default)]
    pub momentum: Vec<f64>,
    /// The effects of `x1`, `x2` and so on.
    #[serde(default)]
    pub covariates: Vec<f64>,
    /// The standard deviation of the noise.
    #[serde(default = "one")]
    pub noise_sd: f64,
}

#[derive(Debug, Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
enum Sizes {
    /// Each node draws its group, with the shares as probabilities.
    #[default]
    Random,
    /// Consecutive runs of nodes, in exactly these shares.
    Exact,
}

#[derive(Debug, Clone, Copy, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Matching {
    /// So that the fewest nodes are misplaced.
    #[default]
    Overlap,
    /// In order of their shares, as in Zhu and Pan's code.
    Share,
}

/// Effects that a group does not list are zero.
pub fn effect(effects: &[f64], at: usize) -> f64 {
    effects.get(at).copied().unwrap_or(0.0)
}

impl Process for GroupedProcess {
    fn check(&self) -> Result<()> {
        require(self.periods >= 2, "periods", "must be at least 2")?;
        require(self.burn_in <= 1_000_000, "burn_in", "must be at most a million")?;
        require(
            self.groups.len() <= MOST_GROUPS,
            "groups",
            format_args!("may number at most {MOST_GROUPS}"),
        )?;
        let total: f64 = self.groups.iter().map(|group| group.share).sum();
        require(
            (total - 1.0).abs() < 1e-6,
            "groups",
            format_args!("have shares that add up to {total}, not 1"),
        )?;
        require(
            self.groups.iter().all(|group| group.share > 0.0),
            "groups",
            "must each have a `share` above 0",
        )?;
        require(
            self.groups.iter().all(|group| group.noise_sd > 0.0),
            "groups",
            "must each have a `noise_sd` above 0",
        )?;
        require(
            self.lags().order() <= MOST_LAGS,
            "groups",
            format_args!("may have at most {MOST_LAGS} lags"),
        )?;
        require(self.correlation.abs() < 1.0, "correlation", "must lie strictly between -1 and 1")?;
        require(
            (0.0..1.0).contains(&self.noise_correlation),
            "noise_correlation",
            "must be at least 0 and below 1",
        )
    }

    fn simulate(&self, mut data: Dataset, rng: &mut Stream) -> Result<Sample> {
        let nodes = data.network()?.nodes();
        let labels = self.labels(nodes, rng);
        let covariates = correlated_normals(rng, nodes, self.covariates(), self.correlation)?;
        let dynamics = self.dynamics(&labels, &covariates);
        let values = self.run(&data, &dynamics, &labels, rng)?;
        for (at, covariate) in covariates.into_iter().enumerate() {
            data.table.set(format!("x{}", at + 1), covariate);
        }
        data.table.set("group", labels.iter().map(|&label| label as f64 + 1.0).collect::<Vec<_>>());
        data.table.hide("group");
        let periods = (1..=self.periods).map(|period| period.to_string()).collect();
        data.panel = Some(Panel { periods, values: [(RESPONSE.to_owned(), values)].into() });
        Ok(Sample { data, truth: Box::new(GroupedTruth { process: self.clone(), labels, dynamics }) })
    }
}

impl GroupedProcess {
    fn longest(&self, effects: impl Fn(&TrueGroup) -> &Vec<f64>) -> usize {
        self.groups.iter().map(|group| effects(group).len()).max().unwrap_or(0)
    }

    pub fn lags(&self) -> Lags {
        Lags {
            network: self.longest(|group| &group.network),
            momentum: self.longest(|group| &group.momentum),
        }
    }

    pub fn covariates(&self) -> usize {
        self.longest(|group| &group.covariates)
    }

    fn labels(&self, nodes: usize, rng: &mut Stream) -> Vec<usize> {
        let label = |node: usize| {
            let mut left = match self.sizes {
                Sizes::Random => rng.random::<f64>(),
                Sizes::Exact => (node as f64 + 0.5) / nodes as f64,
            };
            let reached = self.groups.iter().position(|group| {
                left -= group.share;
                left < 0.0
            });
            reached.unwrap_or(self.groups.len() - 1)
        };
        (0..nodes).map(label).collect()
    }

    fn dynamics(&self, labels: &[usize], covariates: &[Vec<f64>]) -> Dynamics {
        let (lags, groups) = (self.lags(), labels.iter().map(|&label| &self.groups[label]));
        let baseline = |(node, group): (usize, &TrueGroup)| {
            group.intercept
                + group.covariates.iter().zip(covariates).map(|(effect, x)| effect * x[node]).sum::<f64>()
        };
        let network =
            (0..lags.network).map(|at| groups.clone().map(|group| effect(&group.network, at)).collect());
        let momentum =
            (0..lags.momentum).map(|at| groups.clone().map(|group| effect(&group.momentum, at)).collect());
        let slopes = network.chain(momentum).collect();
        Dynamics { lags, baseline: groups.enumerate().map(baseline).collect(), slopes }
    }

    /// The kept periods, one after another.
    fn run(
        &self,
        data: &Dataset,
        dynamics: &Dynamics,
        labels: &[usize],
        rng: &mut Stream,
    ) -> Result<Vec<f64>> {
        let (nodes, order) = (labels.len(), dynamics.lags.order());
        require_memory(8.0 * (nodes as f64 + 4.0) * (self.periods as f64 + order as f64), "this panel")?;
        let recursion = dynamics.recursion(&*weights(data, dynamics.lags)?)?;
        let sds: Vec<f64> = labels.iter().map(|&label| self.groups[label].noise_sd).collect();
        let (own, common) = ((1.0 - self.noise_correlation).sqrt(), self.noise_correlation.sqrt());
        let mut values = Vec::with_capacity(nodes * self.periods.max(order + 1));
        values.resize(nodes * order, 0.0);
        // One draw for each node, and a last that they all share.
        let mut noise = vec![0.0; nodes + 1];
        for period in 1..=self.burn_in + self.periods {
            fill_normal(rng, &mut noise);
            let (shared, next) = (common * noise[nodes], &mut noise[..nodes]);
            vectorised(
                #[inline(always)]
                || {
                    for ((value, baseline), sd) in next.iter_mut().zip(&dynamics.baseline).zip(&sds) {
                        *value = baseline + sd * (own * *value + shared);
                    }
                    recursion.add_lags(&values, next);
                },
            );
            values.extend_from_slice(next);
            if period <= self.burn_in + order {
                values.drain(..nodes);
            }
        }
        values.drain(..values.len() - nodes * self.periods);
        if values[values.len() - nodes..].iter().all(|value| value.abs() < 1e100) {
            return Ok(values);
        }
        Err(Error::unfit("the simulated series explodes")
            .hint("keep each group's absolute slopes below 1 in sum"))
    }
}
