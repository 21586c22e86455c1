//! Cutting a large network down to some nodes and those nearest to them.

use indexmap::IndexSet;

use crate::network::Network;

/// The `centres` and their neighbours, then the neighbours of those, and so on while there are few.
/// The nodes of one ring take turns, so that no hub uses up the `most` that there is room for.
pub fn surroundings(
    network: &Network,
    centres: &[usize],
    is_allowed: impl Fn(usize) -> bool,
    most: usize,
) -> IndexSet<usize> {
    let followers = network.transposed_pattern();
    let mut kept: IndexSet<usize> = centres.iter().copied().collect();

    let mut ring = 0..kept.len();
    while !ring.is_empty() {
        let neighbours = |at: usize| followers.columns(kept[at]).iter().chain(network.followees(kept[at]));
        let mut queues: Vec<_> = ring.clone().map(neighbours).collect();

        while !queues.is_empty() && kept.len() < most {
            queues.retain_mut(|queue| {
                let is_new = |node: &usize| is_allowed(*node) && !kept.contains(node);
                let next = queue.by_ref().map(|&node| node as usize).find(is_new);
                kept.extend(next.filter(|_| kept.len() < most));
                next.is_some()
            });
        }

        if kept.len() >= most / 3 {
            break;
        }
        ring = ring.end..kept.len();
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hubs_share_the_room() {
        // Node 0 has the followers 2 to 99, and node 1 has 100 to 104.
        let edges = (2..100).map(|node| (node, 0)).chain((100..105).map(|node| (node, 1))).collect();
        let network = Network::from_edges(200, edges, true);

        let kept = surroundings(&network, &[0, 1], |node| node != 2, 20);
        assert_eq!(kept.len(), 20);
        assert!((100..105).all(|node| kept.contains(&node)));
        assert!(!kept.contains(&2) && kept.iter().all(|&node| node < 105));
    }
}
