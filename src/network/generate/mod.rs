//! Network generators. Each draws its edges directly, in time linear in their number.

mod chung_lu;
mod hubs;
mod independent;
mod lattice;
mod power_law;
mod small_world;

use rand::RngExt;
use rand::seq::index;
use schemars::JsonSchema;
use serde::Deserialize;

use super::Network;
use crate::error::{Result, require};
use crate::numeric::random::Stream;
use crate::system::limits::require_memory;

/// How to draw a network.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(tag = "kind")]
pub enum Generator {
    ErdosRenyi(independent::ErdosRenyi),
    Block(independent::Block),
    PowerLaw(power_law::PowerLaw),
    Lattice(lattice::Lattice),
    SmallWorld(small_world::SmallWorld),
    ChungLu(chung_lu::ChungLu),
    HubRing(hubs::HubRing),
    Candy(hubs::Candy),
}

pub trait Generate {
    /// Refuses impossible settings, and sizes that memory cannot hold.
    fn check(&self) -> Result<()>;
    fn draw(&self, rng: &mut Stream) -> Network;
}

impl std::ops::Deref for Generator {
    type Target = dyn Generate;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::ErdosRenyi(generator) => generator,
            Self::Block(generator) => generator,
            Self::PowerLaw(generator) => generator,
            Self::Lattice(generator) => generator,
            Self::SmallWorld(generator) => generator,
            Self::ChungLu(generator) => generator,
            Self::HubRing(generator) => generator,
            Self::Candy(generator) => generator,
        }
    }
}

fn check_size(nodes: usize, expected_edges: f64) -> Result<()> {
    require((2..u32::MAX as usize).contains(&nodes), "nodes", "must lie between 2 and 4 billion")?;
    require_memory(64.0 * nodes as f64 + 32.0 * expected_edges, "this network")
}

/// Visits `count` distinct nodes other than `node`, or all of them if there are fewer.
fn others(rng: &mut Stream, nodes: usize, node: usize, count: usize, mut visit: impl FnMut(u32)) {
    const FEW: usize = 11;
    let (choices, count) = (nodes - 1, count.min(nodes - 1));
    let mut visit = |other: u32| visit(other + u32::from(other >= node as u32));
    if count > FEW {
        return index::sample(rng, choices, count).into_iter().for_each(|other| visit(other as u32));
    }
    // Floyd's method (Bentley and Floyd, 1987), on the stack: most nodes have few neighbours.
    let mut drawn = [0; FEW];
    for (at, last) in ((choices - count) as u32..choices as u32).enumerate() {
        drawn[at] = rng.random_range(0..=last);
        if let Some(repeat) = drawn[..at].iter().position(|&earlier| earlier == drawn[at]) {
            drawn[repeat] = last;
        }
    }
    drawn[..count].iter().for_each(|&other| visit(other));
}

/// Builds the network, first giving `followees` random ones to each node that follows nobody.
fn finish(
    rng: &mut Stream,
    nodes: usize,
    mut edges: Vec<(u32, u32)>,
    directed: bool,
    followees: usize,
) -> Network {
    if followees > 0 {
        let mut follows = vec![false; nodes];
        for &(from, to) in &edges {
            follows[from as usize] = true;
            follows[to as usize] |= !directed;
        }
        for node in (0..nodes).filter(|&node| !follows[node]) {
            others(rng, nodes, node, followees, |to| edges.push((node as u32, to)));
        }
    }
    Network::from_edges(nodes, edges, directed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, settings, stream};

    fn draw(yaml: &str) -> Network {
        let generator: Generator = settings(yaml);
        generator.check().unwrap();
        generator.draw(&mut stream(1))
    }

    #[test]
    fn densities_are_as_stated() {
        for (yaml, density) in [
            ("{kind: erdos_renyi, nodes: 2000, probability: 0.01}", 0.01),
            ("{kind: erdos_renyi, nodes: 2000, probability: 0.01, directed: false}", 0.01),
            ("{kind: block, nodes: 2000, blocks: 4, within: 0.04, between: 0.004}", 0.013),
            (
                "{kind: block, nodes: 2000, blocks: 4, within: 0.04, between: 0.004, sizes: equal, directed: false}",
                0.013,
            ),
        ] {
            assert_close(draw(yaml).density(), density, 0.03 * density);
        }
    }

    #[test]
    fn certain_and_impossible_edges() {
        assert_eq!(draw("{kind: erdos_renyi, nodes: 9, probability: 1}").entry_count(), 72);
        assert_eq!(draw("{kind: erdos_renyi, nodes: 9, probability: 0}").entry_count(), 0);
        assert_eq!(
            draw("{kind: erdos_renyi, nodes: 9, probability: 0, followees_if_none: 3}").out_degrees(),
            [3.0; 9]
        );
        assert_eq!(
            draw("{kind: block, nodes: 9, blocks: 3, within: 1, between: 0, sizes: equal}").entry_count(),
            18
        );
        assert_eq!(draw("{kind: lattice, rows: 3, columns: 4}").entry_count(), 34);
    }

    #[test]
    fn power_law_in_degrees_follow_zipf() {
        let degrees = draw("{kind: power_law, nodes: 40000, exponent: 2.5}").in_degrees();
        let zeta = 1.341_487_257;
        for k in [1.0f64, 2.0, 3.0] {
            let share = degrees.iter().filter(|&&degree| degree == k).count() as f64 / 40_000.0;
            assert_close(share, k.powf(-2.5) / zeta, 0.007);
        }
    }

    #[test]
    fn a_small_world_moves_the_stated_share_of_its_ties() {
        for rewiring in [0.0, 0.3, 1.0] {
            let network =
                draw(&format!("{{kind: small_world, nodes: 3000, degree: 6, rewiring: {rewiring}}}"));
            let moved = network.entries().filter(|&(i, j, _)| (4..=2996).contains(&i.abs_diff(j))).count();
            assert_eq!(network.entry_count(), 18_000);
            assert_close(moved as f64 / 18_000.0, rewiring, 0.015);
        }
        assert_eq!(draw("{kind: small_world, nodes: 7, degree: 6, rewiring: 1}").entry_count(), 42);
    }

    #[test]
    fn chung_lu_ties_have_their_stated_probabilities() {
        let generator: Generator = settings("{kind: chung_lu, nodes: 8, degree: 3, exponent: 2.5}");
        let mut rng = stream(1);
        let networks: Vec<Network> = (0..4000).map(|_| generator.draw(&mut rng)).collect();
        let shape: Vec<f64> = (1..=8).map(|i| f64::from(i).powf(-2.0 / 3.0)).collect();
        let weight = |i: usize| 24.0 * shape[i] / shape.iter().sum::<f64>();
        for (i, j) in (0..8).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let share = networks.iter().map(|network| network.get(i, j)).sum::<f64>() / 4000.0;
            assert_close(share, (weight(i) * weight(j) / 24.0).min(1.0), 0.025);
        }
    }

    #[test]
    fn hubs_have_their_leaves_and_shared_nodes() {
        let candy = draw("{kind: candy, leaves: 2, shared: 3}");
        assert_eq!(candy.out_degrees(), [5.0, 5.0, 1.0, 1.0, 2.0, 2.0, 2.0, 1.0, 1.0]);
        let ring = draw("{kind: hub_ring, hubs: 3, leaves: 1, shared: 1}");
        assert_eq!([0, 1, 2].map(|hub| ring.followees(hub)), [[3, 4, 8], [4, 5, 6], [6, 7, 8]]);
    }

    #[test]
    fn mirrored_blocks_have_the_density_that_zhu_and_pan_print() {
        let generator: Generator = settings(
            "{kind: block, nodes: 100, blocks: 5, sizes: equal, within: 0.3 * 100^-0.3, between: 0.003,
              followees_if_none: 3, mirrored: true}",
        );
        let mut rng = stream(1);
        assert_close(
            (0..200).map(|_| generator.draw(&mut rng).density()).sum::<f64>() / 200.0,
            0.022,
            0.0007,
        );
    }
}
