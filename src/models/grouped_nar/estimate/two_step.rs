//! A regression for each node (equation 3.14), and clustering of its slopes.

use std::cell::OnceCell;

use faer::Mat;

use super::moments::Moments;
use crate::error::Result;
use crate::models::grouped_nar::settings::Clustering;
use crate::numeric::cluster::{Linkage, Points, Search, agglomerate, k_means};
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::minimum_norm::Solutions;
use crate::numeric::random::Stream;

/// Computed when first needed, and then kept for every number of groups that is tried.
pub struct NodeSlopes<'a> {
    moments: &'a Moments,
    /// Node after node.
    values: OnceCell<Vec<f64>>,
}

impl<'a> NodeSlopes<'a> {
    pub fn new(moments: &'a Moments) -> Self {
        Self { moments, values: OnceCell::new() }
    }

    /// A slope that the node's series cannot show, such as an isolate's network effect, is zero.
    pub fn of(&self, node: usize) -> &[f64] {
        let lags = self.moments.lags();
        let values = self.values.get_or_init(|| regress_each_node(self.moments));
        &values[node * lags..][..lags]
    }

    pub fn intercept(&self, node: usize) -> f64 {
        self.moments.intercept(node, self.of(node))
    }

    /// The intercepts are left out, since they absorb the covariates and would hide the groups.
    /// A node with no transitions has no slopes, and joins the largest cluster.
    pub fn cluster(
        &self,
        count: usize,
        clustering: Clustering,
        starts: usize,
        rng: &mut Stream,
    ) -> Result<Vec<usize>> {
        let nodes = self.moments.nodes();
        let observed: Vec<usize> = (0..nodes).filter(|&node| self.moments.counts[node] > 0.0).collect();
        let mut slopes: Vec<f64> = observed.iter().flat_map(|&node| self.of(node)).copied().collect();
        if clustering != Clustering::KMeans {
            scale_by_largest(&mut slopes, self.moments.lags());
        }

        let points = Points::new(&slopes, self.moments.lags());
        let linked = |linkage| {
            agglomerate(points, count, linkage)
                .map_err(|error| error.hint("use `clustering: k_means`").about("clustering"))
        };
        let clusters = match clustering {
            Clustering::KMeans => k_means(points, count, starts, Search::Spread, rng),
            Clustering::Complete => linked(Linkage::Complete)?,
            Clustering::Average => linked(Linkage::Average)?,
        };

        let size = |cluster: &usize| clusters.iter().filter(|&other| other == cluster).count();
        let largest = (0..count).max_by_key(size).unwrap_or(0);
        let mut labels = vec![largest; nodes];
        for (&node, cluster) in observed.iter().zip(clusters) {
            labels[node] = cluster;
        }
        Ok(labels)
    }
}

fn regress_each_node(moments: &Moments) -> Vec<f64> {
    let lags = moments.lags();
    let mut gram = Mat::zeros(lags + 1, lags + 1);
    let mut slopes = Vec::with_capacity(lags * moments.nodes());

    for node in 0..moments.nodes() {
        for b in 0..=lags {
            for a in 0..=lags {
                gram[(a, b)] = moments.product(node, a, b);
            }
        }

        // The usual case is solved in place, since this runs once per node.
        if let Ok(factor) = LeastSquares::from_gram(gram.submatrix(0, 0, lags, lags)) {
            let start = slopes.len();
            slopes.extend_from_slice(&gram.col_as_slice(lags)[..lags]);
            factor.forward(&mut slopes[start..]);
            factor.backward(&mut slopes[start..]);
        } else {
            slopes.extend(Solutions::new(gram.as_ref()).shortest());
        }
    }
    slopes
}

fn scale_by_largest(values: &mut [f64], dimension: usize) {
    for axis in 0..dimension {
        let sizes = values[axis..].iter().step_by(dimension).map(|value| value.abs());
        let largest = sizes.fold(f64::MIN_POSITIVE, f64::max);
        for value in values[axis..].iter_mut().step_by(dimension) {
            *value /= largest;
        }
    }
}
