//! The keys to colours and sizes, in rows above the panels, where they cover nothing.

use super::axis::round_steps;
use super::canvas::{Canvas, Pen, Type, rectangle};
use super::draw::{BOX_OPACITY, LINE_WIDTH};
use super::layer::{Layer, Panel};
use super::lettering::{shorten, width};
use super::nodes::Radii;
use super::palette::{GREY, Look};
use super::rows::Sizes;
use crate::text::significant;

const ROW_HEIGHT: f64 = 19.0;
const GAP: f64 = 16.0;
/// Between a sample and its name.
const SPACE: f64 = 5.0;
const TITLE: Type = Type { bold: true, ..Type::LEFT };

/// The part of the page that a key may use.
#[derive(Clone, Copy)]
pub struct Room {
    pub left: f64,
    pub right: f64,
    pub top: f64,
}

/// The marks by which a series is recognised.
struct Sample {
    has_line: bool,
    has_box: bool,
    has_area: bool,
    has_symbol: bool,
}

impl Sample {
    fn of(layers: &[&Layer]) -> Self {
        let any = |has: fn(&Layer) -> bool| layers.iter().any(|layer| has(layer));
        Self {
            has_line: any(|layer| !layer.line.is_empty() || !layer.stripes.is_empty()),
            has_box: any(|layer| !layer.boxes.is_empty()),
            has_area: any(|layer| !layer.areas.is_empty()),
            has_symbol: any(|layer| {
                !(layer.points.is_empty() && layer.medians.is_empty() && layer.nodes.is_empty())
            }),
        }
    }

    fn width(&self) -> f64 {
        if self.has_line { 32.0 } else { 14.0 }
    }

    fn draw(&self, canvas: &mut Canvas, look: Look, x: f64, y: f64) {
        let pen = Pen::new(look.colour, LINE_WIDTH);
        let outline = [rectangle([(x, y - 6.0), (x + self.width(), y + 6.0)])];
        if self.has_box {
            canvas.areas(&outline, pen.faded(BOX_OPACITY));
            canvas.lines(&outline, Pen::new(look.colour, 1.0));
        }
        if self.has_area {
            canvas.polygons(&outline, pen, Some(Pen::new(GREY, 0.5)));
        }
        if self.has_line {
            canvas.lines(&[[(x, y), (x + self.width(), y)]], pen.dashed(look.dashes));
        }
        if self.has_symbol {
            canvas.symbols(&[(x + self.width() / 2.0, y)], look.symbol, 3.5, pen);
        }
    }
}

/// Returns the height that the key took.
pub fn colours(
    canvas: &mut Canvas,
    title: &str,
    keys: &[(String, Look)],
    panels: &[Panel],
    room: Room,
) -> f64 {
    let Room { left, right, top } = room;
    let layers: Vec<&Layer> = panels.iter().flat_map(|panel| &panel.layers).collect();
    let sample = Sample::of(&layers);
    let mut y = top + ROW_HEIGHT / 2.0;

    let is_implied = keys.iter().any(|(name, _)| name.to_lowercase().starts_with(&title.to_lowercase()));
    let title = shorten(if is_implied { "" } else { title }, (right - left) / 2.0);
    let mut x = left + 1.08 * width(&title) + GAP / 2.0;
    let indent = if x - left < 90.0 { x } else { left };
    if !is_implied {
        canvas.texts(&[((left, y), title)], TITLE);
    }

    let mut names = Vec::new();
    for (series, (name, look)) in keys.iter().enumerate() {
        if layers.iter().all(|layer| layer.series != series) {
            continue;
        }

        let name = shorten(name, right - indent - sample.width() - SPACE);
        let length = sample.width() + SPACE + width(&name);
        if x + length > right && x > indent {
            x = indent;
            y += ROW_HEIGHT;
        }

        sample.draw(canvas, *look, x, y);
        names.push(((x + sample.width() + SPACE, y), name));
        x += length + GAP;
    }
    canvas.texts(&names, Type::LEFT);
    y + ROW_HEIGHT / 2.0 + 4.0 - top
}

/// Rings for a few round sizes. Returns the height that the key took.
pub fn sizes(canvas: &mut Canvas, title: &str, sizes: &Sizes, radii: Radii, room: Room) -> f64 {
    let height = (2.0 * radii.of(Some(1.0)) + 4.0).max(ROW_HEIGHT);
    let y = room.top + height / 2.0;
    let title = shorten(title, (room.right - room.left) / 2.0);
    let mut x = room.left + 1.08 * width(&title) + GAP / 2.0;
    canvas.texts(&[((room.left, y), title)], TITLE);

    let round: Vec<f64> =
        round_steps(sizes.largest / 15.0).take_while(|&size| size <= sizes.largest).collect();
    let mut names = Vec::new();
    for &size in &round[round.len().saturating_sub(3)..] {
        let radius = radii.of(Some(size / sizes.largest));
        canvas.rings(&[((x + radius, y), radius)], Pen::new(GREY, 1.0));
        x += 2.0 * radius + SPACE;

        let name = format!("{}{}", if sizes.is_signed { "±" } else { "" }, significant(size, 3));
        let length = width(&name);
        names.push(((x, y), name));
        x += length + GAP;
    }
    canvas.texts(&names, Type::LEFT);
    height
}
