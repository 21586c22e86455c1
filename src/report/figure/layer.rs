//! The shapes that a figure is made of, in the data's own coordinates.

use super::nodes::Link;
use super::point::Point;
use super::scale::Scale;

/// Text beside a point.
pub struct Label {
    pub place: Point,
    pub text: String,
    /// Of the node that it names, as a share of the largest.
    pub size: Option<f64>,
}

/// What one series puts in one panel.
#[derive(Default)]
pub struct Layer {
    pub series: usize,
    pub points: Vec<Point>,
    /// From left to right.
    pub line: Vec<Point>,
    /// The upper and lower edges of a shaded area, from left to right.
    pub band: [Vec<Point>; 2],
    pub bars: Vec<[Point; 2]>,
    pub medians: Vec<[Point; 2]>,
    /// Opposite corners.
    pub boxes: Vec<[Point; 2]>,
    pub guide: Option<[Point; 2]>,
    /// The intervals of a zip plot.
    pub stripes: Vec<[Point; 2]>,
    /// The nodes of a network, each with its size as a share of the largest.
    pub nodes: Vec<(Point, Option<f64>)>,
    /// The rows whose polygons are filled.
    pub areas: Vec<usize>,
    pub labels: Vec<Label>,
    /// Text that stands centred above a place.
    pub annotations: Vec<(Point, String)>,
    /// Further places that the axes must reach.
    pub reach: Vec<Point>,
}

impl Layer {
    pub fn places(&self) -> impl Iterator<Item = Point> {
        let pairs = self.bars.iter().chain(&self.boxes).chain(&self.guide).chain(&self.stripes).flatten();
        let nodes = self.nodes.iter().map(|(place, _)| place);
        let singles = self.points.iter().chain(&self.line).chain(&self.reach).chain(nodes);
        singles.chain(self.band.iter().flatten()).chain(pairs).copied()
    }
}

pub struct Panel {
    pub title: String,
    pub x: Scale,
    pub y: Scale,
    pub layers: Vec<Layer>,
    pub links: Vec<Link>,
}
