//! The implicit network: edge weights from the predictors' scores, and the metrics of its nodes.

use faer::Mat;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::numeric::describe::add_scaled;

/// Two nodes always have equal degrees, and no clustering coefficient.
pub const FEWEST_NODES: usize = 3;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Score {
    /// (1 + r) / 2, for the partial correlation r with the response. Keeps opposite effects apart.
    #[default]
    ShiftedCorrelation,
    /// The partial correlation with the response.
    PartialCorrelation,
    /// The least-squares coefficient.
    Coefficient,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Weight {
    /// sqrt(2 - 2a^2) + sqrt(2 - 2b^2), for scores a and b.
    F1,
    /// sqrt(a^2 + b^2).
    #[default]
    F2,
    /// For factors: their interaction's share of the total sum of squares.
    Interaction,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Metric {
    /// The sum of a node's weights.
    #[default]
    Degree,
    /// The degree, divided by the node's number of edges whose weight is above zero.
    StandardisedDegree,
    /// The sum of the weights between the other nodes, divided by (q - 1)(q - 2).
    Clustering,
}

/// A weight that is a function of two scores.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Link {
    F1,
    F2,
}

impl Weight {
    pub fn link(self) -> Option<Link> {
        match self {
            Self::F1 => Some(Link::F1),
            Self::F2 => Some(Link::F2),
            Self::Interaction => None,
        }
    }
}

impl Score {
    /// From a predictor's coefficient, its diagonal entry of (X'X)^-1, and the residual sum of squares.
    pub fn of(self, coefficient: f64, inverse: f64, residual: f64) -> f64 {
        let correlation = coefficient / (coefficient * coefficient + residual * inverse).sqrt();
        match self {
            Self::ShiftedCorrelation => 0.5 * (1.0 + correlation),
            Self::PartialCorrelation => correlation,
            Self::Coefficient => coefficient,
        }
    }
}

impl Link {
    /// NaN under f1 for a score beyond 1.
    fn weight(self, a: f64, b: f64) -> f64 {
        match self {
            Self::F1 => (2.0 - 2.0 * a * a).sqrt() + (2.0 - 2.0 * b * b).sqrt(),
            Self::F2 => (a * a + b * b).sqrt(),
        }
    }

    /// The derivative of the weight in `a`.
    fn slope(self, a: f64, b: f64) -> f64 {
        match self {
            _ if a == 0.0 => 0.0,
            Self::F1 => -2.0 * a / (2.0 - 2.0 * a * a).sqrt(),
            Self::F2 => a / self.weight(a, b),
        }
    }

    pub fn weights(self, scores: &[f64]) -> Mat<f64> {
        let weight = |i: usize, j: usize| if i == j { 0.0 } else { self.weight(scores[i], scores[j]) };
        Mat::from_fn(scores.len(), scores.len(), weight)
    }

    /// The degrees of many networks at once, from a row of scores for each.
    pub fn degrees(self, scores: &Mat<f64>) -> Mat<f64> {
        let mut degrees = Mat::zeros(scores.nrows(), scores.ncols());
        let mut weights = vec![0.0; scores.nrows()];

        for i in 0..scores.ncols() {
            for j in 0..i {
                let ends = scores.col_as_slice(i).iter().zip(scores.col_as_slice(j));
                for (weight, (&a, &b)) in weights.iter_mut().zip(ends) {
                    *weight = self.weight(a, b);
                }
                add_scaled(degrees.col_as_slice_mut(i), 1.0, &weights);
                add_scaled(degrees.col_as_slice_mut(j), 1.0, &weights);
            }
        }
        degrees
    }

    /// Entry (k, i) is the derivative of degree i in score k.
    pub fn gradients(self, scores: &[f64]) -> Mat<f64> {
        let slope = |k: usize, i: usize| if k == i { 0.0 } else { self.slope(scores[k], scores[i]) };
        let mut gradients = Mat::from_fn(scores.len(), scores.len(), slope);
        for k in 0..scores.len() {
            gradients[(k, k)] = gradients.row(k).sum();
        }
        gradients
    }
}

pub fn degrees(weights: &Mat<f64>) -> Vec<f64> {
    (0..weights.ncols()).map(|j| weights.col_as_slice(j).iter().sum()).collect()
}

/// Each node's number of edges. An interaction of confounded factors is zero but for rounding, and no edge.
pub fn edge_counts(weights: &Mat<f64>) -> Vec<usize> {
    let least = 1e-12 * weights.norm_max();
    let edges = |j: usize| weights.col_as_slice(j).iter().filter(|&&weight| weight > least).count();
    (0..weights.ncols()).map(edges).collect()
}

impl Metric {
    pub const ALL: [Self; 3] = [Self::Degree, Self::StandardisedDegree, Self::Clustering];

    pub fn name(self) -> &'static str {
        match self {
            Self::Degree => "degree",
            Self::StandardisedDegree => "standardised_degree",
            Self::Clustering => "clustering",
        }
    }

    /// Given each node's number of edges, every metric is linear in the degrees.
    pub fn of(self, degrees: &[f64], edges: &[usize]) -> Vec<f64> {
        match self {
            Self::Degree => degrees.to_vec(),
            Self::StandardisedDegree => {
                degrees.iter().zip(edges).map(|(degree, &edges)| degree / edges.max(1) as f64).collect()
            }
            Self::Clustering => {
                let nodes = degrees.len() as f64;
                let all_edges = degrees.iter().sum::<f64>() / 2.0;
                let pairs_of_others = (nodes - 1.0) * (nodes - 2.0);
                degrees.iter().map(|degree| (all_edges - degree) / pairs_of_others).collect()
            }
        }
    }
}

/// An estimated network.
pub struct Network {
    /// The predictors that are its nodes.
    pub members: Vec<usize>,
    /// The number of rows that it was estimated on.
    pub rows: usize,
    /// Of each member with the response, unless the members are factors.
    pub partial_correlations: Option<Vec<f64>>,
    pub weights: Mat<f64>,
    /// Of the degrees.
    pub covariance: Mat<f64>,
    /// Resamples in which the weights were undefined.
    pub lost_resamples: usize,
}

/// One metric of every node.
pub struct Estimates {
    pub values: Vec<f64>,
    pub covariance: Mat<f64>,
}

impl Network {
    /// n - q - 1, and at least 1.
    pub fn degrees_of_freedom(&self) -> f64 {
        self.rows.saturating_sub(self.members.len() + 1).max(1) as f64
    }

    pub fn partial_correlation_of(&self, predictor: usize) -> Option<f64> {
        let node = self.members.binary_search(&predictor).ok()?;
        Some(self.partial_correlations.as_ref()?[node])
    }

    pub fn estimates(&self, metric: Metric) -> Estimates {
        let edges = edge_counts(&self.weights);

        // With A the map from degrees to the metric, this gives (A V)'. Twice over, it gives A V A'.
        let map_and_transpose = |matrix: &Mat<f64>| {
            let mapped =
                Vec::from_iter((0..matrix.ncols()).map(|j| metric.of(matrix.col_as_slice(j), &edges)));
            Mat::from_fn(mapped.len(), mapped.len(), |i, j| mapped[i][j])
        };

        Estimates {
            values: metric.of(&degrees(&self.weights), &edges),
            covariance: map_and_transpose(&map_and_transpose(&self.covariance)),
        }
    }
}

impl Estimates {
    pub fn std_error(&self, node: usize) -> f64 {
        self.covariance[(node, node)].max(0.0).sqrt()
    }

    pub fn std_error_of_gap(&self, a: usize, b: usize) -> f64 {
        let variance = self.covariance[(a, a)] + self.covariance[(b, b)] - 2.0 * self.covariance[(a, b)];
        variance.max(0.0).sqrt()
    }

    /// Of the mean over the nodes.
    pub fn std_error_of_mean(&self) -> f64 {
        self.covariance.sum().max(0.0).sqrt() / self.values.len() as f64
    }
}
