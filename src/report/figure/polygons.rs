//! Drawing a filled map, with no more detail than the eye can use.

use plotters::style::RGBColor;

use super::canvas::{Canvas, Pen};
use super::point::Point;

/// The side of the finest grid, in pixels.
const FINEST: f64 = 0.5;
/// Borders would hide the colours of more areas than this.
const MOST_WITH_BORDERS: usize = 1500;
const BORDER: Pen = Pen::new(RGBColor(0x66, 0x66, 0x66), 0.5);

/// One node's polygon, in pixels.
pub struct Area {
    pub colour: RGBColor,
    /// The closed rings of its parts and holes.
    pub rings: Vec<Vec<Point>>,
}

/// Draws with at most `budget` corners, and returns how many areas were too small to show.
pub fn draw(canvas: &mut Canvas, areas: &[Area], budget: usize) -> usize {
    let shown = simplified(areas, budget);
    let has_borders = shown.len() <= MOST_WITH_BORDERS;

    for of_colour in shown.chunk_by(|a, b| a.colour == b.colour) {
        let fill = Pen::new(of_colour[0].colour, 0.5);
        let (simple, compound): (Vec<&Area>, Vec<&Area>) =
            of_colour.iter().partition(|area| area.rings.len() == 1);

        // Without borders, an edge of the area's own colour closes the hairline gaps between areas.
        let rings: Vec<&[Point]> = simple.iter().map(|area| &area.rings[0][..]).collect();
        canvas.polygons(&rings, fill, Some(if has_borders { BORDER } else { fill }));

        let joined: Vec<Vec<Point>> = compound.iter().map(|area| joined_rings(&area.rings)).collect();
        canvas.polygons(&joined, fill, None);
        if has_borders {
            let rings: Vec<&Vec<Point>> = compound.iter().flat_map(|area| &area.rings).collect();
            canvas.lines(&rings, BORDER);
        }
    }
    areas.len() - shown.len()
}

/// One outline for several rings. It goes to each and back by the same way, which encloses nothing.
fn joined_rings(rings: &[Vec<Point>]) -> Vec<Point> {
    let home = rings[0][0];
    rings.iter().flat_map(|ring| ring.iter().copied().chain([ring[0], home])).collect()
}

/// The areas on the finest grid that leaves few enough corners. Neighbours share corners, and so
/// still meet after snapping; what is smaller than a cell may vanish.
fn simplified(areas: &[Area], budget: usize) -> Vec<Area> {
    let mut cell = FINEST;
    loop {
        if let Some(snapped) = on_grid(areas, cell, budget) {
            return snapped;
        }
        cell += (cell / 4.0).floor().max(FINEST);
    }
}

fn on_grid(areas: &[Area], cell: f64, budget: usize) -> Option<Vec<Area>> {
    let mut snapped = Vec::new();
    let mut corners = 0;
    for area in areas {
        let rings: Vec<Vec<Point>> = area.rings.iter().filter_map(|ring| snapped_ring(ring, cell)).collect();
        corners += rings.iter().map(Vec::len).sum::<usize>();
        if corners > budget {
            return None;
        }
        if !rings.is_empty() {
            snapped.push(Area { colour: area.colour, rings });
        }
    }
    Some(snapped)
}

/// `None` if nothing is enclosed any more.
fn snapped_ring(ring: &[Point], cell: f64) -> Option<Vec<Point>> {
    let snap = |value: f64| (value / cell + 0.500_1).floor() * cell;
    let mut snapped: Vec<Point> = ring.iter().map(|&(x, y)| (snap(x), snap(y))).collect();
    snapped.dedup();

    // The shoelace formula.
    let next = snapped.iter().cycle().skip(1);
    let twice_the_area: f64 = snapped.iter().zip(next).map(|(a, b)| a.0 * b.1 - b.0 * a.1).sum();
    (twice_the_area != 0.0).then_some(snapped)
}
