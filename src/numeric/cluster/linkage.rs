//! Agglomerative clustering by Euclidean distance.

use super::points::{Points, numbered_by_first_point};
use crate::error::Result;
use crate::numeric::simd::vectorised;
use crate::system::limits::require_memory;
use crate::text::count;

/// The distance between two clusters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Linkage {
    /// That of their farthest points.
    Complete,
    /// The mean over their pairs of points.
    Average,
}

/// Each point's cluster once merging has left `clusters` of them. Time and memory are quadratic.
pub fn agglomerate(points: Points<'_>, clusters: usize, linkage: Linkage) -> Result<Vec<usize>> {
    let size = points.count();
    if clusters <= 1 || size <= 1 {
        return Ok(vec![0; size]);
    }
    require_memory(4.0 * (size as f64).powi(2), format_args!("linkage of {}", count(size, "point")))?;

    let method = match linkage {
        Linkage::Complete => kodama::Method::Complete,
        Linkage::Average => kodama::Method::Average,
    };
    let mut distances = vectorised(
        #[inline(always)]
        || distances(points),
    );
    let tree = kodama::linkage(&mut distances, size, method);

    // Merge m makes cluster `size + m`. Going back from the last, each passes its root to its two parts.
    let merges = &tree.steps()[..size.saturating_sub(clusters)];
    let mut roots: Vec<usize> = (0..size + merges.len()).collect();
    for (at, merge) in merges.iter().enumerate().rev() {
        let root = roots[size + at];
        roots[merge.cluster1] = root;
        roots[merge.cluster2] = root;
    }

    roots.truncate(size);
    Ok(numbered_by_first_point(roots))
}

/// The upper triangle by rows, summed an axis at a time so that the loops vectorise.
#[inline(always)]
fn distances(points: Points<'_>) -> Vec<f64> {
    let size = points.count();
    let axis = |axis: usize| points.iter().map(|point| point[axis]).collect();
    let axes: Vec<Vec<f64>> = (0..points.dimension).map(axis).collect();

    let mut distances = Vec::with_capacity(size * (size - 1) / 2);
    for from in 0..size {
        let start = distances.len();
        distances.resize(start + size - from - 1, 0.0f64);
        let row = &mut distances[start..];

        for axis in &axes {
            for (sum, x) in row.iter_mut().zip(&axis[from + 1..]) {
                *sum += (x - axis[from]).powi(2);
            }
        }
        for sum in row {
            *sum = sum.sqrt();
        }
    }
    distances
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::points::squared_distance;
    use super::*;
    use crate::numeric::describe::mean;

    /// Merges the closest two clusters, straight from the definition.
    fn by_definition(points: Points<'_>, clusters: usize, linkage: Linkage) -> Vec<usize> {
        let mut sets: Vec<Vec<usize>> = (0..points.count()).map(|point| vec![point]).collect();
        while sets.len() > clusters {
            let gap = |&(a, b): &(usize, usize)| {
                let pairs = sets[a].iter().flat_map(|&i| sets[b].iter().map(move |&j| (i, j)));
                let all: Vec<f64> =
                    pairs.map(|(i, j)| squared_distance(points.get(i), points.get(j)).sqrt()).collect();
                if linkage == Linkage::Average { mean(&all) } else { all.into_iter().fold(0.0, f64::max) }
            };
            let pairs = (0..sets.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
            let (a, b) = pairs.min_by(|x, y| gap(x).total_cmp(&gap(y))).unwrap();
            let absorbed = sets.remove(b);
            sets[a].extend(absorbed);
        }
        (0..points.count()).map(|point| sets.iter().position(|set| set.contains(&point)).unwrap()).collect()
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(20))]
        #[test]
        fn matches_the_definition(plane in prop::collection::vec(-1.0..1.0f64, 40), clusters in 1..22usize) {
            let points = Points::new(&plane, 2);
            for linkage in [Linkage::Complete, Linkage::Average] {
                let labels = agglomerate(points, clusters, linkage).unwrap();
                prop_assert_eq!(labels, by_definition(points, clusters, linkage));
            }
        }
    }
}
