//! Choosing between a factorisation and the series over closed walks.
//!
//! The choice rests on the network and the fit alone. Too little memory is a refusal and never leads to
//! another route, or a result would depend on the machine.

use std::sync::{Arc, OnceLock};

use schemars::JsonSchema;
use serde::Deserialize;

use super::accuracy::Accuracy;
use super::fronts::Plan;
use super::probes::PROBES;
use super::walks::Walks;
use crate::error::{Error, Result};
use crate::numeric::sparse::Sparse;
use crate::system::limits::require_memory;
use crate::system::parallel::alone;
use crate::text::grouped;

const MOST_DENSE_NODES: usize = 100;
/// Ordering a social network takes time quadratic in its size, so it is not tried past this.
const MOST_ORDERED_NODES: usize = 30_000;
/// The multiplications allowed to one factorisation of a map, and of a social network.
const MAP_WORK: f64 = 1e11;
const SOCIAL_WORK: f64 = 4e9;
/// And to one that the study insists on.
const EXACT_WORK: f64 = 1e12;
const FIRST_WALK: usize = 4;
const LONGEST_WALK: usize = 7;
/// The edges that all blocks of probes together may visit in one product.
const PROBE_WORK: usize = 40_000_000;
/// The estimated error, in standard errors, above which a better method is sought.
const AIM: f64 = 0.005;

/// How the log-determinant is computed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// The fastest method that is accurate for this network.
    #[default]
    Auto,
    /// A factorisation, however slow.
    Exact,
}

#[derive(Debug)]
pub enum Route {
    Exact(Arc<Plan>),
    Walks {
        walks: Arc<Walks>,
        /// The blocks of probes that make up for the longer walks.
        blocks: usize,
    },
}

/// The dearer routes of one network, each prepared when a fit first asks for it.
#[derive(Debug, Default)]
pub struct Fallbacks {
    /// By the number of steps asked for.
    walks: [OnceLock<Arc<Walks>>; LONGEST_WALK + 1],
    plan: OnceLock<Option<Arc<Plan>>>,
}

impl Route {
    /// The cheapest route that may be accurate enough.
    pub fn first(weights: &Sparse, method: Method) -> Result<Self> {
        if weights.size() <= MOST_DENSE_NODES {
            return Ok(Self::Exact(Arc::new(Plan::dense(weights))));
        }
        if method == Method::Exact {
            return Self::factorising(Arc::new(insist_on_plan(weights)?));
        }
        if is_narrow(weights)
            && let Some(plan) = Plan::sparse(weights, MAP_WORK)
        {
            return Self::factorising(Arc::new(plan));
        }
        Ok(Self::short_walks(weights, 0))
    }

    fn factorising(plan: Arc<Plan>) -> Result<Self> {
        require_memory(24.0 * plan.stored() as f64, "factorising this network")?;
        Ok(Self::Exact(plan))
    }

    pub fn short_walks(weights: &Sparse, blocks: usize) -> Self {
        Self::Walks { walks: Arc::new(Walks::affordable(weights, FIRST_WALK)), blocks }
    }

    /// The next route to try, unless this one is accurate enough or the best there is: longer walks,
    /// then a factorisation, then more probes.
    pub fn better(
        &self,
        weights: &Sparse,
        fallbacks: &Fallbacks,
        accuracy: &Accuracy,
    ) -> Result<Option<Self>> {
        let Self::Walks { walks, blocks } = self else { return Ok(None) };
        if accuracy.estimates <= AIM {
            return Ok(None);
        }

        if *blocks == 0 {
            if let Some(longer) = fallbacks.longer_walks(weights, walks, accuracy) {
                return Ok(Some(Self::Walks { walks: longer, blocks: 0 }));
            }
            if let Some(plan) = fallbacks.plan(weights) {
                return Self::factorising(plan).map(Some);
            }
        }

        let needed = blocks_needed(weights, accuracy);
        Ok((needed > *blocks).then(|| Self::Walks { walks: walks.clone(), blocks: needed }))
    }
}

impl Fallbacks {
    /// Walks long enough to reach the aim, if they can be afforded.
    fn longer_walks(&self, weights: &Sparse, walks: &Walks, accuracy: &Accuracy) -> Option<Arc<Walks>> {
        // Unless the model is close to unstable, each further step about halves the error.
        let halvings = (accuracy.estimates / AIM).log2().min(8.0).ceil() as usize;
        let longest = walks.longest + halvings;
        if longest > LONGEST_WALK {
            return None;
        }

        let list = || alone(|| Arc::new(Walks::affordable(weights, longest)));
        let longer = self.walks[longest].get_or_init(list);
        (longer.longest > walks.longest).then(|| longer.clone())
    }

    fn plan(&self, weights: &Sparse) -> Option<Arc<Plan>> {
        if weights.size() > MOST_ORDERED_NODES {
            return None;
        }
        self.plan.get_or_init(|| Plan::sparse(weights, SOCIAL_WORK).map(Arc::new)).clone()
    }
}

/// Enough blocks of probes to bring three times their scatter within the aim, if they can be afforded.
fn blocks_needed(weights: &Sparse, accuracy: &Accuracy) -> usize {
    let affordable = (PROBE_WORK / weights.entry_count().max(1)).clamp(4, 64);
    let probes = (3.0 * accuracy.noise / AIM).powi(2);
    let blocks = (probes / PROBES as f64).ceil() as usize;
    blocks.clamp(1, affordable)
}

fn insist_on_plan(weights: &Sparse) -> Result<Plan> {
    let can_order = weights.size() <= MOST_ORDERED_NODES || is_narrow(weights);
    let plan = if can_order { Plan::sparse(weights, EXACT_WORK) } else { None };
    plan.ok_or_else(|| {
        let limit = if can_order {
            format!("one factorisation would pass the limit of {EXACT_WORK:e} multiplications")
        } else {
            format!("one that is not like a map may have at most {} nodes", grouped(MOST_ORDERED_NODES))
        };
        Error::setting(
            "log_determinant",
            format!("cannot be `exact`: this network fills in too much to factorise, and {limit}"),
        )
        .hint("leave it out; the report then gives the error of the approximation")
    })
}

/// Whether the network looks like a map. A breadth-first search of a map advances on a line of
/// about root n nodes, while on a social network one level holds a good share of all nodes. This
/// costs far less than an ordering, which is slow exactly where it is of no use.
fn is_narrow(weights: &Sparse) -> bool {
    let nodes = weights.size();
    let widest = (6.0 * weights.entry_count().max(4 * nodes) as f64).sqrt() as usize;

    let mut seen = vec![false; nodes];
    let mut level = Vec::new();
    let mut next_level = Vec::new();
    for root in 0..nodes {
        if !seen[root] {
            seen[root] = true;
            level.push(root as u32);
        }

        while !level.is_empty() {
            for node in level.drain(..) {
                for &followee in weights.columns(node as usize) {
                    if !seen[followee as usize] {
                        seen[followee as usize] = true;
                        next_level.push(followee);
                    }
                }
            }
            if next_level.len() > widest {
                return false;
            }
            std::mem::swap(&mut level, &mut next_level);
        }
    }
    true
}
