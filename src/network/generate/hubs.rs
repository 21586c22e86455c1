//! Hubs with leaves of their own and neighbours in common, as in Toulis and Kao (2013).

use schemars::JsonSchema;
use serde::Deserialize;

use super::shared::{Drawn, Generate, check_size};
use crate::error::{Result, require};
use crate::network::Network;
use crate::numeric::random::Stream;

/// Hubs on a ring, joined only through the nodes that they share. The hubs are the first nodes.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct HubRing {
    hubs: usize,
    /// The neighbours that each hub has to itself.
    leaves: usize,
    /// The neighbours that each hub shares with the next.
    shared: usize,
}

/// Two hubs, the first two nodes, with neighbours in common between them.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Candy {
    /// The neighbours that each hub has to itself.
    leaves: usize,
    /// The neighbours of both hubs.
    shared: usize,
}

impl Generate for HubRing {
    fn check(&self) -> Result<()> {
        require(self.hubs >= 2, "hubs", "must be at least 2")?;
        check_hubs(self.hubs, self.leaves, self.shared)
    }

    fn is_random(&self) -> bool {
        false
    }

    fn generate(&self, _: &mut Stream) -> Drawn {
        chain(self.hubs, self.leaves, self.shared, self.hubs).into()
    }
}

impl Generate for Candy {
    fn check(&self) -> Result<()> {
        check_hubs(2, self.leaves, self.shared)
    }

    fn is_random(&self) -> bool {
        false
    }

    fn generate(&self, _: &mut Stream) -> Drawn {
        chain(2, self.leaves, self.shared, 1).into()
    }
}

fn check_hubs(hubs: usize, leaves: usize, shared: usize) -> Result<()> {
    let nodes = hubs.saturating_mul(leaves.saturating_add(shared).saturating_add(1));
    require(nodes < u32::MAX as usize, "leaves", "and `shared` make more than 4 billion nodes")?;
    check_size(nodes, 4.0 * nodes as f64)
}

/// Each of the first `links` hubs shares nodes with the next.
fn chain(hubs: usize, leaves: usize, shared: usize, links: usize) -> Network {
    let mut edges = Vec::new();
    let mut nodes = hubs;

    for hub in 0..hubs {
        let end = nodes + leaves + if hub < links { shared } else { 0 };
        edges.extend((nodes..end).map(|node| (hub as u32, node as u32)));
        edges.extend((nodes + leaves..end).map(|node| (((hub + 1) % hubs) as u32, node as u32)));
        nodes = end;
    }
    Network::from_edges(nodes, edges, false)
}
