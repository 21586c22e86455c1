//! Distances in the plane and over the globe.

use schemars::JsonSchema;
use serde::Deserialize;

use super::tree::Point;
use crate::error::{Error, Result};
use crate::network::outline::on_unit_sphere;

/// The Earth's mean radius.
const EARTH_KM: f64 = 6371.0088;
/// The squares of larger coordinates would overflow.
const LARGEST_COORDINATE: f64 = 1e150;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Distance {
    /// In a straight line, in the coordinates' units.
    #[default]
    Planar,
    /// In kilometres over the Earth, from longitude and latitude in degrees.
    GreatCircle,
}

impl Distance {
    /// Places in space whose straight-line distances are in the same order as this distance.
    pub(super) fn points(self, x: &[f64], y: &[f64]) -> Result<Vec<Point>> {
        x.iter().zip(y).map(|(&x, &y)| self.point(x, y)).collect()
    }

    fn point(self, x: f64, y: f64) -> Result<Point> {
        match self {
            Self::Planar if x.abs() < LARGEST_COORDINATE && y.abs() < LARGEST_COORDINATE => Ok([x, y, 0.0]),
            Self::Planar => Err(Error::input(format!("({x}, {y}) is not a usable pair of coordinates"))),
            Self::GreatCircle if x.abs() <= 360.0 && y.abs() <= 90.0 => Ok(on_unit_sphere([x, y])),
            Self::GreatCircle => {
                let may_be_swapped = x.abs() <= 90.0 && y.abs() <= 360.0;
                let hint = if may_be_swapped {
                    "give the longitude first"
                } else {
                    "use `distance: planar` for projected coordinates"
                };
                let cause = format!("({x}, {y}) is not a longitude and a latitude in degrees");
                Err(Error::input(cause).hint(hint).about("distance"))
            }
        }
    }

    /// The distance between two points that are `chord` apart in a straight line.
    pub(super) fn along(self, chord: f64) -> f64 {
        match self {
            Self::Planar => chord,
            Self::GreatCircle => 2.0 * EARTH_KM * libm::asin((chord / 2.0).min(1.0)),
        }
    }

    /// The inverse of `along`.
    pub(super) fn chord(self, distance: f64) -> f64 {
        match self {
            Self::GreatCircle if distance < std::f64::consts::PI * EARTH_KM => {
                2.0 * libm::sin(distance / (2.0 * EARTH_KM))
            }
            _ => distance,
        }
    }
}
