//! The notes that every network gets, wherever it came from.

use crate::data::dataset::Dataset;
use crate::data::ids::some_ids;
use crate::network::Network;
use crate::text::count;

/// The size and direction of a network that comes from `origin`.
pub fn size(network: &Network, origin: &str, [follower, followee]: [&str; 2]) -> String {
    let nodes = count(network.nodes(), "node");
    if network.is_directed() {
        let edges = count(network.entry_count(), "directed edge");
        format!(
            "The network has {nodes} and {edges} from {origin}: {follower} follows, and is influenced by, {followee}."
        )
    } else {
        let edges = count(network.entry_count() / 2, "undirected edge");
        format!("The network has {nodes} and {edges} from {origin}: influence runs both ways.")
    }
}

/// The nodes that follow nobody, each called a `noun`.
pub fn isolates(network: &Network, data: &Dataset, noun: &str) -> String {
    let lone = Vec::from_iter((0..network.nodes()).filter(|&node| network.followees(node).is_empty()));
    if lone.is_empty() {
        return format!("There are no {noun}s: every node follows another.");
    }
    let names = some_ids(lone.iter().map(|&node| data.id(node)));
    format!("Kept with a zero row: {}, following nobody ({names}).", count(lone.len(), noun))
}
