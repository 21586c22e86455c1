//! Centralities from shortest paths. Paths run along edges, follower to followee, and count steps.

use super::Network;

pub struct PathCentralities {
    /// Shortest paths through the node, over ordered pairs of other nodes.
    pub betweenness: Vec<f64>,
    /// The sum of 1 / distance from every other node to this one.
    pub harmonic: Vec<f64>,
}

/// One breadth-first search from each node (Brandes, 2001): O(nodes x edges) time, linear memory.
pub fn path_centralities(network: &Network) -> PathCentralities {
    const UNSEEN: u32 = u32::MAX;
    let n = network.nodes();
    let (mut betweenness, mut harmonic) = (vec![0.0; n], vec![0.0; n]);
    let (mut distance, mut paths, mut dependency) = (vec![UNSEEN; n], vec![0.0; n], vec![0.0; n]);
    let mut reached = Vec::with_capacity(n);
    for source in 0..n {
        (distance[source], paths[source]) = (0, 1.0);
        reached.push(source);
        let mut next = 0;
        while let Some(&node) = reached.get(next) {
            next += 1;
            for (to, _) in network.row(node) {
                if distance[to] == UNSEEN {
                    distance[to] = distance[node] + 1;
                    reached.push(to);
                }
                if distance[to] == distance[node] + 1 {
                    paths[to] += paths[node];
                }
            }
        }
        for &node in reached[1..].iter().rev() {
            let onward = network.row(node).filter(|&(to, _)| distance[to] == distance[node] + 1);
            dependency[node] =
                paths[node] * onward.fold(0.0, |sum, (to, _)| sum + (1.0 + dependency[to]) / paths[to]);
            betweenness[node] += dependency[node];
            harmonic[node] += 1.0 / f64::from(distance[node]);
        }
        reached.drain(..).for_each(|node| (distance[node], paths[node]) = (UNSEEN, 0.0));
    }
    PathCentralities { betweenness, harmonic }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_diamond_with_a_tail_counted_by_hand() {
        let network = Network::from_edges(5, vec![(0, 1), (0, 2), (1, 3), (2, 3), (3, 4)], true);
        let found = path_centralities(&network);
        assert_eq!(found.betweenness, [0.0, 1.0, 1.0, 3.0, 0.0]);
        assert_eq!(found.harmonic[..4], [0.0, 1.0, 1.0, 2.5]);
        crate::testing::assert_close(found.harmonic[4], 1.0 + 0.5 + 0.5 + 1.0 / 3.0, 1e-12);
    }
}
