//! Estimators that compare two arms: difference in means, Horvitz–Thompson and Hájek.

use schemars::JsonSchema;
use serde::Deserialize;

use super::chances::Chances;
use super::exposure::{Effect, Exposure};
use super::graph::Graph;
use crate::models::Term;
use crate::numeric::describe::dot;

/// A neighbour of more nodes in the arms than this does not make them pairs: they would be too many.
const LARGEST_CIRCLE: usize = 1000;

/// How the two arms are compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Estimator {
    /// The plain difference in means, as in the paper.
    Difference,
    /// Outcomes divided by their chance under the design. Noisy, and unbiased unless an arm can be empty.
    HorvitzThompson,
    /// The same weights, scaled to sum to 1 in each arm.
    Hajek,
}

impl Estimator {
    pub const ALL: [Self; 3] = [Self::Difference, Self::HorvitzThompson, Self::Hajek];

    pub fn name(self) -> &'static str {
        match self {
            Self::Difference => "difference in means",
            Self::HorvitzThompson => "Horvitz–Thompson",
            Self::Hajek => "Hájek",
        }
    }
}

struct Arm {
    nodes: Vec<usize>,
    /// Weights that sum to 1.
    shares: Vec<f64>,
    /// What multiplies the arm's weighted mean in the estimate, with its sign.
    scale: f64,
}

impl Arm {
    fn mean(&self, outcome: &[f64]) -> f64 {
        self.nodes.iter().zip(&self.shares).map(|(&node, share)| share * outcome[node]).sum()
    }

    /// Kish's effective number of nodes.
    fn effective_size(&self) -> f64 {
        1.0 / dot(&self.shares, &self.shares)
    }

    /// Each node's part in the error. A residual has variance sigma^2 (1 - 2 share + sum of squared
    /// shares), and dividing that out gives Welch's variance when the shares are equal.
    fn errors(&self, outcome: &[f64]) -> Vec<f64> {
        let (mean, squares) = (self.mean(outcome), 1.0 / self.effective_size());
        let error = |(&node, &share): (&usize, &f64)| {
            let kept = (1.0 - 2.0 * share + squares).max(f64::EPSILON);
            self.scale * share * (outcome[node] - mean) / kept.sqrt()
        };
        self.nodes.iter().zip(&self.shares).map(error).collect()
    }
}

/// An estimator of one effect under one assignment: a linear function of the outcomes.
pub struct Contrast<'a> {
    graph: &'a Graph,
    effect: Effect,
    estimator: Estimator,
    arms: [Arm; 2],
    /// How the arms' scales vary over the design. Zero unless the estimator is Horvitz–Thompson.
    scale_errors: [[f64; 2]; 2],
}

impl<'a> Contrast<'a> {
    /// `None` when an arm is empty. Only the difference in means can do without `chances`.
    pub fn new(
        exposure: &Exposure<'a>,
        effect: Effect,
        estimator: Estimator,
        chances: Option<&Chances>,
    ) -> Option<Self> {
        let graph = exposure.graph;
        let chances = chances.filter(|_| estimator != Estimator::Difference);
        let reach = chances.map(|chances| chances.reach(effect));
        let population = reach.map_or_else(|| effect.population(graph), |reach| reach.nodes.clone());
        let unscaled = reach.filter(|_| estimator == Estimator::HorvitzThompson);
        let mut arms = effect.arms().map(|condition| {
            let nodes = exposure.those_in(condition, &population);
            let weight = |&node: &usize| chances.map_or(1.0, |chances| 1.0 / chances.of(node, condition));
            let total: f64 = nodes.iter().map(weight).sum();
            let shares = nodes.iter().map(|node| weight(node) / total).collect();
            Arm { nodes, shares, scale: unscaled.map_or(1.0, |_| total / population.len() as f64) }
        });
        arms[1].scale *= -1.0;
        let scale_errors = unscaled.map(|reach| reach.total_errors).unwrap_or_default();
        let filled = arms.iter().all(|arm| !arm.nodes.is_empty());
        filled.then_some(Self { graph, effect, estimator, arms, scale_errors })
    }

    /// Each node in the arms, with what multiplies its outcome in the estimate.
    pub fn coefficients(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.arms
            .iter()
            .flat_map(|arm| arm.nodes.iter().zip(&arm.shares).map(|(&i, share)| (i, arm.scale * share)))
    }

    pub fn effective_sizes(&self) -> [f64; 2] {
        self.arms.each_ref().map(Arm::effective_size)
    }

    /// With an interval from Student's t, unless an arm has a single node.
    pub fn term(&self, outcome: &[f64]) -> Term {
        let estimate = self.coefficients().map(|(node, coefficient)| coefficient * outcome[node]).sum();
        if self.arms.iter().any(|arm| arm.nodes.len() < 2) {
            return Term::point(self.effect.name(), estimate);
        }
        let errors = self.arms.each_ref().map(|arm| arm.errors(outcome));
        let parts = errors.each_ref().map(|errors| dot(errors, errors));
        let mut variance = parts[0] + parts[1] + self.scale_variance(outcome);
        // Satterthwaite's degrees of freedom.
        let sizes = self.effective_sizes();
        let doubt: f64 = (0..2).map(|arm| parts[arm].powi(2) / (sizes[arm] - 1.0).max(1.0)).sum();
        let degrees = if doubt > 0.0 { variance.powi(2) / doubt } else { f64::INFINITY };
        if self.estimator != Estimator::Difference {
            variance += self.nearby_covariance(&errors.concat()).max(0.0);
        }
        Term::student(self.effect.name(), estimate, variance.sqrt(), degrees)
    }

    /// What the estimate would vary by if every outcome sat at its arm's mean.
    fn scale_variance(&self, outcome: &[f64]) -> f64 {
        let means = [self.arms[0].mean(outcome), -self.arms[1].mean(outcome)];
        dot(&means, &self.scale_errors.map(|row| dot(&row, &means)))
    }

    /// The sum of products of errors over pairs within two steps, whose conditions rest on the same
    /// treatments (Leung, 2022).
    fn nearby_covariance(&self, errors: &[f64]) -> f64 {
        let nodes: Vec<usize> = self.coefficients().map(|(node, _)| node).collect();
        let around = |node: usize| self.graph.neighbours(node).chain([node]);
        let mut circles = vec![Vec::new(); self.graph.nodes()];
        for (at, &node) in nodes.iter().enumerate() {
            around(node).for_each(|centre| circles[centre].push(at));
        }
        let (mut last_partner, mut sum) = (vec![usize::MAX; nodes.len()], 0.0);
        for (at, &node) in nodes.iter().enumerate() {
            let near =
                around(node).map(|centre| &circles[centre]).filter(|circle| circle.len() <= LARGEST_CIRCLE);
            for &other in near.flat_map(|circle| circle.iter().take_while(|&&other| other < at)) {
                if std::mem::replace(&mut last_partner[other], at) != at {
                    sum += errors[at] * errors[other];
                }
            }
        }
        2.0 * sum
    }
}
