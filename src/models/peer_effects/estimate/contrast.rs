//! Estimators that compare two arms' means: the difference in means, Horvitz–Thompson and Hájek.

use super::effect::Inference;
use crate::models::peer_effects::exposure::{Condition, Effect, Exposure};
use crate::models::peer_effects::graph::Graph;
use crate::models::peer_effects::probabilities::{ExposureProbabilities, Support};
use crate::models::peer_effects::settings::Estimator;
use crate::numeric::describe::dot;

/// A neighbour of more nodes in the arms than this does not make them pairs: they would be too many.
const MOST_DEPENDENTS: usize = 1000;

/// What weighting by a design needs, for one effect.
#[derive(Clone, Copy)]
pub struct Weighting<'a> {
    pub probabilities: &'a ExposureProbabilities,
    pub support: &'a Support,
}

struct Arm {
    nodes: Vec<usize>,
    /// Weights that sum to 1.
    shares: Vec<f64>,
    /// What multiplies the arm's weighted mean in the estimate, with its sign.
    scale: f64,
}

impl Arm {
    /// `population` is given where the weights are to be divided by its size, and not by their own total.
    fn new(nodes: Vec<usize>, weight: impl Fn(usize) -> f64, population: Option<usize>) -> Self {
        let total: f64 = nodes.iter().map(|&node| weight(node)).sum();
        let shares = nodes.iter().map(|&node| weight(node) / total).collect();
        let scale = population.map_or(1.0, |population| total / population as f64);
        Self { nodes, shares, scale }
    }

    fn mean(&self, outcome: &[f64]) -> f64 {
        self.nodes.iter().zip(&self.shares).map(|(&node, share)| share * outcome[node]).sum()
    }

    /// Kish's effective number of nodes.
    fn effective_size(&self) -> f64 {
        1.0 / dot(&self.shares, &self.shares)
    }

    /// The same for clusters, each with the total share of its nodes.
    fn effective_clusters(&self, clusters: &[usize]) -> f64 {
        let shares = cluster_totals(&self.nodes, &self.shares, clusters);
        1.0 / dot(&shares, &shares)
    }

    /// Each node's part in the error. A residual has variance sigma^2 (1 - 2 share + sum of squared
    /// shares), and dividing that out gives Welch's variance when the shares are equal.
    fn errors(&self, outcome: &[f64]) -> Vec<f64> {
        let mean = self.mean(outcome);
        let squared_shares = 1.0 / self.effective_size();

        let error = |(&node, &share): (&usize, &f64)| {
            let variance_kept = (1.0 - 2.0 * share + squared_shares).max(f64::EPSILON);
            self.scale * share * (outcome[node] - mean) / variance_kept.sqrt()
        };
        self.nodes.iter().zip(&self.shares).map(error).collect()
    }

    fn coefficients(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.nodes.iter().zip(&self.shares).map(|(&node, share)| (node, self.scale * share))
    }
}

/// An estimator of one effect under one assignment: a linear function of the outcomes.
pub struct Contrast<'a> {
    graph: &'a Graph,
    estimator: Estimator,
    active: Arm,
    control: Arm,
    /// How the arms' scales vary over the design. Zero unless the estimator is Horvitz–Thompson.
    scale_errors: [[f64; 2]; 2],
}

impl<'a> Contrast<'a> {
    /// The difference in means among `population`. `None` when an arm is empty.
    pub fn plain(exposure: &Exposure<'a>, effect: Effect, population: &[usize]) -> Option<Self> {
        let arm = |condition: Condition| Arm::new(exposure.those_in(condition, population), |_| 1.0, None);
        Self::of_arms(exposure.graph, Estimator::Difference, effect.arms().map(arm))
    }

    /// Horvitz–Thompson if that is the estimator, and otherwise Hájek. `None` when an arm is empty.
    pub fn weighted(
        exposure: &Exposure<'a>,
        effect: Effect,
        estimator: Estimator,
        weighting: Weighting<'_>,
    ) -> Option<Self> {
        let Weighting { probabilities, support } = weighting;
        let is_normalised = estimator != Estimator::HorvitzThompson;

        let arm = |condition: Condition| {
            let weight = |node| 1.0 / probabilities.of(node, condition);
            let population = (!is_normalised).then_some(support.nodes.len());
            Arm::new(exposure.those_in(condition, &support.nodes), weight, population)
        };
        let mut contrast = Self::of_arms(exposure.graph, estimator, effect.arms().map(arm))?;

        if !is_normalised {
            contrast.scale_errors = support.total_errors;
        }
        Some(contrast)
    }

    fn of_arms(graph: &'a Graph, estimator: Estimator, [active, mut control]: [Arm; 2]) -> Option<Self> {
        if active.nodes.is_empty() || control.nodes.is_empty() {
            return None;
        }
        control.scale = -control.scale;
        Some(Self { graph, estimator, active, control, scale_errors: Default::default() })
    }

    /// Each node in the arms, with what multiplies its outcome in the estimate.
    pub fn coefficients(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.active.coefficients().chain(self.control.coefficients())
    }

    pub fn sizes(&self) -> [usize; 2] {
        [self.active.nodes.len(), self.control.nodes.len()]
    }

    /// In nodes, or in clusters if each node's cluster is given.
    pub fn effective_sizes(&self, clusters: Option<&[usize]>) -> [f64; 2] {
        [&self.active, &self.control].map(|arm| match clusters {
            Some(clusters) => arm.effective_clusters(clusters),
            None => arm.effective_size(),
        })
    }

    /// Whether each arm has two nodes, or clusters, by which to judge its spread.
    pub fn has_spread(&self, clusters: Option<&[usize]>) -> bool {
        let unit = |node: usize| clusters.map_or(node, |clusters| clusters[node]);
        [&self.active, &self.control]
            .iter()
            .all(|arm| arm.nodes.iter().any(|&node| unit(node) != unit(arm.nodes[0])))
    }

    pub fn estimate(&self, outcome: &[f64]) -> f64 {
        self.coefficients().map(|(node, coefficient)| coefficient * outcome[node]).sum()
    }

    /// `clusters` has each node's cluster, where those were assigned.
    pub fn inference(&self, outcome: &[f64], clusters: Option<&[usize]>) -> Option<Inference> {
        if !self.has_spread(clusters) {
            return None;
        }
        if let Some(clusters) = clusters {
            return Some(self.clustered_inference(outcome, clusters));
        }

        let errors = [self.active.errors(outcome), self.control.errors(outcome)];
        let arm_variances = errors.each_ref().map(|errors| dot(errors, errors));
        let mut variance = arm_variances[0] + arm_variances[1] + self.scale_variance(outcome);
        let degrees_of_freedom = satterthwaite(variance, arm_variances, self.effective_sizes(None));

        if self.estimator != Estimator::Difference {
            variance += self.nearby_covariance(&errors.concat(), |_, _| true).max(0.0);
        }
        Some(Inference::Student { std_error: variance.sqrt(), degrees_of_freedom })
    }

    /// Errors are summed within clusters, and an arm of G clusters is scaled by G / (G - 1).
    fn clustered_inference(&self, outcome: &[f64], clusters: &[usize]) -> Inference {
        let sizes = self.effective_sizes(Some(clusters));
        let mut errors = [self.active.errors(outcome), self.control.errors(outcome)];
        let mut arm_variances = [0.0; 2];

        for (position, arm) in [&self.active, &self.control].into_iter().enumerate() {
            let inflation = (sizes[position] / (sizes[position] - 1.0).max(1.0)).sqrt();
            for error in &mut errors[position] {
                *error *= inflation;
            }
            let totals = cluster_totals(&arm.nodes, &errors[position], clusters);
            arm_variances[position] = dot(&totals, &totals);
        }

        // A cluster can have nodes in both arms of the peer effect.
        let nodes = [self.active.nodes.as_slice(), &self.control.nodes].concat();
        let errors = errors.concat();
        let totals = cluster_totals(&nodes, &errors, clusters);
        let across_clusters =
            self.nearby_covariance(&errors, |first, second| clusters[first] != clusters[second]);

        let variance = dot(&totals, &totals) + across_clusters.max(0.0) + self.scale_variance(outcome);
        let degrees_of_freedom = satterthwaite(arm_variances[0] + arm_variances[1], arm_variances, sizes);
        Inference::Student { std_error: variance.sqrt(), degrees_of_freedom }
    }

    /// What the estimate would vary by if every outcome sat at its arm's mean.
    fn scale_variance(&self, outcome: &[f64]) -> f64 {
        let means = [self.active.mean(outcome), -self.control.mean(outcome)];
        dot(&means, &self.scale_errors.map(|row| dot(&row, &means)))
    }

    /// The sum of products of errors over pairs within two steps, whose conditions rest on the same
    /// treatments (Leung, 2022). Only pairs of nodes for which `counts` holds are summed.
    fn nearby_covariance(&self, errors: &[f64], counts: impl Fn(usize, usize) -> bool) -> f64 {
        let nodes: Vec<usize> = self.coefficients().map(|(node, _)| node).collect();
        let sources = |node: usize| self.graph.neighbours(node).chain([node]);

        // For each node, the positions in `nodes` of those whose condition rests on its treatment.
        let mut dependents = vec![Vec::new(); self.graph.nodes()];
        for (position, &node) in nodes.iter().enumerate() {
            for source in sources(node) {
                dependents[source].push(position);
            }
        }

        // A pair may have several sources in common, and counts once.
        let mut last_partner = vec![None; nodes.len()];
        let mut sum = 0.0;
        for (position, &node) in nodes.iter().enumerate() {
            for source in sources(node).filter(|&source| dependents[source].len() <= MOST_DEPENDENTS) {
                for &other in dependents[source].iter().take_while(|&&other| other < position) {
                    if last_partner[other] != Some(position) && counts(node, nodes[other]) {
                        last_partner[other] = Some(position);
                        sum += errors[position] * errors[other];
                    }
                }
            }
        }
        2.0 * sum
    }
}

/// The sum of the nodes' values in each cluster.
fn cluster_totals(nodes: &[usize], values: &[f64], clusters: &[usize]) -> Vec<f64> {
    let last = nodes.iter().map(|&node| clusters[node]).max().unwrap_or(0);
    let mut totals = vec![0.0; last + 1];
    for (&node, value) in nodes.iter().zip(values) {
        totals[clusters[node]] += value;
    }
    totals
}

/// Satterthwaite's degrees of freedom for a variance with a part estimated in each arm.
fn satterthwaite(variance: f64, parts: [f64; 2], sizes: [f64; 2]) -> f64 {
    let uncertainty = |(part, size): (f64, f64)| part.powi(2) / (size - 1.0).max(1.0);
    let total: f64 = parts.into_iter().zip(sizes).map(uncertainty).sum();
    if total > 0.0 { variance.powi(2) / total } else { f64::INFINITY }
}
