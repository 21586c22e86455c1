//! Simulating the model, as in section 4.1.

use rand::RngExt;
use schemars::JsonSchema;
use serde::Deserialize;

use super::dynamics::Dynamics;
use super::lags::Lags;
use super::score::GroupedTruth;
use super::series::weights;
use super::settings::{MOST_GROUPS, MOST_LAGS};
use super::true_groups::{Matching, RESPONSE, TrueGroup, effect};
use crate::data::{Dataset, Panel};
use crate::error::{Error, Result, require};
use crate::models::given::{Noise, Periods, ProcessColumns, given_or, numbered};
use crate::models::simulate::correlated_normals;
use crate::models::{Process, Sample};
use crate::numeric::normal::fill_normal;
use crate::numeric::random::Stream;
use crate::numeric::simd::vectorised;
use crate::system::limits::require_memory;
use crate::yaml::defaults::whole;

/// A panel `value` on the network, with covariates `x1`, `x2`, ... and each node's true `group`.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GroupedProcess {
    /// How many periods are kept.
    periods: usize,
    /// How many periods are simulated from zero, and dropped, before those.
    #[serde(default = "whole::<50>")]
    burn_in: usize,
    groups: Vec<TrueGroup>,
    /// How nodes are put into groups.
    #[serde(default)]
    sizes: Sizes,
    /// Covariates j and k have this correlation to the power |j - k|.
    #[serde(default)]
    correlation: f64,
    /// The correlation between any two nodes' noise in one period.
    #[serde(default)]
    noise_correlation: f64,
    /// A series to take the place of the standard normal noise. `noise_sd` still multiplies it.
    #[serde(default)]
    noise: Noise,
    /// How estimated groups are paired with the true ones for scoring.
    #[serde(default)]
    matching: Matching,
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

impl Process for GroupedProcess {
    fn check(&self) -> Result<()> {
        require(self.periods >= 2, "periods", "must be at least 2")?;
        require(self.burn_in <= 1_000_000, "burn_in", "must be at most a million")?;
        self.check_groups()?;
        let has_one_noise = !self.noise.is_given() || self.noise_correlation == 0.0;
        require(has_one_noise, "noise_correlation", "cannot be given with `noise`")?;
        require(self.correlation.abs() < 1.0, "correlation", "must lie strictly between -1 and 1")?;
        require(
            (0.0..1.0).contains(&self.noise_correlation),
            "noise_correlation",
            "must be at least 0 and below 1",
        )
    }

    fn columns(&self) -> ProcessColumns {
        ProcessColumns {
            covariates: self.covariate_names(),
            noise: self.noise.clone(),
            outcomes: vec![RESPONSE.to_owned(), "group".to_owned()],
            periods: Some(self.all_periods()),
        }
    }

    fn simulate(&self, mut data: Dataset, rng: &mut Stream) -> Result<Sample> {
        let nodes = data.network()?.nodes();
        let labels = self.draw_labels(nodes, rng);
        let names = self.covariate_names();
        let mut covariates = Vec::new();
        for (name, drawn) in names.iter().zip(correlated_normals(rng, nodes, names.len(), self.correlation)?)
        {
            covariates.push(given_or(&data, name, drawn)?);
        }
        let dynamics = self.dynamics(&labels, &covariates);
        let values = self.draw_series(&data, &dynamics, &labels, rng)?;

        for (name, covariate) in names.into_iter().zip(covariates) {
            data.table.set(name, covariate);
        }
        data.table.set("group", labels.iter().map(|&label| label as f64 + 1.0).collect::<Vec<_>>());
        data.table.hide("group");
        let periods = (1..=self.periods).map(|period| period.to_string()).collect();
        data.panel = Some(Panel { periods, values: [(RESPONSE.to_owned(), values)].into() });

        let truth = GroupedTruth {
            groups: self.groups.clone(),
            matching: self.matching,
            labels,
            dynamics,
            knows_noise: !self.noise.is_given(),
        };
        Ok(Sample { data, truth: Box::new(truth) })
    }
}

impl GroupedProcess {
    fn check_groups(&self) -> Result<()> {
        let groups = &self.groups;
        require(groups.len() <= MOST_GROUPS, "groups", format_args!("may number at most {MOST_GROUPS}"))?;

        let total: f64 = groups.iter().map(|group| group.share).sum();
        let adds_up = (total - 1.0).abs() < 1e-6;
        require(adds_up, "groups", format_args!("have shares that add up to {total}, not 1"))?;

        let have_shares = groups.iter().all(|group| group.share > 0.0);
        require(have_shares, "groups", "must each have a `share` above 0")?;

        let have_noise = groups.iter().all(|group| group.noise_sd > 0.0);
        require(have_noise, "groups", "must each have a `noise_sd` above 0")?;
        require(self.lags().order() <= MOST_LAGS, "groups", format_args!("may have at most {MOST_LAGS} lags"))
    }

    /// The most effects of one kind that any group lists.
    fn longest(&self, effects: impl Fn(&TrueGroup) -> &Vec<f64>) -> usize {
        self.groups.iter().map(|group| effects(group).len()).max().unwrap_or(0)
    }

    fn covariate_names(&self) -> Vec<String> {
        numbered("x", self.longest(|group| &group.covariates))
    }

    fn all_periods(&self) -> Periods {
        Periods { burn_in: self.burn_in, kept: self.periods }
    }

    fn lags(&self) -> Lags {
        Lags {
            network: self.longest(|group| &group.network),
            momentum: self.longest(|group| &group.momentum),
        }
    }

    fn draw_labels(&self, nodes: usize, rng: &mut Stream) -> Vec<usize> {
        let label = |node: usize| match self.sizes {
            Sizes::Random => self.group_at(rng.random::<f64>()),
            Sizes::Exact => self.group_at((node as f64 + 0.5) / nodes as f64),
        };
        (0..nodes).map(label).collect()
    }

    /// The group whose share holds this position, when the shares are laid end to end from 0 to 1.
    fn group_at(&self, mut position: f64) -> usize {
        for (label, group) in self.groups.iter().enumerate() {
            position -= group.share;
            if position < 0.0 {
                return label;
            }
        }
        self.groups.len() - 1
    }

    fn dynamics(&self, labels: &[usize], covariates: &[Vec<f64>]) -> Dynamics {
        let lags = self.lags();
        let groups: Vec<&TrueGroup> = labels.iter().map(|&label| &self.groups[label]).collect();

        let mut baseline = Vec::with_capacity(labels.len());
        for (node, group) in groups.iter().enumerate() {
            let effects = group.covariates.iter().zip(covariates).map(|(effect, x)| effect * x[node]);
            baseline.push(group.intercept + effects.sum::<f64>());
        }

        let mut slopes = Vec::with_capacity(lags.count());
        for lag in 0..lags.network {
            slopes.push(groups.iter().map(|group| effect(&group.network, lag)).collect());
        }
        for lag in 0..lags.momentum {
            slopes.push(groups.iter().map(|group| effect(&group.momentum, lag)).collect());
        }
        Dynamics { lags, baseline, slopes }
    }

    /// The kept periods, one after another.
    fn draw_series(
        &self,
        data: &Dataset,
        dynamics: &Dynamics,
        labels: &[usize],
        rng: &mut Stream,
    ) -> Result<Vec<f64>> {
        let nodes = labels.len();
        let order = dynamics.lags.order();
        require_memory(8.0 * (nodes as f64 + 4.0) * (self.periods as f64 + order as f64), "this panel")?;
        let recursion = dynamics.recursion(&*weights(data, dynamics.lags)?)?;

        let sds: Vec<f64> = labels.iter().map(|&label| self.groups[label].noise_sd).collect();
        let own_weight = (1.0 - self.noise_correlation).sqrt();
        let shared_weight = self.noise_correlation.sqrt();
        // One draw for each node, and a last that they all share.
        let mut noise = vec![0.0; nodes + 1];
        let given_noise = self.noise.per_period(data, self.all_periods())?;

        let mut values = Vec::with_capacity(nodes * self.periods.max(order + 1));
        values.resize(nodes * order, 0.0);
        for period in 1..=self.burn_in + self.periods {
            fill_normal(rng, &mut noise);
            if let Some(given) = given_noise {
                noise[..nodes].copy_from_slice(&given[(period - 1) * nodes..][..nodes]);
            }
            let shared = shared_weight * noise[nodes];
            let next = &mut noise[..nodes];
            vectorised(
                #[inline(always)]
                || {
                    for ((value, baseline), sd) in next.iter_mut().zip(&dynamics.baseline).zip(&sds) {
                        *value = baseline + sd * (own_weight * *value + shared);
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

        let last_period = &values[values.len() - nodes..];
        if last_period.iter().all(|value| value.abs() < 1e100) {
            return Ok(values);
        }
        Err(Error::unfit("the simulated series explodes")
            .hint("keep each group's absolute slopes below 1 in sum"))
    }
}
