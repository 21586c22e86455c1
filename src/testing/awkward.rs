//! Networks of the shapes that strain sparse algebra in different ways.

use rand::RngExt;

use crate::network::Network;
use crate::numeric::random::Stream;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Directed,
    Symmetric,
    Weighted,
    HeavyTailed,
    HalfIsolated,
    Lattice,
}

pub const SHAPES: [Shape; 6] = [
    Shape::Directed,
    Shape::Symmetric,
    Shape::Weighted,
    Shape::HeavyTailed,
    Shape::HalfIsolated,
    Shape::Lattice,
];

pub fn awkward_network(shape: Shape, nodes: usize, rng: &mut Stream) -> Network {
    // The higher the power, the more the followees crowd among the first nodes.
    let mut random_edges = |per_node: usize, power: i32| -> Vec<(u32, u32)> {
        let mut node = |power: i32| (rng.random::<f64>().powi(power) * nodes as f64) as u32;
        (0..per_node * nodes).map(|_| (node(1), node(power))).collect()
    };

    match shape {
        Shape::Directed => Network::from_edges(nodes, random_edges(5, 1), true),
        Shape::Symmetric => Network::from_edges(nodes, random_edges(3, 1), false),
        Shape::HeavyTailed => Network::from_edges(nodes, random_edges(3, 4), false),
        Shape::Lattice => Network::from_edges(nodes, lattice_edges(nodes as u32), false),
        Shape::Weighted => {
            let unweighted = Network::from_edges(nodes, random_edges(4, 1), true);
            let weights = unweighted.map(|i, j, _| (((7 * i + 13 * j) % 10) as f64 / 2.0).exp());
            Network::from_adjacency(weights, true)
        }
        Shape::HalfIsolated => {
            let edges = random_edges(5, 1).into_iter().map(|(from, to)| (from / 2, to / 2));
            Network::from_edges(nodes, edges.collect(), true)
        }
    }
}

fn lattice_edges(nodes: u32) -> Vec<(u32, u32)> {
    let width = nodes.isqrt();
    let along_rows = (1..nodes).filter(|node| node % width != 0).map(|node| (node - 1, node));
    let along_columns = (width..nodes).map(|node| (node - width, node));
    along_rows.chain(along_columns).collect()
}
