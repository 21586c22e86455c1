//! log det(I - B) and its traces, for B = diag(rows) W diag(columns) with a sparse W.
//!
//! Small networks and map-like ones are factorised. Social networks fill in, so there the series
//! over short closed walks is used, checked by random probes and replaced if the check fails.

mod accuracy;
mod factors;
mod fronts;
mod information;
pub mod lanes;
mod series;
mod stability;
#[cfg(test)]
pub mod tests;
mod traces;
mod walks;

use std::sync::Arc;

pub use accuracy::Accuracy;
pub use information::{Fitted, Information, with_ridge};
use schemars::JsonSchema;
use serde::Deserialize;
pub use stability::{equilibrium, radius_bound};
pub use traces::Directions;

use self::factors::Factors;
use self::fronts::{Plan, is_narrow};
use self::lanes::{Entry, Lanes, Rows, by_length};
use self::series::Series;
use self::traces::{PROBES, random_probes};
use self::walks::Walks;
use super::sparse::Sparse;
use crate::error::{Error, Result};
use crate::system::limits::require_memory;

const MOST_DENSE_NODES: usize = 100;
/// Ordering a social network takes time quadratic in its size, so it is not tried past this.
const MOST_ORDERED_NODES: usize = 30_000;
/// The multiplications allowed to one factorisation of a map, and of a social network.
const MAP_WORK: f64 = 1e11;
const SOCIAL_WORK: f64 = 4e9;
const FIRST_WALK: usize = 4;
const LONGEST_WALK: usize = 7;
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
pub struct LogDet {
    weights: Arc<Sparse>,
    order: Vec<u32>,
    route: Route,
}

#[derive(Debug)]
enum Route {
    Exact(Plan),
    /// With the number of blocks of probes that make up for the longer walks.
    Walks(Arc<Walks>, usize),
}

/// B = diag(rows) W diag(columns). Derivatives are by the logs of these, so none may be zero.
#[derive(Debug, Clone, Copy)]
pub struct Scales<'a> {
    pub rows: &'a [f64],
    pub columns: &'a [f64],
}

impl Scales<'_> {
    fn products(&self) -> Vec<f64> {
        self.rows.iter().zip(self.columns).map(|(row, column)| row * column).collect()
    }
}

#[derive(Default)]
pub struct Evaluation {
    pub log_det: f64,
    /// The diagonal of B (I - B)^-1: minus the derivative of `log_det` by the log of a node's scale.
    pub loops: Vec<f64>,
    /// The part of `loops` that came from probes.
    corrections: Vec<f64>,
    factors: Option<Factors>,
    /// After a factorisation, each edge's part of `loops`.
    flows: Vec<f64>,
}

impl Evaluation {
    /// Whether random probes went into it.
    pub fn is_estimated(&self) -> bool {
        !self.corrections.is_empty()
    }
}

impl LogDet {
    pub fn new(weights: Sparse, method: Method) -> Result<Self> {
        let n = weights.size();
        let plan = if n <= MOST_DENSE_NODES {
            Some(Plan::dense(&weights))
        } else if method == Method::Exact {
            Some(insist_on_plan(&weights)?)
        } else {
            is_narrow(&weights).then(|| plan_within(&weights, MAP_WORK)).flatten()
        };
        let walks = || Route::Walks(Arc::new(Walks::affordable(&weights, FIRST_WALK)), 0);
        let route = plan.map_or_else(walks, Route::Exact);
        Ok(Self::by(route, Arc::new(weights)))
    }

    fn by(route: Route, weights: Arc<Sparse>) -> Self {
        Self { order: by_length(&weights), weights, route }
    }

    /// W or a scaled copy of it, ready for products.
    pub fn rows<'a>(&'a self, matrix: &'a Sparse) -> Rows<'a> {
        Rows { matrix, order: &self.order }
    }

    pub fn weights(&self) -> &Sparse {
        &self.weights
    }

    pub fn scaled(&self, scales: Scales<'_>) -> Sparse {
        self.weights.map(|i, j, weight| scales.rows[i] * weight * scales.columns[j])
    }

    /// `None` where I - B is seen to be past singular.
    pub fn evaluate(&self, scales: Scales<'_>) -> Option<Evaluation> {
        let mut at = Evaluation { loops: vec![0.0; self.weights.size()], ..Evaluation::default() };
        match &self.route {
            Route::Exact(plan) => {
                let b = self.scaled(scales);
                let factors = Factors::new(plan, b.parts().2)?;
                at.flows = factors.selected_inverse(plan, b.entry_count());
                for ((from, _, entry), flow) in b.entries().zip(&mut at.flows) {
                    *flow *= entry;
                    at.loops[from] += *flow;
                }
                (at.log_det, at.factors) = (factors.log_det, Some(factors));
            }
            Route::Walks(walks, blocks) => {
                walks.for_each(&scales.products(), |walk, term| {
                    at.log_det -= term;
                    walk.iter().for_each(|&node| at.loops[node as usize] += term);
                });
                if *blocks > 0 {
                    correct(&mut at, self.rows(&self.scaled(scales)), walks.longest, *blocks)?;
                }
            }
        }
        Some(at)
    }

    /// (I - B)^-1 z, where `at` is the evaluation of `b`.
    pub fn solve<T: Entry>(&self, b: &Sparse, at: &Evaluation, z: &[T]) -> Option<Vec<T>> {
        match (&self.route, &at.factors) {
            (Route::Exact(plan), Some(factors)) => Some(factors.solve(plan, z)),
            _ => Series::new(self.rows(b), z, 1).map(Series::total),
        }
    }

    /// Runs `fit` with ever better methods until it is accurate or none is left. The last method
    /// replaces `engine`, so that related fits can start from it.
    pub fn until_accurate<T>(engine: &mut Arc<Self>, mut fit: impl FnMut(&Self) -> (T, Accuracy)) -> T {
        loop {
            let (result, accuracy) = fit(engine);
            match engine.better_route(&accuracy) {
                Some(route) => *engine = Arc::new(Self::by(route, engine.weights.clone())),
                None => return result,
            }
        }
    }

    /// This engine with no truncation bias, for when there is no standard error to judge it by.
    pub fn unbiased(self: &Arc<Self>) -> Arc<Self> {
        let Route::Walks(walks, 0) = &self.route else { return self.clone() };
        Arc::new(Self::by(Route::Walks(walks.clone(), 1), self.weights.clone()))
    }

    fn better_route(&self, accuracy: &Accuracy) -> Option<Route> {
        let Route::Walks(walks, blocks) = &self.route else { return None };
        if accuracy.estimates <= AIM {
            return None;
        }
        if *blocks == 0 {
            // Unless the model is close to unstable, each further step about halves the error.
            let longest = walks.longest + (accuracy.estimates / AIM).log2().min(8.0).ceil() as usize;
            if longest <= LONGEST_WALK {
                let longer = Walks::affordable(&self.weights, longest);
                if longer.longest > walks.longest {
                    return Some(Route::Walks(Arc::new(longer), 0));
                }
            }
            let orderable = self.weights.size() <= MOST_ORDERED_NODES;
            if let Some(plan) = orderable.then(|| plan_within(&self.weights, SOCIAL_WORK)).flatten() {
                return Some(Route::Exact(plan));
            }
        }
        let most = (40_000_000 / self.weights.entry_count().max(1)).clamp(4, 64);
        let needed = ((3.0 * accuracy.noise / AIM).powi(2) / PROBES as f64).ceil() as usize;
        let more = needed.clamp(1, most);
        (more > *blocks).then(|| Route::Walks(walks.clone(), more))
    }
}

/// Adds the probes' estimate of the walks longer than `longest`.
fn correct(at: &mut Evaluation, b: Rows<'_>, longest: usize, blocks: usize) -> Option<()> {
    let share = |lanes: Lanes| lanes.0.iter().sum::<f64>() / (blocks * PROBES) as f64;
    at.corrections = vec![0.0; at.loops.len()];
    for block in 0..blocks {
        let probes = random_probes(at.loops.len(), block);
        let series = Series::new(b, &probes, longest)?;
        at.log_det -= share(series.log_tail);
        at.corrections
            .iter_mut()
            .zip(series.missed_loops(b, &probes))
            .for_each(|(sum, loops)| *sum += share(loops));
    }
    at.loops.iter_mut().zip(&at.corrections).for_each(|(sum, correction)| *sum += correction);
    Some(())
}

fn plan_within(weights: &Sparse, most_work: f64) -> Option<Plan> {
    Plan::sparse(weights, most_work).filter(|plan| check_memory(plan).is_ok())
}

fn check_memory(plan: &Plan) -> Result<()> {
    require_memory(24.0 * plan.stored() as f64, "factorising this network")
}

fn insist_on_plan(weights: &Sparse) -> Result<Plan> {
    let orderable = weights.size() <= MOST_ORDERED_NODES || is_narrow(weights);
    let plan = orderable.then(|| Plan::sparse(weights, 10.0 * MAP_WORK)).flatten().ok_or_else(|| {
        Error::setting("log_determinant", "cannot be `exact`: this network fills in too much to factorise")
            .hint("leave it out; the report then gives the error of the approximation")
    })?;
    check_memory(&plan).map(|()| plan)
}
