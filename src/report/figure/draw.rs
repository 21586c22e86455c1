//! Drawing one panel: its axes, then its layers.

use std::cmp::Reverse;

use super::axis::{Axis, Tick};
use super::canvas::{Canvas, Pen, Type, block, rectangle};
use super::lettering::LINE_HEIGHT;
use super::marks::{Layer, Panel};
use super::palette::{FAINT, GREY, INK, Look};
use super::thin::{self, Thinned};
use super::{Point, labels};
use crate::models::plot::{Mark, Plot};

pub const LINE_WIDTH: f64 = 1.75;
pub const BOX_OPACITY: f64 = 0.35;
/// From an axis to its ticks' labels.
pub const TICK_ROOM: f64 = 7.0;
pub const SLANT_DEGREES: u32 = 45;
const SHADES: usize = 6;
const TICK_LENGTH: f64 = 4.0;
const REFERENCE: Pen = Pen::new(GREY, 1.0).dashed(&[4.0, 3.0]);

/// A panel's place on the page.
pub struct Frame<'a> {
    pub corner: Point,
    pub x: Axis<'a>,
    pub y: Axis<'a>,
    /// About how many points the panel may hold.
    pub budget: usize,
}

impl Frame<'_> {
    fn place(&self, (x, y): Point) -> Point {
        (self.corner.0 + self.x.offset(x), self.corner.1 + self.y.offset(y))
    }

    fn corners(&self) -> [Point; 2] {
        [self.corner, (self.corner.0 + self.x.length, self.corner.1 + self.y.length)]
    }

    /// Grid, axis lines and ticks. Panels that share an axis label it only at the edge of the figure.
    pub fn axes(&self, canvas: &mut Canvas, names_x: bool, names_y: bool) {
        let [(left, top), (right, bottom)] = self.corners();
        let (x_ticks, y_ticks) = (self.x.ticks(), self.y.ticks());
        let uprights =
            |from, to| x_ticks.iter().map(move |t| [(left + t.offset, from), (left + t.offset, to)]);
        let flats = |from, to| y_ticks.iter().map(move |t| [(from, top + t.offset), (to, top + t.offset)]);
        let grid = uprights(top, bottom).filter(|_| !self.x.scale.has_levels()).chain(flats(left, right));
        canvas.lines(&grid.collect::<Vec<_>>(), Pen::new(FAINT, 0.75));
        let edges = [[(left, top), (left, bottom)], [(left, bottom), (right, bottom)]];
        let ticks = uprights(bottom, bottom + TICK_LENGTH).chain(flats(left - TICK_LENGTH, left));
        canvas.lines(&ticks.chain(edges).collect::<Vec<_>>(), Pen::new(INK, 0.75));
        if names_y {
            let names =
                y_ticks.iter().flat_map(|tick| block((left - TICK_ROOM, top + tick.offset), &tick.lines));
            canvas.texts(&names.collect::<Vec<_>>(), Type::RIGHT);
        }
        if names_x && self.x.is_slanted() {
            for Tick { offset, lines } in &x_ticks {
                canvas.turned((left + offset, bottom + TICK_ROOM + 2.0), lines, SLANT_DEGREES, Type::RIGHT);
            }
        } else if names_x {
            let middle = |tick: &Tick| bottom + TICK_ROOM - 1.0 + LINE_HEIGHT * tick.lines.len() as f64 / 2.0;
            let names =
                x_ticks.iter().flat_map(|tick| block((left + tick.offset, middle(tick)), &tick.lines));
            canvas.texts(&names.collect::<Vec<_>>(), Type::CENTRE);
        }
    }

    /// Returns how many labels found no room.
    pub fn contents(
        &self,
        canvas: &mut Canvas,
        plot: &Plot,
        panel: &Panel,
        keys: &[(String, Look)],
    ) -> usize {
        self.links(canvas, &panel.links);
        let mut layers: Vec<&Layer> = panel.layers.iter().collect();
        let total: usize = layers.iter().map(|layer| layer.points.len()).sum();
        // Rare series go on top, where common ones cannot bury them.
        layers.sort_by_key(|layer| Reverse(layer.points.len()));
        let most = (self.budget / layers.len().max(1)).max(50);
        for layer in &layers {
            self.shading(canvas, layer, keys[layer.series].1, most);
        }
        self.references(canvas, plot);
        let mut drawn = Vec::new();
        for layer in &layers {
            let look = keys[layer.series].1;
            self.strokes(canvas, layer, look, most, keys.len() > 1);
            let crowd = if plot.kind == Mark::Box { 300 } else { total.min(8 * layer.points.len()) };
            drawn.extend(self.points(canvas, layer, look, most, crowd));
        }
        let named = panel.layers.iter().flat_map(|layer| &layer.labels);
        let named: Vec<_> = named.map(|(point, text)| (self.place(*point), text.as_str())).collect();
        labels::draw(canvas, &named, &drawn, self.corners())
    }

    fn pairs(&self, pairs: &[[Point; 2]], most: usize) -> Vec<[Point; 2]> {
        let placed: Vec<_> = pairs.iter().map(|pair| pair.map(|point| self.place(point))).collect();
        thin::by_cell(&placed, most).kept.into_iter().map(|(pair, _)| pair).collect()
    }

    fn path(&self, points: &[Point]) -> Vec<Point> {
        thin::by_column(points.iter().map(|&point| self.place(point)).collect())
    }

    fn references(&self, canvas: &mut Canvas, plot: &Plot) {
        let (least, most) = (f64::NEG_INFINITY, f64::INFINITY);
        let uprights =
            plot.x_lines.iter().map(|&x| self.x.scale.position(x)).map(|x| [(x, least), (x, most)]);
        let flats = plot.y_lines.iter().map(|&y| self.y.scale.position(y)).map(|y| [(least, y), (most, y)]);
        let lines: Vec<_> = uprights.chain(flats).filter(|[(x, y), _]| !x.is_nan() && !y.is_nan()).collect();
        canvas.lines(&self.pairs(&lines, self.budget), REFERENCE);
    }

    /// Stronger links are darker and wider, in a few classes; all fade as they grow many.
    fn links(&self, canvas: &mut Canvas, links: &[([Point; 2], f64)]) {
        let mut classes: [Vec<[Point; 2]>; 4] = Default::default();
        for &(ends, strength) in links {
            classes[((strength * 4.0) as usize).min(3)].push(ends);
        }
        let used = classes.iter().filter(|class| !class.is_empty()).count();
        let fading = (15.0 / (links.len().min(self.budget) as f64).sqrt()).min(1.0);
        for (class, (width, opacity)) in
            classes.iter().zip([(0.5, 0.3), (0.75, 0.55), (1.25, 0.7), (2.0, 0.85)])
        {
            let pen = Pen::new(GREY, width).faded(opacity * fading);
            canvas.lines(&self.pairs(class, self.budget / 2 / used.max(1)), pen);
        }
    }

    fn shading(&self, canvas: &mut Canvas, layer: &Layer, look: Look, most: usize) {
        let pen = Pen::new(look.colour, 1.0);
        let [upper, lower] = &layer.band;
        if !upper.is_empty() {
            let outline: Vec<Point> =
                self.path(upper).into_iter().chain(self.path(lower).into_iter().rev()).collect();
            canvas.areas(&[outline], pen.faded(0.16));
        }
        let boxes: Vec<_> = self.pairs(&layer.boxes, most / 6 + 80).into_iter().map(rectangle).collect();
        canvas.areas(&boxes, pen.faded(BOX_OPACITY));
        canvas.lines(&boxes, pen);
    }

    fn strokes(&self, canvas: &mut Canvas, layer: &Layer, look: Look, most: usize, has_rivals: bool) {
        let pen = Pen::new(look.colour, LINE_WIDTH);
        let bar = if layer.bars.len() > 150 {
            Pen::new(look.colour, 0.75).faded(0.5)
        } else {
            Pen { width: 1.25, ..pen }
        };
        canvas.lines(&self.pairs(&layer.bars, most / 2 + 100), bar);
        let medians = self.pairs(&layer.medians, most / 6 + 80);
        canvas.lines(&medians, Pen { width: 2.25, ..pen });
        if has_rivals {
            let middles: Vec<Point> = medians.iter().map(|[a, b]| ((a.0 + b.0) / 2.0, a.1)).collect();
            canvas.symbols(&middles, look.symbol, 3.5, pen);
        }
        let guide =
            if has_rivals { Pen::new(look.colour, 1.0).dashed(look.dashes) } else { Pen::new(INK, 1.0) };
        canvas.lines(&self.pairs(layer.guide.as_slice(), 1), guide);
        if layer.line.len() > 1 {
            let width = if layer.line.len() > 300 { 1.0 } else { LINE_WIDTH };
            canvas.lines(&[self.path(&layer.line)], Pen { width, ..pen }.dashed(look.dashes));
        }
    }

    /// Symbols shrink and fade in a crowd. One that stands for a cell is the darker the more it holds.
    fn points(
        &self,
        canvas: &mut Canvas,
        layer: &Layer,
        look: Look,
        most: usize,
        crowd: usize,
    ) -> Vec<Point> {
        let placed: Vec<_> = layer.points.iter().map(|&point| [self.place(point)]).collect();
        let Thinned { kept, cell } = thin::by_cell(&placed, most);
        let (radius, faintest) = match self.x.length * self.y.length / crowd as f64 {
            _ if !layer.line.is_empty() => (3.25, 1.0),
            10_000.0.. if layer.bars.is_empty() => (4.0, 1.0),
            1000.0.. => (3.5, 1.0),
            200.0.. => (2.5, 0.75),
            _ if cell == 0.0 => (2.0, 0.55),
            _ => (2.0, 0.3),
        };
        let fullest = kept.iter().map(|&(_, count)| count).max().unwrap_or(1).max(SHADES);
        let mut shades: [Vec<Point>; SHADES] = Default::default();
        for &([centre], count) in &kept {
            let share = ((count - 1) as f64 / fullest as f64).sqrt();
            shades[(share * SHADES as f64) as usize].push(centre);
        }
        for (shade, centres) in shades.iter().enumerate() {
            let opacity = faintest + (1.0 - faintest) * shade as f64 / (SHADES - 1) as f64;
            let pen = Pen::new(look.colour, 1.0).faded(opacity);
            canvas.symbols(centres, look.symbol, (0.7 * cell).clamp(radius, 5.0), pen);
        }
        shades.concat()
    }
}
