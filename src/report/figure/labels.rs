//! Putting text beside points, where it covers no other text and as few points as it can.

use std::cmp::Reverse;

use super::canvas::{Canvas, Pen, Type};
use super::lettering::{SIZE, shorten, width};
use super::palette::{GREY, INK};
use super::point::Point;

const MOST: usize = 80;
/// Text is wider than it is tall, so a step up or down counts for more in leading away from the middle.
const LEAN: f64 = 2.0;
const TYPE: Type = Type { size: 11.0, halo: true, ..Type::CENTRE };
const DIRECTIONS: [Point; 8] =
    [(1.0, 0.0), (-1.0, 0.0), (0.0, -1.0), (0.0, 1.0), (1.0, -1.0), (-1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)];
/// Gaps between point and text. Past the first, a line joins the two.
const GAPS: [f64; 4] = [6.0, 14.0, 26.0, 40.0];

/// The radius that the gaps allow for.
pub const POINT_RADIUS: f64 = 3.0;

/// A point on the page that wants a label.
pub struct Named<'a> {
    pub point: Point,
    /// `None` for the middle of an area, which the label may cover.
    pub radius: Option<f64>,
    pub text: &'a str,
}

#[derive(Clone, Copy)]
struct Spot {
    centre: Point,
    half: Point,
    /// The end of the line from the point, if it needs one.
    leader: Option<Point>,
}

impl Spot {
    fn touches(&self, (x, y): Point, (half_width, half_height): Point) -> bool {
        (x - self.centre.0).abs() < self.half.0 + half_width
            && (y - self.centre.1).abs() < self.half.1 + half_height
    }

    fn is_within(&self, [(left, top), (right, bottom)]: [Point; 2]) -> bool {
        (left + self.half.0..=right - self.half.0).contains(&self.centre.0)
            && (top + self.half.1..=bottom - self.half.1).contains(&self.centre.1)
    }
}

fn spots((x, y): Point, radius: Option<f64>, half: Point) -> impl Iterator<Item = Spot> {
    let around = GAPS.into_iter().flat_map(move |gap| {
        DIRECTIONS.map(|(dx, dy)| {
            let reach =
                (gap + radius.map_or(0.0, |radius| radius - POINT_RADIUS)) / (dx * dx + dy * dy).sqrt();
            let near = (x + dx * reach, y + dy * reach);
            let centre = (near.0 + dx * half.0, near.1 + dy * half.1);

            // Off the middle of an area, a label could be taken for a neighbour's.
            Spot { centre, half, leader: (gap > GAPS[0] || radius.is_none()).then_some(near) }
        })
    });
    radius.is_none().then_some(Spot { centre: (x, y), half, leader: None }).into_iter().chain(around)
}

/// Returns how many labels found no room.
pub fn draw(canvas: &mut Canvas, labels: &[Named], points: &[Point], frame: [Point; 2]) -> usize {
    let tried = &labels[..labels.len().min(MOST)];
    let middle = ((frame[0].0 + frame[1].0) / 2.0, (frame[0].1 + frame[1].1) / 2.0);

    let mut taken: Vec<Spot> = Vec::new();
    let mut texts = Vec::new();
    let mut leaders = Vec::new();
    let mut rings = Vec::new();
    for &Named { point, radius, text } in tried {
        let text = shorten(text, 150.0);
        let half = (width(&text) * TYPE.size / SIZE / 2.0 + 1.0, TYPE.size / 2.0 + 0.5);
        let is_free = |spot: &Spot| {
            spot.is_within(frame)
                && !taken.iter().any(|other| spot.touches(other.centre, other.half))
                && !tried.iter().any(|other| {
                    other.radius.is_some_and(|radius| spot.touches(other.point, (radius, radius)))
                })
        };
        let cost = |spot: &Spot| {
            let covered = points.iter().filter(|&&point| spot.touches(point, (2.0, 2.0))).take(4).count();
            let outwards = (spot.centre.0 - point.0) * (point.0 - middle.0)
                + (spot.centre.1 - point.1) * (point.1 - middle.1) * LEAN;
            (covered + 2 * usize::from(spot.leader.is_some()), Reverse(outwards.round() as i64))
        };
        if let Some(spot) = spots(point, radius, half).filter(is_free).min_by_key(cost) {
            leaders.extend(spot.leader.map(|end| [point, end]));
            texts.push((spot.centre, text));
            taken.push(spot);
            rings.extend(radius.map(|radius| (point, radius + 1.5)));
        }
    }

    // Where only some points are named, a ring says which.
    if labels.len() < points.len() {
        canvas.rings(&rings, Pen::new(INK, 0.75));
    }
    canvas.lines(&leaders, Pen::new(GREY, 0.75));
    canvas.texts(&texts, TYPE);
    labels.len() - texts.len()
}
