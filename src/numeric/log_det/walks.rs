//! The short closed walks of a network: log det(I - B) = -sum of tr(B^k) / k, and tr(B^k) is a sum
//! over the closed walks of k steps.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use faer::Mat;

use super::rows::CACHED_ROWS;
use super::scales::Directions;
use crate::numeric::sparse::Sparse;
use crate::system::parallel::map_runs;

/// The distance of a node from which no short way leads back to the start.
const FAR: u8 = u8::MAX;

/// Each walk is listed from its lowest node, and weighted by 1 / (its visits to that node).
#[derive(Debug, Clone)]
pub struct Walks {
    pub longest: usize,
    /// The nodes of one walk after another, without the return to the first.
    nodes: Vec<u32>,
    lengths: Vec<u8>,
    /// The product of the edges' weights, over the visits.
    weights: Vec<f64>,
}

/// What the walks give of G_k = (dB / d theta_k) (I - B)^-1.
pub struct WalkTraces {
    /// diag(G_k), as columns.
    pub diagonals: Mat<f64>,
    /// tr(G_k G_l).
    pub squares: Mat<f64>,
}

impl Walks {
    /// Walks of up to `longest` steps, or fewer if that many would be slow to list or to sum.
    pub fn affordable(weights: &Sparse, longest: usize) -> Self {
        let backward = weights.transposed_pattern();
        (2..=longest)
            .rev()
            .find_map(|longest| Self::within_budget(weights, &backward, longest))
            .expect("walks of two steps are within every budget")
    }

    /// `None` if the walks take too long to find, or are too many.
    fn within_budget(forward: &Sparse, backward: &Sparse, longest: usize) -> Option<Self> {
        let edges = forward.entry_count();
        let work = Budget::new(if longest == 2 { usize::MAX } else { 40 * edges + 1_000_000 });
        let storage = Budget::new(4 * edges + 200_000);

        let parts = map_runs(forward.size(), |starts| {
            let mut search = Search::new(forward, backward, longest, work.left());
            search.list(starts, storage.left());
            work.spend(search.work);
            storage.spend(search.walks.nodes.len());
            search.walks
        });
        if work.is_overspent() || storage.is_overspent() {
            return None;
        }

        parts.into_iter().reduce(|mut walks, part| {
            walks.nodes.extend(part.nodes);
            walks.lengths.extend(part.lengths);
            walks.weights.extend(part.weights);
            walks
        })
    }

    /// Walks of two steps, each given as its two nodes and its weight.
    pub fn of_pairs(pairs: impl Iterator<Item = (usize, usize, f64)>) -> Self {
        let mut nodes = Vec::new();
        let mut weights = Vec::new();
        for (first, second, weight) in pairs {
            nodes.extend([first as u32, second as u32]);
            weights.push(weight);
        }
        Self { longest: 2, nodes, lengths: vec![2; weights.len()], weights }
    }

    /// Calls `visit` with each walk and its term of -log det(I - diag(scales) W).
    #[inline(always)]
    pub fn for_each(&self, scales: &[f64], mut visit: impl FnMut(&[u32], f64)) {
        let mut rest = self.nodes.as_slice();
        for (&length, &weight) in self.lengths.iter().zip(&self.weights) {
            let (walk, later) = rest.split_at(length as usize);
            rest = later;

            let term = walk.iter().fold(weight, |product, &node| product * scales[node as usize]);
            visit(walk, term);
        }
    }

    pub fn traces(&self, scales: &[f64], directions: &Directions) -> WalkTraces {
        let count = directions.count();
        let mut diagonals = Mat::zeros(scales.len(), count);
        // Over pairs of distinct steps in one order; the other order is added at the end.
        let mut half_squares = vec![0.0; count * count];
        let mut slopes = vec![0.0; count];
        let mut earlier_slopes = vec![0.0; count];

        self.for_each(scales, |walk, term| {
            earlier_slopes.fill(0.0);
            let next_nodes = walk[1..].iter().chain(walk);
            for (&from, &to) in walk.iter().zip(next_nodes) {
                directions.of_edge(from as usize, to as usize, &mut slopes);
                for (k, slope) in slopes.iter().enumerate() {
                    let derivative = term * slope;
                    diagonals[(from as usize, k)] += derivative;
                    for (square, earlier) in
                        half_squares[k * count..][..count].iter_mut().zip(&earlier_slopes)
                    {
                        *square += derivative * earlier;
                    }
                }
                for (earlier, slope) in earlier_slopes.iter_mut().zip(&slopes) {
                    *earlier += slope;
                }
            }
        });

        let both_orders = |k, l| half_squares[k * count + l] + half_squares[l * count + k];
        WalkTraces { diagonals, squares: Mat::from_fn(count, count, both_orders) }
    }
}

/// An allowance that the searches of all threads draw on. A search stops short only once it has taken more
/// than was left, so whether the whole is overspent does not depend on their order.
struct Budget {
    allowed: usize,
    spent: AtomicUsize,
}

impl Budget {
    fn new(allowed: usize) -> Self {
        Self { allowed, spent: AtomicUsize::new(0) }
    }

    fn left(&self) -> usize {
        self.allowed.saturating_sub(self.spent.load(Ordering::Relaxed))
    }

    fn spend(&self, amount: usize) {
        self.spent.fetch_add(amount, Ordering::Relaxed);
    }

    fn is_overspent(&self) -> bool {
        self.spent.load(Ordering::Relaxed) > self.allowed
    }
}

/// A depth-first search from each node, which turns back wherever it could not return in time.
struct Search<'a> {
    forward: &'a Sparse,
    backward: &'a Sparse,
    /// Steps back to the start, known up to `radius`.
    distance: Vec<u8>,
    radius: usize,
    /// The nodes whose distance is known.
    marked: Vec<u32>,
    path: Vec<u32>,
    /// Edges looked at so far, and the most allowed.
    work: usize,
    most_work: usize,
    walks: Walks,
}

impl<'a> Search<'a> {
    fn new(forward: &'a Sparse, backward: &'a Sparse, longest: usize, most_work: usize) -> Self {
        Self {
            forward,
            backward,
            distance: vec![FAR; forward.size()],
            radius: longest / 2,
            marked: Vec::new(),
            path: Vec::new(),
            work: 0,
            most_work,
            walks: Walks { longest, nodes: Vec::new(), lengths: Vec::new(), weights: Vec::new() },
        }
    }

    /// Lists the walks from these nodes, until that has taken too much work or storage.
    fn list(&mut self, starts: Range<usize>, most_stored: usize) {
        for start in starts.start as u32..starts.end as u32 {
            prefetch_neighbours(self.forward, start as usize);
            prefetch_neighbours(self.backward, start as usize);

            self.mark_ways_back(start);
            if self.marked.len() > 1 {
                self.extend(start, start, 1.0);
            }
            for node in self.marked.drain(..) {
                self.distance[node as usize] = FAR;
            }

            if self.work > self.most_work || self.walks.nodes.len() > most_stored {
                return;
            }
        }
    }

    /// A breadth-first search against the edges, among the nodes after `start`.
    fn mark_ways_back(&mut self, start: u32) {
        self.distance[start as usize] = 0;
        self.marked.push(start);

        let mut level = 0..1;
        for steps in 1..=self.radius as u8 {
            for at in level.clone() {
                for &node in self.backward.columns(self.marked[at] as usize).iter().rev() {
                    if node <= start {
                        break;
                    }
                    self.work += 1;
                    if self.distance[node as usize] == FAR {
                        self.distance[node as usize] = steps;
                        self.marked.push(node);
                    }
                }
            }
            level = level.end..self.marked.len();
        }
    }

    /// Goes on from `node`, where `product` is that of the weights on the path so far.
    fn extend(&mut self, start: u32, node: u32, product: f64) {
        self.path.push(node);
        let steps_left = self.walks.longest - self.path.len();
        let furthest = if steps_left > self.radius { FAR } else { steps_left as u8 };

        let followees = self.forward.columns(node as usize);
        let weights = self.forward.values(node as usize);
        for (&next, weight) in followees.iter().zip(weights).rev() {
            if next < start || self.work > self.most_work {
                break;
            }
            self.work += 1;

            if self.distance[next as usize] > furthest {
                continue;
            }
            if next == start {
                self.record(product * weight);
            }
            if steps_left > 0 {
                self.extend(start, next, product * weight);
            }
        }

        self.path.pop();
    }

    fn record(&mut self, product: f64) {
        let visits = self.path.iter().filter(|&&node| node == self.path[0]).count();
        self.work += 4 * self.path.len();

        self.walks.nodes.extend(&self.path);
        self.walks.lengths.push(self.path.len() as u8);
        self.walks.weights.push(product / visits as f64);
    }
}

/// The searches from the next few nodes will read their neighbours' rows.
#[inline(always)]
fn prefetch_neighbours(matrix: &Sparse, start: usize) {
    if matrix.size() <= CACHED_ROWS || start + 4 >= matrix.size() {
        return;
    }
    for &node in matrix.columns(start + 4) {
        matrix.prefetch_bounds(node);
    }
    for &node in matrix.columns(start + 2) {
        matrix.prefetch_columns(node);
    }
}
