//! A regression for each node (equation 3.14), and clustering of its slopes.

use std::cell::OnceCell;

use faer::Mat;

use super::moments::Moments;
use super::settings::Clustering;
use crate::error::Result;
use crate::numeric::cluster::{Linkage, Points, Search, agglomerate, k_means};
use crate::numeric::least_squares::LeastSquares;
use crate::numeric::minimum_norm::Solutions;
use crate::numeric::random::Stream;

/// Computed when first needed, and then kept for every number of groups that is tried.
pub struct NodeSlopes<'a> {
    moments: &'a Moments,
    values: OnceCell<Vec<f64>>,
}

impl<'a> NodeSlopes<'a> {
    pub fn new(moments: &'a Moments) -> Self {
        Self { moments, values: OnceCell::new() }
    }

    /// A slope that the node's series cannot show, such as an isolate's network effect, is zero.
    pub fn of(&self, node: usize) -> &[f64] {
        let (moments, size) = (self.moments, self.moments.means.len());
        let values = self.values.get_or_init(|| {
            let (mut gram, mut values) = (Mat::zeros(size, size), Vec::new());
            for node in 0..moments.counts.len() {
                (0..size).for_each(|b| (0..size).for_each(|a| gram[(a, b)] = moments.product(node, a, b)));
                let (predictors, start) = (gram.submatrix(0, 0, size - 1, size - 1), values.len());
                // The usual case is solved in place, since this runs once per node.
                if let Ok(factor) = LeastSquares::from_gram(predictors) {
                    values.extend_from_slice(&gram.col_as_slice(size - 1)[..size - 1]);
                    factor.forward(&mut values[start..]);
                    factor.backward(&mut values[start..]);
                } else {
                    values.extend(Solutions::new(gram.as_ref()).shortest());
                }
            }
            values
        });
        &values[node * (size - 1)..][..size - 1]
    }

    pub fn intercept(&self, node: usize) -> f64 {
        let (slopes, means) = (self.of(node), &self.moments.means);
        means[slopes.len()][node]
            - slopes.iter().zip(means).map(|(slope, mean)| slope * mean[node]).sum::<f64>()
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
        let (counts, dimension) = (&self.moments.counts, self.moments.means.len() - 1);
        let observed: Vec<usize> = (0..counts.len()).filter(|&node| counts[node] > 0.0).collect();
        let mut slopes: Vec<f64> = observed.iter().flat_map(|&node| self.of(node)).copied().collect();
        if clustering != Clustering::KMeans {
            scale_by_largest(&mut slopes, dimension);
        }
        let points = Points::new(&slopes, dimension);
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
        let mut labels = vec![(0..count).max_by_key(size).unwrap_or(0); counts.len()];
        observed.iter().zip(clusters).for_each(|(&node, cluster)| labels[node] = cluster);
        Ok(labels)
    }
}

fn scale_by_largest(values: &mut [f64], dimension: usize) {
    for axis in 0..dimension {
        let largest =
            values[axis..].iter().step_by(dimension).fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
        values[axis..].iter_mut().step_by(dimension).for_each(|x| *x /= largest);
    }
}
