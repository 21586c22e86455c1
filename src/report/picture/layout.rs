//! Placing nodes so that distances on the page follow distances in the network.
//!
//! This minimises stress by stochastic gradient descent over pairs of nodes (Zheng, Pawar and
//! Goodman, 2019), from a fixed seed.

use std::collections::VecDeque;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SWEEPS: usize = 30;
/// The share of its error that an edge corrects in the last sweep.
const LAST_STEP: f64 = 0.05;
/// Parts the nodes that would start at one place, in lengths of an edge.
const JITTER: f64 = 0.01;

type Place = [f64; 2];

struct Pair {
    nodes: [usize; 2],
    distance: f64,
}

/// `edges` join nodes counted from 0, in either direction. The drawing's long side lies across.
pub fn lay_out(nodes: usize, edges: &[(usize, usize)]) -> Vec<Place> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut pairs = pairs(nodes, edges);

    let mut places = projected(nodes, &pairs);
    for coordinate in places.iter_mut().flatten() {
        *coordinate += JITTER * rng.random::<f64>();
    }

    // Steps shrink geometrically, from one that corrects even the farthest pair in full.
    let first_step = pairs.iter().map(|pair| pair.distance * pair.distance).fold(1.0, f64::max);
    for sweep in 0..SWEEPS {
        let step = first_step * libm::pow(LAST_STEP / first_step, sweep as f64 / (SWEEPS - 1) as f64);
        pairs.shuffle(&mut rng);
        for pair in &pairs {
            relax(&mut places, pair, step);
        }
    }
    squared(&level(&places))
}

/// A start from which chains come out straight, where a random one leaves them bowed. Each axis joins two
/// nodes that are far apart, and the others are projected on it (Faloutsos and Lin, 1995).
fn projected(nodes: usize, pairs: &[Pair]) -> Vec<Place> {
    let mut squares = vec![vec![0.0; nodes]; nodes];
    for &Pair { nodes: [a, b], distance } in pairs {
        squares[a][b] = distance * distance;
        squares[b][a] = distance * distance;
    }

    let across = projection(nodes, |a, b| squares[a][b]);
    let up = projection(nodes, |a, b| squares[a][b] - (across[a] - across[b]) * (across[a] - across[b]));
    across.iter().zip(up).map(|(&x, y)| [x, y]).collect()
}

/// `square` gives the squared distance between two nodes.
fn projection(nodes: usize, square: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let farthest = |from: usize| (0..nodes).max_by(|&a, &b| square(from, a).total_cmp(&square(from, b)));
    let Some(start) = farthest(0) else { return Vec::new() };
    let end = farthest(start).unwrap_or(start);

    let length = square(start, end).max(0.0).sqrt();
    if length < JITTER {
        return vec![0.0; nodes];
    }

    let along = |node: usize| (square(start, node) + length * length - square(end, node)) / (2.0 * length);
    (0..nodes).map(along).collect()
}

/// Moves two nodes towards their wanted distance, by a step weighted with its inverse square.
fn relax(places: &mut [Place], pair: &Pair, step: f64) {
    let [a, b] = pair.nodes;
    let across = places[a][0] - places[b][0];
    let up = places[a][1] - places[b][1];
    let length = (across * across + up * up).sqrt().max(1e-9);

    let share = (step / (pair.distance * pair.distance)).min(1.0);
    let pull = share * (length - pair.distance) / (2.0 * length);
    places[a] = [places[a][0] - pull * across, places[a][1] - pull * up];
    places[b] = [places[b][0] + pull * across, places[b][1] + pull * up];
}

/// Every pair with the length of its shortest path.
fn pairs(nodes: usize, edges: &[(usize, usize)]) -> Vec<Pair> {
    let mut neighbours = vec![Vec::new(); nodes];
    for &(a, b) in edges {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let steps: Vec<Vec<Option<u32>>> = (0..nodes).map(|node| steps_from(node, &neighbours)).collect();

    // Parts that no path joins stand a little farther apart than the middle of the widest is from its rim.
    let diameter = steps.iter().flatten().flatten().copied().max().unwrap_or(0);
    let apart = 0.6 * f64::from(diameter) + 1.5;

    let pair = |a: usize, b: usize| Pair { nodes: [a, b], distance: steps[a][b].map_or(apart, f64::from) };
    (0..nodes).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| pair(a, b)).collect()
}

/// By breadth-first search.
fn steps_from(start: usize, neighbours: &[Vec<usize>]) -> Vec<Option<u32>> {
    let mut steps = vec![None; neighbours.len()];
    steps[start] = Some(0);

    let mut queue = VecDeque::from([(start, 0)]);
    while let Some((node, distance)) = queue.pop_front() {
        for &next in &neighbours[node] {
            if steps[next].is_none() {
                steps[next] = Some(distance + 1);
                queue.push_back((next, distance + 1));
            }
        }
    }
    steps
}

/// Centres the places, and turns their principal axis to the horizontal.
fn level(places: &[Place]) -> Vec<Place> {
    let mean = |axis: usize| places.iter().map(|place| place[axis]).sum::<f64>() / places.len() as f64;
    let centre = [mean(0), mean(1)];
    let centred: Vec<Place> = places.iter().map(|[x, y]| [x - centre[0], y - centre[1]]).collect();

    let moment = |a: usize, b: usize| centred.iter().map(|place| place[a] * place[b]).sum::<f64>();
    let angle = libm::atan2(2.0 * moment(0, 1), moment(0, 0) - moment(1, 1)) / 2.0;
    turned(&centred, angle)
}

/// Turned by whole degrees to fit the smallest box. A square lattice has no principal axis to set it straight.
fn squared(places: &[Place]) -> Vec<Place> {
    let candidates = (-45..45).map(|degrees| turned(places, f64::from(degrees).to_radians()));
    candidates.min_by(|a, b| box_area(a).total_cmp(&box_area(b))).unwrap_or_default()
}

fn box_area(places: &[Place]) -> f64 {
    let extent = |axis: usize| {
        let values = || places.iter().map(|place| place[axis]);
        values().fold(f64::NEG_INFINITY, f64::max) - values().fold(f64::INFINITY, f64::min)
    };
    extent(0) * extent(1)
}

fn turned(places: &[Place], angle: f64) -> Vec<Place> {
    let (sin, cos) = libm::sincos(angle);
    places.iter().map(|[x, y]| [cos * x + sin * y, cos * y - sin * x]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn a_path_is_laid_out_as_a_level_line() {
        let edges: Vec<(usize, usize)> = (1..12).map(|node| (node - 1, node)).collect();
        let places = lay_out(12, &edges);

        for (node, place) in places.iter().enumerate() {
            assert_close((place[0] - places[0][0]).abs(), node as f64, 0.1);
            assert!(place[1].abs() < 0.4, "{place:?}");
        }
    }

    #[test]
    fn a_square_lattice_stands_straight() {
        let across = (0..36).filter(|node| node % 6 > 0).map(|node| (node - 1, node));
        let edges: Vec<(usize, usize)> = across.chain((6..36).map(|node| (node - 6, node))).collect();
        let places = lay_out(36, &edges);

        let [run, rise] = [0, 1].map(|axis| (places[5][axis] - places[0][axis]).abs());
        assert!(run.min(rise) < 0.03 * run.max(rise), "{run} by {rise}");
    }

    #[test]
    fn a_ring_is_laid_out_as_a_circle() {
        let edges: Vec<(usize, usize)> = (0..20).map(|node| (node, (node + 1) % 20)).collect();
        let radii: Vec<f64> = lay_out(20, &edges).iter().map(|[x, y]| x.hypot(*y)).collect();

        for radius in &radii {
            assert_close(radius / radii[0], 1.0, 0.05);
        }
    }
}
