//! The rules that say which nodes are neighbours, and the networks that distances give.

use std::fmt;

use schemars::JsonSchema;
use serde::Deserialize;

use super::contiguity::Contiguity;
use super::distance::Distance;
use super::tree::{Point, Tree};
use crate::error::{Error, Result, require, require_positive};
use crate::network::Network;
use crate::numeric::sparse::Sparse;
use crate::system::limits::require_memory;
use crate::text::{count, grouped};
use crate::yaml::defaults::one;

const BYTES_PER_EDGE: f64 = 48.0;
/// The nodes whose neighbours are counted to estimate the size of a band.
const SAMPLED_NODES: usize = 128;

/// Which nodes are neighbours, given where they are.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[schemars(tag = "kind")]
pub enum Neighbours {
    /// Ties of weight 1 / distance^power.
    InverseDistance {
        #[serde(default = "one")]
        power: f64,
        /// Ties only nodes at most this far apart. Without it, every pair is tied.
        within: Option<f64>,
        /// By default `planar`, or `great_circle` for a map in degrees.
        distance: Option<Distance>,
    },
    /// Each node follows the `count` nodes nearest to it. Of two equally near, the earlier id is taken.
    Nearest {
        count: usize,
        /// By default `planar`, or `great_circle` for a map in degrees.
        distance: Option<Distance>,
    },
    /// Ties between nodes at most `within` apart.
    Band {
        within: f64,
        /// By default `planar`, or `great_circle` for a map in degrees.
        distance: Option<Distance>,
    },
    /// Ties between areas that share a vertex.
    Queen {
        /// Vertices this near, in the map's units, count as shared. By default about 10 mm.
        snap: Option<f64>,
    },
    /// Ties between areas that share more than one vertex.
    Rook {
        /// Vertices this near, in the map's units, count as shared. By default about 10 mm.
        snap: Option<f64>,
    },
}

impl Neighbours {
    /// The kind of distance, if the study states it.
    pub fn distance(&self) -> Option<Distance> {
        match *self {
            Self::InverseDistance { distance, .. }
            | Self::Nearest { distance, .. }
            | Self::Band { distance, .. } => distance,
            Self::Queen { .. } | Self::Rook { .. } => None,
        }
    }

    /// The same rule, measuring by `default` unless the study states a distance.
    pub fn or_distance(&self, default: Distance) -> Self {
        let mut rule = self.clone();
        if let Self::InverseDistance { distance, .. }
        | Self::Nearest { distance, .. }
        | Self::Band { distance, .. } = &mut rule
        {
            distance.get_or_insert(default);
        }
        rule
    }

    /// For a rule about shared borders, its kind and the stated `snap`.
    pub fn contiguity(&self) -> Option<(Contiguity, Option<f64>)> {
        match *self {
            Self::Queen { snap } => Some((Contiguity::Queen, snap)),
            Self::Rook { snap } => Some((Contiguity::Rook, snap)),
            _ => None,
        }
    }

    /// The network of nodes at these places.
    pub fn build(&self, x: &[f64], y: &[f64]) -> Result<Network> {
        let distance = self.distance().unwrap_or_default();
        let points = distance.points(x, y)?;
        match *self {
            Self::InverseDistance { power, within, .. } => {
                require_positive("power", power)?;
                let network = band(&points, distance, within, |gap| libm::pow(gap, -power))?;
                if let Some((i, j, _)) = network.entries().find(|(_, _, weight)| !weight.is_normal()) {
                    return Err(no_inverse((x[i], y[i]), (x[j], y[j])));
                }
                Ok(network)
            }
            Self::Nearest { count, .. } => nearest(&points, count),
            Self::Band { within, .. } => band(&points, distance, Some(within), |_| 1.0),
            Self::Queen { .. } | Self::Rook { .. } => {
                Err(Error::setting("neighbours", "needs `polygons` to find shared borders")
                    .hint("for points, use `nearest`, `band` or `inverse_distance`"))
            }
        }
    }
}

/// For a report: "each node's 4 nearest neighbours by planar distance".
impl fmt::Display for Neighbours {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, unit) = match self.distance().unwrap_or_default() {
            Distance::Planar => ("planar distance", ""),
            Distance::GreatCircle => ("great-circle distance", " km"),
        };
        match *self {
            Self::InverseDistance { power, within, .. } => {
                write!(f, "the inverse of {name}")?;
                if power != 1.0 {
                    write!(f, " to the power {power}")?;
                }
                within.map_or(Ok(()), |within| write!(f, ", up to {within}{unit}"))
            }
            Self::Nearest { count: wanted, .. } => {
                write!(f, "each node's {} by {name}", count(wanted, "nearest neighbour"))
            }
            Self::Band { within, .. } => write!(f, "ties up to a {name} of {within}{unit}"),
            Self::Queen { .. } => write!(f, "queen contiguity"),
            Self::Rook { .. } => write!(f, "rook contiguity"),
        }
    }
}

fn nearest(points: &[Point], wanted: usize) -> Result<Network> {
    let problem = format_args!("must be at least 1 and below the number of nodes, {}", points.len());
    require((1..points.len()).contains(&wanted), "count", problem)?;
    require_memory(BYTES_PER_EDGE * points.len() as f64 * wanted as f64, "this network")?;

    let tree = Tree::new(points);
    let mut edges = Vec::with_capacity(points.len() * wanted);
    for from in tree.nodes() {
        edges.extend(tree.nearest(from, wanted).map(|to| (from, to)));
    }
    Ok(Network::from_edges(points.len(), edges, true))
}

/// Ties every pair at most `within` apart, with the weight of its distance.
fn band(
    points: &[Point],
    distance: Distance,
    within: Option<f64>,
    weight: impl Fn(f64) -> f64,
) -> Result<Network> {
    require(within.is_none_or(|within| within > 0.0), "within", "must be above 0")?;
    if within.is_none() {
        require_memory(BYTES_PER_EDGE * (points.len() as f64).powi(2), "tying every pair of nodes")
            .map_err(|error| error.hint("set `within` to tie only nodes that are near each other"))?;
    }

    // The slack keeps a pair that is exactly `within` apart but for rounding.
    let reach = distance.chord(within.unwrap_or(f64::INFINITY)) * (1.0 + 1e-9);
    let tree = Tree::new(points);
    require_room(estimated_pairs(&tree, reach), points.len(), distance)?;

    let mut entries = Vec::new();
    for from in tree.nodes() {
        tree.within(from, reach, |to, chord| entries.push((from, to, weight(distance.along(chord)))));
        // The sample may have missed a dense cluster.
        require_room(entries.len() as f64, points.len(), distance)?;
    }
    Ok(Network::from_adjacency(Sparse::from_entries(points.len(), &entries), false))
}

/// The ordered pairs within `reach`. The tree keeps near nodes together, so nodes taken evenly from
/// it are a sample stratified by place.
fn estimated_pairs(tree: &Tree<'_>, reach: f64) -> f64 {
    let nodes = tree.nodes().count();
    let sample = Vec::from_iter(tree.nodes().step_by(nodes.div_ceil(SAMPLED_NODES).max(1)));

    let mut neighbours = 0usize;
    for &node in &sample {
        tree.within(node, reach, |_, _| neighbours += 1);
    }
    neighbours as f64 * nodes as f64 / sample.len().max(1) as f64
}

fn require_room(pairs: f64, nodes: usize, distance: Distance) -> Result<()> {
    require_memory(BYTES_PER_EDGE * pairs, "this network").map_err(|error| {
        let each = grouped((pairs / nodes as f64).round() as usize);
        let units = match distance {
            Distance::Planar => "the units of the coordinates",
            Distance::GreatCircle => "kilometres",
        };
        let hint =
            format!("make `within` smaller: it is in {units}, and gives a node about {each} neighbours");
        error.hint(hint).about("within")
    })
}

fn no_inverse(a: (f64, f64), b: (f64, f64)) -> Error {
    if a == b {
        Error::input(format!("two nodes are both at {a:?}, so their distance has no inverse"))
            .hint("merge them, or use `nearest` or `band`")
    } else {
        Error::setting("power", format_args!("puts the weight between {a:?} and {b:?} out of range"))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_close, seeded, settings};

    fn build(yaml: &str, x: &[f64], y: &[f64]) -> Result<Network> {
        settings::<Neighbours>(yaml).build(x, y)
    }

    proptest! {
        #![proptest_config(seeded(30))]
        /// On a small grid, so that many distances tie and many nodes coincide.
        #[test]
        fn the_tree_agrees_with_comparing_all_pairs(places in prop::collection::vec((0..7u8, 0..7u8), 6..90)) {
            let (x, y): (Vec<f64>, Vec<f64>) = places.iter().map(|&(x, y)| (f64::from(x), f64::from(y))).unzip();
            let nearest = build("{kind: nearest, count: 4}", &x, &y).unwrap();
            let band = build("{kind: band, within: 2}", &x, &y).unwrap();
            for i in 0..x.len() {
                let square = |j: &u32| ((x[i] - x[*j as usize]).powi(2) + (y[i] - y[*j as usize]).powi(2)) as u32;
                let mut others: Vec<u32> = (0..x.len() as u32).filter(|&j| j as usize != i).collect();
                let close: Vec<u32> = others.iter().copied().filter(|j| square(j) <= 4).collect();
                prop_assert_eq!(band.followees(i), close);
                others.sort_by_key(square);
                others[..4].sort_unstable();
                prop_assert_eq!(nearest.followees(i), &others[..4]);
            }
        }
    }

    #[test]
    fn weights_are_inverse_distances() {
        let plane =
            build("{kind: inverse_distance, power: 2, within: 6}", &[0.0, 3.0, 9.0], &[0.0, 4.0, 4.0])
                .unwrap();
        assert_eq!((plane.get(0, 1), plane.get(0, 2), plane.entry_count()), (0.04, 0.0, 4));
        let globe = "{kind: inverse_distance, distance: great_circle}";
        let globe = build(globe, &[179.5, -179.5, 10.0], &[0.0, 0.0, 90.0]).unwrap();
        assert_close(1.0 / globe.get(0, 1), 111.195, 1e-3);
        assert_close(1.0 / globe.get(2, 0), 10_007.557, 1e-3);
    }

    #[test]
    fn a_band_on_the_globe_is_in_kilometres() {
        let (x, y) = ([0.0, 1.0, 2.1], [0.0; 3]);
        let band = build("{kind: band, within: 112, distance: great_circle}", &x, &y).unwrap();
        assert_eq!(band.edges(), [(0, 1), (1, 0)]);
    }

    #[test]
    fn a_sample_estimates_the_pairs_of_a_band() {
        // A dense town and sparse country around it, in the worst order for a sample.
        let spacing = |node: usize| if node.is_multiple_of(4) { 0.01 } else { 1.0 };
        let place =
            |node: usize| [(node % 61) as f64 * spacing(node), (node / 61) as f64 * spacing(node), 0.0];
        let points = Vec::from_iter((0..2000).map(place));
        let tree = Tree::new(&points);

        let mut pairs = 0.0;
        tree.nodes().for_each(|node| tree.within(node, 2.0, |_, _| pairs += 1.0));
        assert_close(estimated_pairs(&tree, 2.0) / pairs, 1.0, 0.1);
    }

    #[test]
    fn mistakes_are_explained() {
        let message = |yaml| build(yaml, &[1.0, 1.0], &[95.0, 95.0]).unwrap_err().to_string();
        assert!(message("inverse_distance").contains("both at (1.0, 95.0)"));
        assert!(message("{kind: nearest, count: 2}").contains("below the number of nodes, 2"));
        assert!(message("{kind: band, within: 1, distance: great_circle}").contains("longitude first"));
    }
}
