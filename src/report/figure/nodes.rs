//! Drawing a network: its links, and its nodes at their sizes.

use super::canvas::{Canvas, Pen};
use super::palette::{GREY, INK, Look};
use super::point::Point;
use super::thin;

/// So many links of a panel are always drawn in full.
pub const MOST_LINKS: usize = 3000;
/// With more links than this, arrowheads are clutter.
pub const MOST_ARROWS: usize = 400;
/// The width and opacity of links, from the weakest to the strongest.
const LINK_CLASSES: [(f64, f64); 4] = [(0.5, 0.3), (0.75, 0.55), (1.25, 0.7), (2.0, 0.85)];
const ARROW_LENGTH: f64 = 6.0;
const NODE_EDGE: Pen = Pen::new(INK, 0.25);

#[derive(Clone, Copy)]
pub struct Link {
    pub ends: [Point; 2],
    /// From 0 to 1.
    pub strength: f64,
    /// The size of the node at its second end.
    pub head_size: Option<f64>,
}

/// Turns a node's size, a share of the largest, into a radius in pixels.
#[derive(Clone, Copy)]
pub struct Radii {
    usual: f64,
}

impl Radii {
    /// Nodes shrink as they grow many.
    pub fn for_crowd(nodes: usize, (width, height): Point) -> Self {
        let room = width * height / nodes.max(1) as f64;
        Self { usual: (room.sqrt() / 8.0).clamp(1.75, 5.5) }
    }

    /// The area is in proportion to the size, but no node is too small to see.
    pub fn of(self, size: Option<f64>) -> f64 {
        let Some(share) = size else { return self.usual };
        let smallest = (0.55 * self.usual).max(1.75);
        let largest = (2.8 * self.usual).clamp(6.0, 12.0);
        (largest * share.sqrt()).max(smallest)
    }
}

/// `nodes` are centres and radii in pixels.
pub fn draw_nodes(canvas: &mut Canvas, mut nodes: Vec<(Point, f64)>, look: Look) {
    // Small nodes go on top, where large ones cannot bury them.
    nodes.sort_by(|a, b| b.1.total_cmp(&a.1));
    canvas.sized_symbols(&nodes, look.symbol, Pen::new(look.colour, 1.0), Some(NODE_EDGE));
}

/// Stronger links are darker and wider, in a few classes; all fade as they grow many.
pub fn draw_links(canvas: &mut Canvas, links: &[Link], budget: usize) {
    let mut classes: [Vec<[Point; 2]>; 4] = Default::default();
    for link in links {
        classes[((link.strength * 4.0) as usize).min(3)].push(link.ends);
    }

    let fading = (15.0 / (links.len().min(budget) as f64).sqrt()).min(1.0);
    for (class, (width, opacity)) in classes.iter().zip(LINK_CLASSES) {
        let share_of_budget = budget * class.len() / links.len().max(1);
        let kept: Vec<_> =
            thin::by_cell(class, share_of_budget).kept.into_iter().map(|(ends, _)| ends).collect();
        canvas.lines(&kept, Pen::new(GREY, width).faded(opacity * fading));
    }
}

/// A head on each link, at the rim of the node that it points to.
pub fn draw_arrowheads(canvas: &mut Canvas, links: &[Link], radii: Radii) {
    let heads: Vec<[Point; 3]> =
        links.iter().filter_map(|link| arrowhead(link.ends, radii.of(link.head_size))).collect();
    canvas.areas(&heads, Pen::new(GREY, 1.0).faded(0.6));
}

fn arrowhead([from, to]: [Point; 2], radius: f64) -> Option<[Point; 3]> {
    let run = (to.0 - from.0, to.1 - from.1);
    let length = (run.0 * run.0 + run.1 * run.1).sqrt();
    if length < radius + ARROW_LENGTH {
        return None;
    }

    let along = (run.0 / length, run.1 / length);
    let corner = |back: f64, aside: f64| {
        (to.0 - back * along.0 - aside * along.1, to.1 - back * along.1 + aside * along.0)
    };
    let base = radius + ARROW_LENGTH;
    Some([corner(radius, 0.0), corner(base, ARROW_LENGTH / 3.0), corner(base, -ARROW_LENGTH / 3.0)])
}
