//! The one k-means.

use rand::RngExt;
use rand::seq::index;

use super::points::{Points, numbered_by_first_point, squared_distance};
use crate::numeric::describe::add_scaled;
use crate::numeric::random::Stream;

/// Transfers finish what Lloyd's passes begin, so those need not run to the end.
const LLOYD_PASSES: usize = 10;
const TRANSFER_PASSES: usize = 300;

/// What one start does. Both end where moving no single point lowers the within-cluster sum of squares.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Search {
    /// Random points as centres, then single-point transfers (Hartigan, 1975).
    Random,
    /// K-means++ centres (Arthur and Vassilvitskii, 2007), Lloyd's passes, then transfers.
    Spread,
}

/// Each point's cluster in the best of `starts` searches. With fewer distinct points than
/// `clusters`, there may be fewer clusters.
pub fn k_means(
    points: Points<'_>,
    clusters: usize,
    starts: usize,
    search: Search,
    rng: &mut Stream,
) -> Vec<usize> {
    let clusters = clusters.min(points.count());
    if clusters <= 1 {
        return vec![0; points.count()];
    }

    let mut best = Partition::search(points, clusters, search, rng);
    let mut least_squares = best.within_squares();
    for _ in 1..starts {
        let partition = Partition::search(points, clusters, search, rng);
        let squares = partition.within_squares();
        if squares < least_squares {
            best = partition;
            least_squares = squares;
        }
    }
    numbered_by_first_point(best.labels)
}

/// Draws each seed with probability proportional to its squared distance from the earlier ones.
fn spread_seeds(points: Points<'_>, clusters: usize, rng: &mut Stream) -> Vec<usize> {
    let mut seeds = vec![rng.random_range(0..points.count())];
    let mut gaps = vec![f64::INFINITY; points.count()];

    while seeds.len() < clusters {
        let latest = points.get(seeds[seeds.len() - 1]);
        for (gap, point) in gaps.iter_mut().zip(points.iter()) {
            *gap = gap.min(squared_distance(point, latest));
        }

        let mut left = rng.random::<f64>() * gaps.iter().sum::<f64>();
        let drawn = gaps.iter().position(|gap| {
            left -= gap;
            left < 0.0
        });
        seeds.push(drawn.unwrap_or(0));
    }
    seeds
}

struct Partition<'a> {
    points: Points<'a>,
    labels: Vec<usize>,
    centres: Vec<f64>,
    sizes: Vec<f64>,
}

/// A cluster, and the cost of putting a point in it.
struct Choice {
    cluster: usize,
    cost: f64,
}

impl<'a> Partition<'a> {
    /// One start.
    fn search(points: Points<'a>, clusters: usize, search: Search, rng: &mut Stream) -> Self {
        let (seeds, lloyd_passes) = match search {
            Search::Random => (index::sample(rng, points.count(), clusters).into_vec(), 1),
            Search::Spread => (spread_seeds(points, clusters, rng), LLOYD_PASSES),
        };
        let mut partition = Self::around(points, &seeds);

        for _ in 0..lloyd_passes {
            if !partition.lloyd_pass() {
                break;
            }
        }
        for _ in 0..TRANSFER_PASSES {
            if !partition.transfer_pass() {
                break;
            }
        }
        partition
    }

    /// Centres with no points yet.
    fn around(points: Points<'a>, seeds: &[usize]) -> Self {
        Self {
            points,
            labels: vec![usize::MAX; points.count()],
            centres: seeds.iter().flat_map(|&seed| points.get(seed)).copied().collect(),
            sizes: vec![0.0; seeds.len()],
        }
    }

    /// The cluster of least `cost(cluster, squared distance)`. Ties go to the first.
    fn cheapest(&self, point: &[f64], cost: impl Fn(usize, f64) -> f64) -> Choice {
        let mut best = Choice { cluster: 0, cost: f64::INFINITY };
        for (cluster, centre) in self.centres.chunks_exact(point.len()).enumerate() {
            let cost = cost(cluster, squared_distance(point, centre));
            if cost < best.cost {
                best = Choice { cluster, cost };
            }
        }
        best
    }

    fn centre(&self, cluster: usize) -> &[f64] {
        let dimension = self.points.dimension;
        &self.centres[cluster * dimension..][..dimension]
    }

    /// Sends every point to its nearest centre, then moves the centres. True if a point moved.
    fn lloyd_pass(&mut self) -> bool {
        let dimension = self.points.dimension;
        let mut sums = vec![0.0; self.centres.len()];
        let mut moved = false;
        self.sizes.fill(0.0);

        for (at, point) in self.points.iter().enumerate() {
            let nearest = self.cheapest(point, |_, distance| distance).cluster;
            moved |= self.labels[at] != nearest;
            self.labels[at] = nearest;

            self.sizes[nearest] += 1.0;
            add_scaled(&mut sums[nearest * dimension..], 1.0, point);
        }

        for (at, sum) in sums.iter().enumerate() {
            let size = self.sizes[at / dimension];
            if size > 0.0 {
                self.centres[at] = sum / size;
            }
        }
        moved
    }

    /// Moves each point in turn to where it adds least to the sum of squares. True if one moved.
    fn transfer_pass(&mut self) -> bool {
        let mut moved = false;
        for (at, point) in self.points.iter().enumerate() {
            let from = self.labels[at];
            let size = self.sizes[from];
            if size < 2.0 {
                continue;
            }

            let saved = squared_distance(point, self.centre(from)) * size / (size - 1.0);
            let to = self.cheapest(point, |cluster, distance| {
                let size = self.sizes[cluster];
                if cluster == from { f64::INFINITY } else { distance * size / (size + 1.0) }
            });

            // The margin stops rounding from sending a point to and fro.
            if to.cost < saved * (1.0 - 1e-12) {
                self.shift(from, point, -1.0);
                self.shift(to.cluster, point, 1.0);
                self.labels[at] = to.cluster;
                moved = true;
            }
        }
        moved
    }

    /// Adds a point to a cluster's size and centre, or with `change` -1 takes it out.
    fn shift(&mut self, cluster: usize, point: &[f64], change: f64) {
        self.sizes[cluster] += change;
        let pull = change / self.sizes[cluster];
        for (centre, x) in self.centres[cluster * point.len()..].iter_mut().zip(point) {
            *centre += pull * (x - *centre);
        }
    }

    fn within_squares(&self) -> f64 {
        let members = self.points.iter().zip(&self.labels);
        members.map(|(point, &cluster)| squared_distance(point, self.centre(cluster))).sum()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::describe::centred_squares;
    use crate::testing::{seeded, stream};

    fn squares(plane: &[f64], labels: &[usize]) -> f64 {
        let of = |cluster: usize, axis: usize| {
            let members = (0..labels.len()).filter(|&i| labels[i] == cluster);
            centred_squares(&members.map(|i| plane[2 * i + axis]).collect::<Vec<_>>())
        };
        (0..3).map(|cluster| of(cluster, 0) + of(cluster, 1)).sum()
    }

    proptest! {
        #![proptest_config(seeded(10))]
        #[test]
        fn many_starts_find_the_best_of_all_partitions(plane in prop::collection::vec(-1.0..1.0f64, 14)) {
            let partition = |code: usize| (0..7).map(|i| code / 3usize.pow(i) % 3).collect::<Vec<_>>();
            let least = (0..729).map(|code| squares(&plane, &partition(code))).fold(f64::INFINITY, f64::min);
            for search in [Search::Random, Search::Spread] {
                let labels = k_means(Points::new(&plane, 2), 3, 30, search, &mut stream(1));
                prop_assert!(squares(&plane, &labels) < least + 1e-12);
            }
        }

        #[test]
        fn after_one_start_no_single_move_helps(plane in prop::collection::vec(-1.0..1.0f64, 60)) {
            let labels = k_means(Points::new(&plane, 2), 3, 1, Search::Random, &mut stream(1));
            for (point, cluster) in (0..30).flat_map(|point| (0..3).map(move |cluster| (point, cluster))) {
                let mut moved = labels.clone();
                moved[point] = cluster;
                prop_assert!(squares(&plane, &moved) > squares(&plane, &labels) - 1e-9);
            }
        }
    }

    #[test]
    fn repeated_points_stay_together() {
        for search in [Search::Random, Search::Spread] {
            let labels = k_means(Points::new(&[5.0, 1.0, 5.0, 1.0], 1), 3, 2, search, &mut stream(1));
            assert_eq!(labels, [0, 1, 0, 1]);
        }
    }
}
