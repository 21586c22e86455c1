//! Estimators that compare two arms' means: the difference in means, Horvitz–Thompson and Hájek.

use crate::models::peer_effects::exposure::{Effect, Exposure};
use crate::models::peer_effects::graph::Graph;
use crate::models::peer_effects::probabilities::ExposureProbabilities;
use crate::models::peer_effects::settings::Estimator;
use crate::numeric::describe::dot;

/// A neighbour of more nodes in the arms than this does not make them pairs: they would be too many.
const MOST_DEPENDENTS: usize = 1000;

/// What an interval from Student's t needs.
#[derive(Debug, Clone, Copy)]
pub struct Inference {
    pub std_error: f64,
    pub degrees_of_freedom: f64,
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
    /// `None` when an arm is empty. Only the difference in means can do without `probabilities`.
    pub fn new(
        exposure: &Exposure<'a>,
        effect: Effect,
        estimator: Estimator,
        probabilities: Option<&ExposureProbabilities>,
    ) -> Option<Self> {
        let graph = exposure.graph;
        let probabilities = probabilities.filter(|_| estimator != Estimator::Difference);
        let support = probabilities.map(|probabilities| probabilities.support(effect));
        let population = support.map_or_else(|| effect.population(graph), |support| support.nodes.clone());
        let is_normalised = estimator != Estimator::HorvitzThompson;

        let [active, mut control] = effect.arms().map(|condition| {
            let nodes = exposure.those_in(condition, &population);
            let weight = |&node: &usize| probabilities.map_or(1.0, |known| 1.0 / known.of(node, condition));
            let total: f64 = nodes.iter().map(weight).sum();

            let shares = nodes.iter().map(|node| weight(node) / total).collect();
            let scale = if is_normalised { 1.0 } else { total / population.len() as f64 };
            Arm { nodes, shares, scale }
        });
        if active.nodes.is_empty() || control.nodes.is_empty() {
            return None;
        }
        control.scale = -control.scale;

        let scale_errors = match support {
            Some(support) if !is_normalised => support.total_errors,
            _ => Default::default(),
        };
        Some(Self { graph, estimator, active, control, scale_errors })
    }

    /// Each node in the arms, with what multiplies its outcome in the estimate.
    pub fn coefficients(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.active.coefficients().chain(self.control.coefficients())
    }

    pub fn effective_sizes(&self) -> [f64; 2] {
        [self.active.effective_size(), self.control.effective_size()]
    }

    pub fn estimate(&self, outcome: &[f64]) -> f64 {
        self.coefficients().map(|(node, coefficient)| coefficient * outcome[node]).sum()
    }

    /// `None` if an arm has a single node.
    pub fn inference(&self, outcome: &[f64]) -> Option<Inference> {
        if self.active.nodes.len() < 2 || self.control.nodes.len() < 2 {
            return None;
        }

        let errors = [self.active.errors(outcome), self.control.errors(outcome)];
        let arm_variances = errors.each_ref().map(|errors| dot(errors, errors));
        let mut variance = arm_variances[0] + arm_variances[1] + self.scale_variance(outcome);
        let degrees_of_freedom = satterthwaite(variance, arm_variances, self.effective_sizes());

        if self.estimator != Estimator::Difference {
            variance += self.nearby_covariance(&errors.concat()).max(0.0);
        }
        Some(Inference { std_error: variance.sqrt(), degrees_of_freedom })
    }

    /// What the estimate would vary by if every outcome sat at its arm's mean.
    fn scale_variance(&self, outcome: &[f64]) -> f64 {
        let means = [self.active.mean(outcome), -self.control.mean(outcome)];
        dot(&means, &self.scale_errors.map(|row| dot(&row, &means)))
    }

    /// The sum of products of errors over pairs within two steps, whose conditions rest on the same
    /// treatments (Leung, 2022).
    fn nearby_covariance(&self, errors: &[f64]) -> f64 {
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
                    if last_partner[other] != Some(position) {
                        last_partner[other] = Some(position);
                        sum += errors[position] * errors[other];
                    }
                }
            }
        }
        2.0 * sum
    }
}

/// Satterthwaite's degrees of freedom for a variance with a part estimated in each arm.
fn satterthwaite(variance: f64, parts: [f64; 2], sizes: [f64; 2]) -> f64 {
    let uncertainty = |(part, size): (f64, f64)| part.powi(2) / (size - 1.0).max(1.0);
    let total: f64 = parts.into_iter().zip(sizes).map(uncertainty).sum();
    if total > 0.0 { variance.powi(2) / total } else { f64::INFINITY }
}
