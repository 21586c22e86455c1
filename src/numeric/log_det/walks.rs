//! The short closed walks of a network: log det(I - B) = -sum of tr(B^k) / k, and tr(B^k) is a sum
//! over the closed walks of k steps.

use faer::Mat;

use super::traces::Directions;
use crate::numeric::sparse::Sparse;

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

const FAR: u8 = u8::MAX;

struct Search<'a> {
    forward: &'a Sparse,
    /// Steps back to the start, known up to `radius`.
    distance: Vec<u8>,
    radius: usize,
    path: Vec<u32>,
    /// Edges looked at so far, and the most allowed.
    work: usize,
    most_work: usize,
    walks: Walks,
}

impl Walks {
    /// Walks of up to `longest` steps, or fewer if that many would be slow to list or to sum.
    pub fn affordable(weights: &Sparse, longest: usize) -> Self {
        let backward = weights.transposed_pattern();
        (2..=longest)
            .rev()
            .find_map(|longest| Self::list(weights, &backward, longest))
            .expect("walks of two steps are within every budget")
    }

    fn list(forward: &Sparse, backward: &Sparse, longest: usize) -> Option<Self> {
        let (n, edges) = (forward.size(), forward.entry_count());
        let most_work = if longest == 2 { usize::MAX } else { 40 * edges + 1_000_000 };
        let most_nodes = 4 * edges + 200_000;
        let walks = Self { longest, nodes: Vec::new(), lengths: Vec::new(), weights: Vec::new() };
        let (distance, radius) = (vec![FAR; n], longest / 2);
        let mut search = Search { forward, distance, radius, path: Vec::new(), work: 0, most_work, walks };
        let mut marked = Vec::new();
        for start in 0..n as u32 {
            prefetch_neighbours(forward, start as usize);
            prefetch_neighbours(backward, start as usize);
            search.mark_ways_back(backward, start, &mut marked);
            if marked.len() > 1 {
                search.extend(start, start, 1.0);
            }
            marked.drain(..).for_each(|node| search.distance[node as usize] = FAR);
            if search.work > most_work || search.walks.nodes.len() > most_nodes {
                return None;
            }
        }
        Some(search.walks)
    }

    /// Calls `visit` with each walk and its term of -log det(I - diag(scales) W).
    #[inline(always)]
    pub fn for_each(&self, scales: &[f64], mut visit: impl FnMut(&[u32], f64)) {
        let mut rest = self.nodes.as_slice();
        for (&length, &weight) in self.lengths.iter().zip(&self.weights) {
            let walk;
            (walk, rest) = rest.split_at(length as usize);
            visit(walk, walk.iter().fold(weight, |product, &node| product * scales[node as usize]));
        }
    }

    /// diag(G_k) as columns, and the matrix of tr(G_k G_l).
    pub fn traces(&self, scales: &[f64], directions: &Directions) -> (Mat<f64>, Mat<f64>) {
        let d = directions.count();
        let (mut diagonals, mut squares) = (Mat::zeros(scales.len(), d), vec![0.0; d * d]);
        let (mut step, mut sum) = (vec![0.0; d], vec![0.0; d]);
        self.for_each(scales, |walk, term| {
            sum.fill(0.0);
            for (&from, &to) in walk.iter().zip(walk[1..].iter().chain(walk)) {
                directions.of_edge(from as usize, to as usize, &mut step);
                for k in 0..d {
                    diagonals[(from as usize, k)] += term * step[k];
                    // Pairs of distinct steps; the other order is added at the end.
                    for (square, earlier) in squares[k * d..][..d].iter_mut().zip(&sum) {
                        *square += term * step[k] * earlier;
                    }
                }
                sum.iter_mut().zip(&step).for_each(|(sum, step)| *sum += step);
            }
        });
        (diagonals, Mat::from_fn(d, d, |k, l| squares[k * d + l] + squares[l * d + k]))
    }
}

/// The searches from the next few nodes will read their neighbours' rows.
fn prefetch_neighbours(matrix: &Sparse, start: usize) {
    if start + 4 < matrix.size() {
        matrix.columns(start + 4).iter().for_each(|&node| matrix.prefetch_bounds(node));
        matrix.columns(start + 2).iter().for_each(|&node| matrix.prefetch_columns(node));
    }
}

impl Search<'_> {
    fn mark_ways_back(&mut self, backward: &Sparse, start: u32, marked: &mut Vec<u32>) {
        self.distance[start as usize] = 0;
        marked.push(start);
        let mut level = 0..1;
        for steps in 1..=self.radius as u8 {
            for at in level.clone() {
                for &node in backward.columns(marked[at] as usize).iter().rev() {
                    if node <= start {
                        break;
                    }
                    self.work += 1;
                    if self.distance[node as usize] == FAR {
                        self.distance[node as usize] = steps;
                        marked.push(node);
                    }
                }
            }
            level = level.end..marked.len();
        }
    }

    fn extend(&mut self, start: u32, node: u32, product: f64) {
        self.path.push(node);
        let left = self.walks.longest - self.path.len();
        let reach = if left > self.radius { FAR } else { left as u8 };
        let (followees, weights) = (self.forward.columns(node as usize), self.forward.values(node as usize));
        for (&next, weight) in followees.iter().zip(weights).rev() {
            if next < start || self.work > self.most_work {
                break;
            }
            self.work += 1;
            if self.distance[next as usize] > reach {
                continue;
            }
            if next == start {
                self.record(product * weight);
            }
            if left > 0 {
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
