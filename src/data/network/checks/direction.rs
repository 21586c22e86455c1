//! A directed network that looks like one half of an undirected one.

use crate::network::Network;
use crate::text::count;

/// Fewer edges than this can all run one way by chance.
const FEWEST_EDGES: usize = 8;

/// A warning, if the edges all run one way in the order of the ids, or in any order at all.
pub fn one_way(network: &Network, file: &str) -> Option<String> {
    let edges = network.entry_count();
    if edges < FEWEST_EDGES {
        return None;
    }

    let evidence = if network.entries().all(|(from, to, _)| from < to) {
        "run from an earlier id to a later one"
    } else if network.entries().all(|(from, to, _)| from > to) {
        "run from a later id to an earlier one"
    } else if lacks_expected_cycles(network) {
        "run one way in some order of the nodes, as no path ever leads back"
    } else {
        return None;
    };
    Some(format!(
        "All {} of {file} {evidence}, so it may list each tie of an undirected network once. If so, set \
         `directed: false`; if its ties do run one way, set `directed: true`.",
        count(edges, "edge")
    ))
}

/// Where each node follows one other at most, or has one follower at most, cycles are not expected.
fn lacks_expected_cycles(network: &Network) -> bool {
    let followees = || (0..network.nodes()).map(|node| network.followees(node).len());
    // A network without cycles has a node that follows nobody.
    if followees().all(|followees| followees <= 1) || followees().all(|followees| followees > 0) {
        return false;
    }

    let followers = network.in_degrees();
    followers.iter().any(|&followers| followers > 1.0) && is_acyclic(network, followers)
}

/// Removes nodes without followers until none is left (Kahn, 1962).
fn is_acyclic(network: &Network, mut followers: Vec<f64>) -> bool {
    let mut removable = Vec::from_iter((0..network.nodes()).filter(|&node| followers[node] == 0.0));
    let mut removed = 0;
    while let Some(node) = removable.pop() {
        removed += 1;
        for &followee in network.followees(node) {
            followers[followee as usize] -= 1.0;
            if followers[followee as usize] == 0.0 {
                removable.push(followee as usize);
            }
        }
    }
    removed == network.nodes()
}
