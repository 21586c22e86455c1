//! Networks from coordinates.

mod tree;

use schemars::JsonSchema;
use serde::Deserialize;

use self::tree::{Point, Tree};
use super::Network;
use crate::error::{Error, Result, require, require_positive};
use crate::numeric::sparse::Sparse;
use crate::system::limits::require_memory;
use crate::text::count;
use crate::yaml::defaults::one;

/// The Earth's mean radius.
const EARTH_KM: f64 = 6371.0088;
const BYTES_PER_EDGE: f64 = 48.0;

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
        #[serde(default)]
        distance: Distance,
    },
    /// Each node follows the `count` nodes nearest to it. Of two equally near, the earlier id is taken.
    Nearest {
        count: usize,
        #[serde(default)]
        distance: Distance,
    },
    /// Ties between nodes at most `within` apart.
    Band {
        within: f64,
        #[serde(default)]
        distance: Distance,
    },
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Distance {
    /// In a straight line, in the coordinates' units.
    #[default]
    Planar,
    /// In kilometres over the Earth, from longitude and latitude in degrees.
    GreatCircle,
}

impl Neighbours {
    pub fn build(&self, x: &[f64], y: &[f64]) -> Result<Network> {
        match *self {
            Self::InverseDistance { power, within, distance } => {
                require_positive("power", power)?;
                let weight = |gap: f64| libm::pow(gap, -power);
                let network = ties(&distance.points(x, y)?, distance, within, weight)?;
                let unusable = network.entries().find(|(_, _, weight)| !weight.is_normal());
                unusable.map_or(Ok(network), |(i, j, _)| Err(no_inverse((x[i], y[i]), (x[j], y[j]))))
            }
            Self::Nearest { count, distance } => nearest(&distance.points(x, y)?, count),
            Self::Band { within, distance } => ties(&distance.points(x, y)?, distance, Some(within), |_| 1.0),
        }
    }
}

/// For a report: "each node's 4 nearest neighbours by planar distance".
impl std::fmt::Display for Neighbours {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (Self::InverseDistance { distance, .. }
        | Self::Nearest { distance, .. }
        | Self::Band { distance, .. }) = self;
        let (name, unit) = match distance {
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
        }
    }
}

impl Distance {
    /// Places in space whose straight-line distances are in the same order as this distance.
    fn points(self, x: &[f64], y: &[f64]) -> Result<Vec<Point>> {
        let place = |(&x, &y): (&f64, &f64)| match self {
            Self::Planar if x.abs() < 1e150 && y.abs() < 1e150 => Ok([x, y, 0.0]),
            Self::Planar => Err(Error::input(format!("({x}, {y}) is not a usable pair of coordinates"))),
            Self::GreatCircle if x.abs() <= 360.0 && y.abs() <= 90.0 => {
                let (longitude, latitude) = (libm::sincos(x.to_radians()), libm::sincos(y.to_radians()));
                Ok([latitude.1 * longitude.1, latitude.1 * longitude.0, latitude.0])
            }
            Self::GreatCircle => {
                Err(Error::input(format!("({x}, {y}) is not a longitude and a latitude in degrees"))
                    .hint("give the longitude first, or use `distance: planar` for projected coordinates")
                    .about("distance"))
            }
        };
        x.iter().zip(y).map(place).collect()
    }

    fn along(self, chord: f64) -> f64 {
        match self {
            Self::Planar => chord,
            Self::GreatCircle => 2.0 * EARTH_KM * libm::asin((chord / 2.0).min(1.0)),
        }
    }

    fn chord(self, distance: f64) -> f64 {
        match self {
            Self::GreatCircle if distance < std::f64::consts::PI * EARTH_KM => {
                2.0 * libm::sin(distance / (2.0 * EARTH_KM))
            }
            _ => distance,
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

fn ties(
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
    let mut entries = Vec::new();
    for from in tree.nodes() {
        tree.within(from, reach, |to, chord| entries.push((from, to, weight(distance.along(chord)))));
        require_memory(BYTES_PER_EDGE * entries.len() as f64, "this network")
            .map_err(|error| error.hint("make `within` smaller").about("within"))?;
    }
    Ok(Network::from_adjacency(Sparse::from_entries(points.len(), &entries), false))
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
    fn mistakes_are_explained() {
        let message = |yaml| build(yaml, &[1.0, 1.0], &[95.0, 95.0]).unwrap_err().to_string();
        assert!(message("inverse_distance").contains("both at (1.0, 95.0)"));
        assert!(message("{kind: nearest, count: 2}").contains("below the number of nodes, 2"));
        assert!(message("{kind: band, within: 1, distance: great_circle}").contains("longitude first"));
    }
}
