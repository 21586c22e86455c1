//! Cutting a large network down to some nodes and those nearest to them.

use indexmap::IndexSet;

use crate::network::Network;

/// How many nodes a picture should have.
#[derive(Clone, Copy)]
pub struct Room {
    /// No further ring is added to so many.
    pub enough: usize,
    pub most: usize,
}

/// The `centres` and their neighbours, then the neighbours of those, and so on while there are few.
/// The nodes of one ring take turns, so that no hub uses up the room.
pub fn surroundings(
    network: &Network,
    centres: &[usize],
    is_allowed: impl Fn(usize) -> bool,
    Room { enough, most }: Room,
) -> IndexSet<usize> {
    let mut kept: IndexSet<usize> = centres.iter().copied().collect();

    let mut ring = 0..kept.len();
    while !ring.is_empty() {
        let followers = followers_of(network, &kept);
        let neighbours = |at: usize| followers[at].iter().chain(network.followees(kept[at]));
        let mut queues: Vec<_> = ring.clone().map(neighbours).collect();

        while !queues.is_empty() && kept.len() < most {
            queues.retain_mut(|queue| {
                let is_new = |node: &usize| is_allowed(*node) && !kept.contains(node);
                let next = queue.by_ref().map(|&node| node as usize).find(is_new);
                kept.extend(next.filter(|_| kept.len() < most));
                next.is_some()
            });
        }

        if kept.len() >= enough {
            break;
        }
        ring = ring.end..kept.len();
    }
    kept
}

/// One pass over the edges, which is much quicker than turning a large network round.
fn followers_of(network: &Network, nodes: &IndexSet<usize>) -> Vec<Vec<u32>> {
    let mut is_listed = vec![false; network.nodes()];
    nodes.iter().for_each(|&node| is_listed[node] = true);

    let (starts, followees, _) = network.parts();
    let mut followers = vec![Vec::new(); nodes.len()];
    for (edge, &followee) in followees.iter().enumerate() {
        if is_listed[followee as usize]
            && let Some(at) = nodes.get_index_of(&(followee as usize))
        {
            followers[at].push(starts.partition_point(|&start| start <= edge) as u32 - 1);
        }
    }
    followers
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hubs_share_the_room() {
        // Node 0 has the followers 2 to 99, and node 1 has 100 to 104.
        let edges = (2..100).map(|node| (node, 0)).chain((100..105).map(|node| (node, 1))).collect();
        let network = Network::from_edges(200, edges, true);

        let kept = surroundings(&network, &[0, 1], |node| node != 2, Room { enough: 6, most: 20 });
        assert_eq!(kept.len(), 20);
        assert!((100..105).all(|node| kept.contains(&node)));
        assert!(!kept.contains(&2) && kept.iter().all(|&node| node < 105));
    }

    #[test]
    fn a_second_ring_is_added_only_to_a_small_first_one() {
        // Node 0 has the followers 1 to 5, and node 1 has 6 to 49.
        let edges = (1..6).map(|node| (node, 0)).chain((6..50).map(|node| (node, 1))).collect();
        let network = Network::from_edges(50, edges, true);
        let size = |enough| surroundings(&network, &[0], |_| true, Room { enough, most: 30 }).len();

        assert_eq!(size(6), 6);
        assert_eq!(size(7), 30);
    }
}
