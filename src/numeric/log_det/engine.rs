//! Evaluating the log-determinant, and solving with I - B, by whichever route suits the network.

use std::sync::Arc;

use super::accuracy::Accuracy;
use super::factors::Factors;
use super::fronts::Plan;
use super::lanes::{Entry, Lanes};
use super::probes::{PROBES, random_probes};
use super::route::{Fallbacks, Method, Route};
use super::rows::{Rows, by_length};
use super::scales::Scales;
use super::series::Series;
use super::walks::Walks;
use crate::error::Result;
use crate::numeric::sparse::Sparse;

/// A factorisation is worth sparing if it takes this many multiplications in all, and for each edge.
const DEAR_WORK: f64 = 1e8;
const DEAR_WORK_PER_EDGE: f64 = 500.0;

/// A matrix W, prepared for many evaluations.
#[derive(Debug)]
pub struct LogDet {
    weights: Arc<Sparse>,
    /// The order in which products visit the rows.
    order: Vec<u32>,
    pub(super) route: Route,
    fallbacks: Arc<Fallbacks>,
}

/// The log-determinant at one B.
#[derive(Default)]
pub struct Evaluation {
    pub log_det: f64,
    /// The diagonal of B (I - B)^-1: minus the derivative of `log_det` by the log of a node's scale.
    pub loops: Vec<f64>,
    /// The part of `loops` that came from probes.
    pub(super) corrections: Vec<f64>,
    /// After a factorisation, each edge's part of `loops`.
    pub(super) flows: Vec<f64>,
    factors: Option<Factors>,
}

/// Two nodes that follow each other, of which the first is the lower.
#[derive(Clone, Copy)]
pub struct MutualTie {
    pub first: usize,
    pub second: usize,
    /// The product of the two weights.
    pub weight: f64,
}

impl LogDet {
    pub fn new(weights: Sparse, method: Method) -> Result<Self> {
        let route = Route::first(&weights, method)?;
        Ok(Self::by(route, Arc::new(weights)))
    }

    pub(super) fn by(route: Route, weights: Arc<Sparse>) -> Self {
        Self { order: by_length(&weights), weights, route, fallbacks: Arc::default() }
    }

    fn rerouted(&self, route: Route) -> Arc<Self> {
        Arc::new(Self {
            weights: self.weights.clone(),
            order: self.order.clone(),
            route,
            fallbacks: self.fallbacks.clone(),
        })
    }

    pub fn weights(&self) -> &Sparse {
        &self.weights
    }

    /// In the order of their first nodes.
    pub fn mutual_ties(&self) -> Vec<MutualTie> {
        let mut ties = Vec::new();
        let mut add = |first: usize, second: usize, weight: f64| {
            if weight > 0.0 && first < second {
                ties.push(MutualTie { first, second, weight });
            }
        };

        match &self.route {
            // They are the walks of two steps, which saves a search for each edge's opposite.
            Route::Walks { walks, .. } => walks.for_each(&vec![1.0; self.weights.size()], |walk, weight| {
                if let &[first, second] = walk {
                    add(first as usize, second as usize, weight);
                }
            }),
            Route::Exact(_) => {
                self.weights
                    .with_opposites()
                    .for_each(|(i, j, weight, opposite)| add(i, j, weight * opposite));
            }
        }
        ties
    }

    /// W or a scaled copy of it, ready for products.
    pub fn rows<'a>(&'a self, matrix: &'a Sparse) -> Rows<'a> {
        Rows { matrix, order: &self.order }
    }

    /// The matrix B.
    pub fn scaled(&self, scales: Scales<'_>) -> Sparse {
        self.weights.map(|i, j, weight| scales.rows[i] * weight * scales.columns[j])
    }

    /// `None` where I - B is seen to be past singular.
    pub fn evaluate(&self, scales: Scales<'_>) -> Option<Evaluation> {
        match &self.route {
            Route::Exact(plan) => Evaluation::from_factorisation(plan, &self.scaled(scales)),
            Route::Walks { walks, blocks } => {
                let mut evaluation = Evaluation::from_walks(walks, scales);
                if *blocks > 0 {
                    let b = self.scaled(scales);
                    evaluation.add_longer_walks(self.rows(&b), walks.longest, *blocks)?;
                }
                Some(evaluation)
            }
        }
    }

    /// Whether an evaluation costs far more than the rest of a step of a search.
    pub fn is_dear(&self) -> bool {
        let least_work = DEAR_WORK.max(DEAR_WORK_PER_EDGE * self.weights.entry_count() as f64);
        matches!(&self.route, Route::Exact(plan) if plan.work() >= least_work)
    }

    /// A cheap stand-in to steer a search by, if evaluations are dear. `at` is the evaluation at `scales`.
    ///
    /// It treats all the walks through an edge as one of two steps. So it has the exact gradient at
    /// `scales` and nearly that around them, but its values mean nothing.
    pub fn sketch(&self, scales: Scales<'_>, at: &Evaluation) -> Option<Arc<Self>> {
        if !self.is_dear() {
            return None;
        }

        // As much flows into a node as out of it, so each end of an edge takes half.
        let products = scales.products();
        let edges = self.weights.entries().zip(&at.flows);
        let pairs = edges.map(|((i, j, _), flow)| (i, j, flow / (2.0 * products[i] * products[j])));
        Some(self.rerouted(Route::Walks { walks: Arc::new(Walks::of_pairs(pairs)), blocks: 0 }))
    }

    /// (I - B)^-1 z, where `at` is the evaluation of `b`.
    pub fn solve<T: Entry>(&self, b: &Sparse, at: &Evaluation, z: &[T]) -> Option<Vec<T>> {
        match (&self.route, &at.factors) {
            (Route::Exact(plan), Some(factors)) => Some(factors.solve(plan, z)),
            _ => self.solve_by_series(b, z),
        }
    }

    /// (I - B)^-1 z without an evaluation. `None` if the series in B does not converge.
    pub fn solve_by_series<T: Entry>(&self, b: &Sparse, z: &[T]) -> Option<Vec<T>> {
        Series::new(self.rows(b), z, 1).map(Series::total)
    }

    /// Runs `fit` with ever better methods until it is accurate or none is left. The last method
    /// replaces `engine`, so that related fits can start from it.
    pub fn until_accurate<T>(
        engine: &mut Arc<Self>,
        mut fit: impl FnMut(&Self) -> (T, Accuracy),
    ) -> Result<T> {
        loop {
            let (result, accuracy) = fit(engine);
            match engine.route.better(&engine.weights, &engine.fallbacks, &accuracy)? {
                Some(route) => *engine = engine.rerouted(route),
                None => return Ok(result),
            }
        }
    }

    /// This engine with no truncation bias, for when there is no standard error to judge it by.
    pub fn unbiased(self: &Arc<Self>) -> Arc<Self> {
        let Route::Walks { walks, blocks: 0 } = &self.route else { return self.clone() };
        self.rerouted(Route::Walks { walks: walks.clone(), blocks: 1 })
    }
}

impl Evaluation {
    /// Whether random probes went into it.
    pub fn is_estimated(&self) -> bool {
        !self.corrections.is_empty()
    }

    fn from_factorisation(plan: &Plan, b: &Sparse) -> Option<Self> {
        let (_, _, entries) = b.parts();
        let factors = Factors::new(plan, entries)?;

        let mut flows = factors.selected_inverse(plan, b.entry_count());
        let mut loops = vec![0.0; b.size()];
        for ((from, _, entry), flow) in b.entries().zip(&mut flows) {
            *flow *= entry;
            loops[from] += *flow;
        }

        Some(Self { log_det: factors.log_det, loops, flows, factors: Some(factors), ..Self::default() })
    }

    fn from_walks(walks: &Walks, scales: Scales<'_>) -> Self {
        let mut log_det = 0.0;
        let mut loops = vec![0.0; scales.rows.len()];
        walks.for_each(&scales.products(), |walk, term| {
            log_det -= term;
            for &node in walk {
                loops[node as usize] += term;
            }
        });

        Self { log_det, loops, ..Self::default() }
    }

    /// Adds the probes' estimate of the walks longer than `longest`.
    fn add_longer_walks(&mut self, b: Rows<'_>, longest: usize, blocks: usize) -> Option<()> {
        let nodes = self.loops.len();
        let share_of_mean = |lanes: Lanes| lanes.0.iter().sum::<f64>() / (blocks * PROBES) as f64;

        self.corrections = vec![0.0; nodes];
        for block in 0..blocks {
            let probes = random_probes(nodes, block);
            let series = Series::new(b, &probes, longest)?;
            self.log_det -= share_of_mean(series.log_tail);
            for (correction, missed) in self.corrections.iter_mut().zip(series.missed_loops()) {
                *correction += share_of_mean(missed);
            }
        }

        for (loops, correction) in self.loops.iter_mut().zip(&self.corrections) {
            *loops += correction;
        }
        Some(())
    }
}
