//! The nodes within some steps of each node, for errors that are correlated along the network.

use faer::Mat;

use crate::network::Network;
use crate::numeric::sparse::Sparse;

pub struct Neighbourhoods<'a> {
    followees: &'a Sparse,
    /// `None` for an undirected network.
    followers: Option<Sparse>,
    steps: usize,
    /// Each row's node.
    nodes: &'a [usize],
    /// How many rows each node has.
    rows_of_node: Vec<f64>,
}

/// A sum over the ordered pairs of rows that are near each other, a row with itself included.
pub struct PairSum {
    pub products: Mat<f64>,
    /// Of all ordered pairs.
    pub share_of_pairs: f64,
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(network: &'a Network, steps: usize, nodes: &'a [usize]) -> Self {
        let mut rows_of_node = vec![0.0; network.nodes()];
        nodes.iter().for_each(|&node| rows_of_node[node] += 1.0);

        let followers = network.is_directed().then(|| network.transposed_pattern());
        Self { followees: network, followers, steps, nodes, rows_of_node }
    }

    /// Sums s_i s_j' over near pairs, where s_i is row i of `scores`. `None` as soon as more than
    /// `largest_share` of all pairs are near.
    pub fn sum_pairs(&self, scores: &Mat<f64>, largest_share: f64) -> Option<PairSum> {
        let width = scores.ncols();
        let all_pairs = (self.nodes.len() as f64).powi(2);

        // A column for each node, so that its scores lie together.
        let mut by_node = Mat::<f64>::zeros(width, self.rows_of_node.len());
        for (row, &node) in self.nodes.iter().enumerate() {
            (0..width).for_each(|term| by_node[(term, node)] += scores[(row, term)]);
        }

        let mut products = Mat::<f64>::zeros(width, width);
        let mut near_pairs = 0.0;
        let mut last_reached_from = vec![usize::MAX; self.rows_of_node.len()];

        for (node, &rows) in self.rows_of_node.iter().enumerate().filter(|(_, rows)| **rows > 0.0) {
            let mut around = vec![0.0; width];
            for near in self.reach(node, &mut last_reached_from) {
                near_pairs += rows * self.rows_of_node[near];
                around.iter_mut().zip(by_node.col_as_slice(near)).for_each(|(total, score)| *total += score);
            }
            if near_pairs > largest_share * all_pairs {
                return None;
            }

            for (j, total) in around.iter().enumerate() {
                (0..width).for_each(|i| products[(i, j)] += by_node[(i, node)] * total);
            }
        }

        Some(PairSum { products, share_of_pairs: near_pairs / all_pairs })
    }

    /// A breadth-first search, which passes through nodes that have no row too.
    fn reach(&self, start: usize, last_reached_from: &mut [usize]) -> Vec<usize> {
        let mut reached = vec![start];
        last_reached_from[start] = start;
        let mut frontier = 0..1;

        for _ in 0..self.steps {
            for at in frontier.clone() {
                let node = reached[at];
                let followers = self.followers.as_ref().map_or(&[][..], |followers| followers.columns(node));

                for &next in self.followees.columns(node).iter().chain(followers) {
                    if std::mem::replace(&mut last_reached_from[next as usize], start) != start {
                        reached.push(next as usize);
                    }
                }
            }

            frontier = frontier.end..reached.len();
            if frontier.is_empty() {
                break;
            }
        }

        reached
    }
}
