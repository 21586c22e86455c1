//! The model's keys and their checks.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::data::Needs;
use crate::error::{Result, require, require_between};
use crate::formula::Formula;
use crate::models::degree::Adjust;

/// Finds the few nodes whose responses move their followers'.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Snir {
    /// `y ~ 0`, the default, is the paper's model. Real data usually need an intercept: `y ~ 1`.
    pub formula: Formula,
    /// `degree` keeps a mean that follows degree from passing for influence.
    pub adjust: Adjust,
    /// How the influential nodes are chosen.
    pub selection: Select,
    /// How many permutations find the threshold of `selection: permutation`. Default: 199.
    pub permutations: Option<usize>,
    /// How many nodes a ranking takes. Default: as many as forward addition selects.
    pub size: Option<usize>,
    /// How many nodes of largest in-degree are searched; several sizes are combined. Default: n^(2/3).
    pub candidates: Vec<usize>,
    pub combine: Combine,
    /// The most nodes that forward addition may add. Default: n^(5/9).
    pub steps: Option<usize>,
    /// Whether selecting nobody is an option. The paper always selects one node at least.
    pub allow_empty: bool,
    pub covariates: Covariates,
    pub std_errors: StdErrors,
    /// Whether the influences' intervals allow for the search. Default: only with `selection: permutation`.
    pub intervals: Option<Intervals>,
    pub likelihood: Likelihood,
    /// A column, or a comparison, with two values: the period in which each node responded.
    pub period: Option<String>,
    /// How the response was made from counts, so that the response lost is a share of the counts.
    pub response_scale: Scale,
}

#[derive(Debug, Clone, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Select {
    /// Screening, forward addition and the extended BIC.
    Forward,
    /// Forward addition with a variance for each stratum of out-degree, stopped by a permutation test at 5%.
    Permutation,
    /// The set of least extended BIC along the lasso's path.
    Lasso,
    InDegree,
    /// The largest responses.
    Response,
    Betweenness,
    Harmonic,
    /// These ids.
    Nodes(Vec<String>),
    /// The nodes where this column is not zero.
    Column(String),
}

/// How selections from several sizes of candidate set become one.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Combine {
    Majority,
    Union,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Covariates {
    /// Fitted together with the influences.
    Joint,
    /// Regressed out of every response first, as in the paper's appendix D.
    Profile,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum StdErrors {
    Classical,
    /// Sandwich errors (HC2), for unequal variances.
    Robust,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Likelihood {
    /// Given the selected nodes' own responses.
    Conditional,
    /// Of all responses, with a mean `mu` for the selected nodes.
    Full,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Scale {
    Identity,
    Log,
    Log1p,
}

#[derive(Debug, Clone, Copy, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Intervals {
    /// As if the selected nodes had been named in advance.
    Given,
    /// Wider, by as much as the search was choosy (Benjamini and Yekutieli, 2005).
    Selective,
}

impl Default for Snir {
    fn default() -> Self {
        Self {
            formula: Formula::built_in("y ~ 0"),
            adjust: Adjust::None,
            selection: Select::Forward,
            permutations: None,
            size: None,
            candidates: Vec::new(),
            combine: Combine::Majority,
            steps: None,
            allow_empty: true,
            covariates: Covariates::Joint,
            std_errors: StdErrors::Classical,
            intervals: None,
            likelihood: Likelihood::Conditional,
            period: None,
            response_scale: Scale::Identity,
        }
    }
}

impl Select {
    /// Whether it searches the most followed nodes for those that explain the responses.
    pub fn is_search(&self) -> bool {
        matches!(self, Self::Forward | Self::Permutation | Self::Lasso)
    }

    /// Whether it takes the first so many nodes in some order.
    fn is_ranking(&self) -> bool {
        matches!(self, Self::InDegree | Self::Response | Self::Betweenness | Self::Harmonic)
    }
}

impl Scale {
    /// The count that a response was made from.
    pub fn count(self, response: f64) -> f64 {
        match self {
            Self::Identity => response,
            Self::Log => response.exp(),
            Self::Log1p => response.exp_m1().max(0.0),
        }
    }
}

impl Snir {
    pub fn check_keys(&self) -> Result<()> {
        require(
            self.size.is_none() || self.selection.is_ranking(),
            "size",
            "applies to a ranking, such as `selection: in_degree`",
        )?;
        require(
            self.permutations.is_none() || self.selection == Select::Permutation,
            "permutations",
            "needs `selection: permutation`",
        )?;
        require_between("permutations", self.permutation_count(), 19, 100_000)?;
        require(!self.candidates.contains(&0), "candidates", "must be at least 1")?;
        require(self.steps != Some(0), "steps", "must be at least 1")?;
        require(
            self.selection.is_search() || !self.has_selective_intervals(),
            "intervals",
            "can be selective only after a search: `selection: forward`, `permutation` or `lasso`",
        )?;

        if self.likelihood == Likelihood::Full {
            require(self.period.is_none(), "period", "needs the conditional likelihood")?;
            require(
                self.std_errors == StdErrors::Classical,
                "std_errors",
                "can be robust only for the conditional likelihood",
            )?;
        }
        Ok(())
    }

    pub fn columns_needed(&self) -> Needs {
        let needs = self.formula.needs().with_expression(self.period.as_deref());
        match &self.selection {
            Select::Column(name) => needs.with_columns([name]),
            _ => needs,
        }
    }

    pub fn permutation_count(&self) -> usize {
        self.permutations.unwrap_or(199)
    }

    pub fn has_selective_intervals(&self) -> bool {
        match self.intervals {
            Some(intervals) => intervals == Intervals::Selective,
            None => self.selection == Select::Permutation,
        }
    }

    /// The sizes of candidate set to search, in a network of so many nodes.
    pub fn candidate_sizes(&self, nodes: usize) -> Vec<usize> {
        if self.candidates.is_empty() { vec![default_candidates(nodes)] } else { self.candidates.clone() }
    }

    pub fn most_steps(&self, nodes: usize) -> usize {
        self.steps.unwrap_or_else(|| floor_power(nodes, 5, 9))
    }
}

pub fn default_candidates(nodes: usize) -> usize {
    floor_power(nodes, 2, 3)
}

/// floor(n^(numerator / denominator)) in integers: floating point gives 99 for 1000^(2/3).
fn floor_power(n: usize, numerator: u32, denominator: u32) -> usize {
    let exponent = f64::from(numerator) / f64::from(denominator);
    let nearest = (n as f64).powf(exponent).round() as usize;

    let power = (nearest as u128).checked_pow(denominator);
    let target = (n as u128).checked_pow(numerator);
    match (power, target) {
        (Some(power), Some(target)) if power > target => nearest - 1,
        _ => nearest,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_are_floored_exactly() {
        assert_eq!([1000, 999, 2275].map(default_candidates), [100, 99, 172]);
        assert_eq!(floor_power(512, 5, 9), 32);
    }
}
