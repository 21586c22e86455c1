//! A design as a study states it.

use schemars::JsonSchema;
use serde::Deserialize;
use statrs::distribution::{Binomial, Discrete, DiscreteCDF};

use super::optimal::Search;
use super::randomisation::Randomisation;
use super::sequential::{Controls, Order, Sequential};
use super::strata::Groups;
use crate::data::{Dataset, Needs};
use crate::error::{Result, require, require_fraction, require_probability};
use crate::formula::Expression;
use crate::models::peer_effects::graph::Graph;
use crate::text::count;

/// A number treated is refused if its tail has less probability. Simulations never meet so rare a count.
const IMPOSSIBLE: f64 = 1e-12;

/// How the treated nodes are chosen.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[schemars(tag = "kind")]
pub enum Design {
    /// Sequential randomisation: one eligible node after another is made exposed or non-exposed.
    Ssr {
        #[serde(default)]
        order: Order,
        #[serde(default)]
        controls: Controls,
    },
    /// Insulated neighbours: sequential randomisation, with some shared nodes kept untreated.
    Inr {
        /// The share of shared nodes that are kept untreated.
        fraction: f64,
        #[serde(default)]
        order: Order,
        #[serde(default)]
        controls: Controls,
    },
    /// A fixed number of nodes, chosen uniformly.
    Complete { treated: usize },
    /// Each node is treated independently.
    Bernoulli { probability: f64 },
    /// A fixed number of nodes in each stratum. An analysis can take the numbers from the data.
    Stratified {
        /// The column that names each node's stratum.
        by: Expression,
        /// The number of nodes treated in each stratum.
        treated: Option<usize>,
        /// The share of each stratum's nodes that is treated, in place of `treated`.
        share: Option<f64>,
    },
    /// A fixed number of whole clusters. An analysis can take the number from the data.
    Clustered {
        /// The column that names each node's cluster.
        by: Expression,
        /// The column that names each node's stratum, if clusters are chosen within strata.
        strata: Option<Expression>,
        /// The number of clusters treated, in each stratum.
        treated: Option<usize>,
        /// The share of clusters that is treated, in place of `treated`.
        share: Option<f64>,
    },
    /// A search for the assignment that estimates the linear model's gamma best.
    Optimal(Search),
}

impl Default for Design {
    fn default() -> Self {
        Self::Ssr { order: Order::default(), controls: Controls::default() }
    }
}

impl Design {
    pub fn check(&self) -> Result<()> {
        match self {
            Self::Ssr { .. } => Ok(()),
            Self::Inr { fraction, .. } => require_probability("fraction", *fraction),
            Self::Complete { treated } => require(*treated > 0, "treated", "must be at least 1"),
            Self::Bernoulli { probability } => require_fraction("probability", *probability),
            Self::Stratified { by, treated, share } => stratified(by, *treated, *share).check(),
            Self::Clustered { by, strata, treated, share } => clustered(by, strata, *treated, *share).check(),
            Self::Optimal(search) => search.check(),
        }
    }

    /// For a plan or a simulation, which has no assignment to take numbers from.
    pub fn require_counts(&self) -> Result<()> {
        let lacks_counts = matches!(
            self,
            Self::Stratified { treated: None, share: None, .. }
                | Self::Clustered { treated: None, share: None, .. }
        );
        require(!lacks_counts, "design", "needs `treated` or `share`, to say how many to treat")
    }

    pub fn needs(&self) -> Needs {
        match self {
            Self::Stratified { by, .. } | Self::Clustered { by, strata: None, .. } => by.needs(),
            Self::Clustered { by, strata: Some(strata), .. } => by.needs().and(strata.needs()),
            _ => Needs::default(),
        }
    }

    /// The design on one dataset, unless that cannot take it. `observed` is the assignment, if one was made.
    pub fn on(&self, graph: &Graph, data: &Dataset, observed: Option<&[bool]>) -> Result<Randomisation> {
        if let Some(treated) = self.fixed_count() {
            let nodes = count(graph.nodes(), "node");
            let problem = format_args!("must be fewer than the network's {nodes}");
            require(treated < graph.nodes(), "treated", problem)?;
        }

        Ok(match *self {
            Self::Ssr { order, controls } => {
                Randomisation::Sequential(Sequential { fraction: 0.0, order, controls })
            }
            Self::Inr { fraction, order, controls } => {
                Randomisation::Sequential(Sequential { fraction, order, controls })
            }
            Self::Complete { treated } => Randomisation::Complete { treated },
            Self::Bernoulli { probability } => Randomisation::Bernoulli { probability },
            Self::Stratified { ref by, treated, share } => {
                Randomisation::Grouped(stratified(by, treated, share).read(data, observed)?)
            }
            Self::Clustered { ref by, ref strata, treated, share } => {
                Randomisation::Grouped(clustered(by, strata, treated, share).read(data, observed)?)
            }
            Self::Optimal(search) => {
                graph.check_rates(search.rate)?;
                Randomisation::Optimal(search)
            }
        })
    }

    /// Refuses a number treated that this design cannot have given.
    pub fn check_count(&self, nodes: usize, seen: usize) -> Result<()> {
        if let Self::Bernoulli { probability } = *self {
            let problem = format_args!("is {probability}, but the data have {seen} of {nodes} treated");
            return require(is_possible_count(probability, nodes, seen), "probability", problem);
        }

        let Some(stated) = self.fixed_count() else { return Ok(()) };
        require(stated == seen, "treated", format_args!("is {stated}, but the data have {seen} treated"))
    }

    /// The number treated, where the design fixes it.
    fn fixed_count(&self) -> Option<usize> {
        match self {
            Self::Complete { treated } => Some(*treated),
            Self::Optimal(search) => Some(search.treated),
            _ => None,
        }
    }
}

fn stratified(by: &Expression, treated: Option<usize>, share: Option<f64>) -> Groups<'_> {
    Groups { clusters: None, strata: Some(by), treated, share }
}

fn clustered<'a>(
    by: &'a Expression,
    strata: &'a Option<Expression>,
    treated: Option<usize>,
    share: Option<f64>,
) -> Groups<'a> {
    Groups { clusters: Some(by), strata: strata.as_ref(), treated, share }
}

/// Whether `seen` of `units` can have been treated, each independently with this probability.
fn is_possible_count(probability: f64, units: usize, seen: usize) -> bool {
    let Ok(counts) = Binomial::new(probability, units as u64) else { return true };
    let at_most = counts.cdf(seen as u64);
    let at_least = counts.sf(seen as u64) + counts.pmf(seen as u64);
    at_most.min(at_least) > IMPOSSIBLE
}
