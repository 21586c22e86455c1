//! Drawing one panel: its axes, then its layers.

use std::cmp::Reverse;

use super::axis::{Axis, Tick};
use super::canvas::{Canvas, Pen, Type, block, rectangle};
use super::drawing::Drawing;
use super::labels::{self, Named, POINT_RADIUS};
use super::layer::{Layer, Panel};
use super::lettering::{LINE_HEIGHT, width};
use super::nodes::{self, Link, Radii};
use super::palette::{FAINT, GREY, INK, Look};
use super::point::Point;
use super::polygons::{self, Area};
use super::thin::{self, Thinned};
use crate::models::plot::{Mark, Plot};

pub const LINE_WIDTH: f64 = 1.75;
pub const BOX_OPACITY: f64 = 0.35;
/// From an axis to its ticks' labels.
pub const TICK_ROOM: f64 = 7.0;
pub const SLANT_DEGREES: u32 = 45;
const SHADES: usize = 6;
const TICK_LENGTH: f64 = 4.0;
const REFERENCE: Pen = Pen::new(GREY, 1.0).dashed(&[4.0, 3.0]);

/// The corners of polygons that take as much room in a file as one point.
const CORNERS_PER_POINT: usize = 4;

/// What a panel had no room for.
#[derive(Default)]
pub struct LeftOut {
    pub labels: usize,
    pub areas: usize,
}

/// A panel's place on the page.
pub struct Frame<'a> {
    pub corner: Point,
    pub x: Axis<'a>,
    pub y: Axis<'a>,
    /// About how many points the panel may hold.
    pub budget: usize,
    pub radii: Radii,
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

    pub fn contents(
        &self,
        canvas: &mut Canvas,
        drawing: &Drawing,
        panel: &Panel,
        keys: &[(String, Look)],
    ) -> LeftOut {
        let plot = &drawing.figure.plot;
        let areas = self.areas(canvas, drawing, panel, keys);
        self.links(canvas, &panel.links, drawing.has_arrows);
        self.stripes(canvas, panel, keys);

        // Rare series go on top, where common ones cannot bury them.
        let mut layers: Vec<&Layer> = panel.layers.iter().collect();
        layers.sort_by_key(|layer| Reverse(layer.points.len() + layer.nodes.len()));
        let most = (self.budget / layers.len().max(1)).max(50);
        for layer in &layers {
            self.shading(canvas, layer, keys[layer.series].1, most);
        }
        self.references(canvas, plot);

        let total: usize = layers.iter().map(|layer| layer.points.len()).sum();
        let mut drawn = Vec::new();
        for layer in &layers {
            let look = keys[layer.series].1;
            let crowd = if plot.kind == Mark::Box { 300 } else { total.min(8 * layer.points.len()) };
            self.strokes(canvas, layer, look, most, keys.len() > 1);
            drawn.extend(self.points(canvas, layer, look, most, crowd));
            drawn.extend(self.nodes(canvas, layer, look));
        }

        self.annotations(canvas, panel);
        LeftOut { labels: self.labels(canvas, panel, &drawn), areas }
    }

    /// Returns how many labels found no room.
    fn labels(&self, canvas: &mut Canvas, panel: &Panel, drawn: &[Point]) -> usize {
        let mut named = Vec::new();
        for layer in &panel.layers {
            for label in &layer.labels {
                let radius = if layer.nodes.is_empty() { POINT_RADIUS } else { self.radii.of(label.size) };
                let radius = layer.areas.is_empty().then_some(radius);
                named.push(Named { point: self.place(label.place), radius, text: &label.text });
            }
        }
        labels::draw(canvas, &named, drawn, self.corners())
    }

    /// All or none, by whether they have room side by side.
    fn annotations(&self, canvas: &mut Canvas, panel: &Panel) {
        const TYPE: Type = Type { size: 11.0, ..Type::CENTRE };
        let above = |(place, text): &(Point, String)| {
            let (x, y) = self.place(*place);
            ((x, y - LINE_HEIGHT / 2.0), text.clone())
        };
        let mut texts: Vec<_> = panel.layers.iter().flat_map(|layer| &layer.annotations).map(above).collect();
        texts.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0));

        let are_apart = |pair: &[(Point, String)]| {
            let (left, right) = (&pair[0], &pair[1]);
            right.0.0 - left.0.0 > (width(&left.1) + width(&right.1)) / 2.0
        };
        if texts.windows(2).all(are_apart) {
            canvas.texts(&texts, TYPE);
        }
    }

    /// Returns how many were too small to show.
    fn areas(&self, canvas: &mut Canvas, drawing: &Drawing, panel: &Panel, keys: &[(String, Look)]) -> usize {
        let placed = |ring: &Vec<[f64; 2]>| ring.iter().map(|&[x, y]| self.place((x, y))).collect();
        let mut areas = Vec::new();
        for layer in &panel.layers {
            let colour = keys[layer.series].1.colour;
            let outlines = layer.areas.iter().filter_map(|&row| drawing.outlines.get(row));
            areas.extend(
                outlines.map(|outline| Area { colour, rings: outline.rings.iter().map(placed).collect() }),
            );
        }
        polygons::draw(canvas, &areas, CORNERS_PER_POINT * self.budget)
    }

    fn links(&self, canvas: &mut Canvas, links: &[Link], has_arrows: bool) {
        let placed = |link: &Link| Link { ends: link.ends.map(|end| self.place(end)), ..*link };
        let links: Vec<Link> = links.iter().map(placed).collect();

        nodes::draw_links(canvas, &links, (self.budget / 2).max(nodes::MOST_LINKS));
        if has_arrows {
            nodes::draw_arrowheads(canvas, &links, self.radii);
        }
    }

    /// Returns their centres.
    fn nodes(&self, canvas: &mut Canvas, layer: &Layer, look: Look) -> Vec<Point> {
        let placed = |&(place, size): &(Point, Option<f64>)| (self.place(place), self.radii.of(size));
        nodes::draw_nodes(canvas, layer.nodes.iter().map(placed).collect(), look);
        layer.nodes.iter().map(|(place, _)| self.place(*place)).collect()
    }

    fn stripes(&self, canvas: &mut Canvas, panel: &Panel, keys: &[(String, Look)]) {
        let total: usize = panel.layers.iter().map(|layer| layer.stripes.len()).sum();
        let width = (0.7 * self.y.length / total as f64).clamp(0.5, 2.0);
        for layer in &panel.layers {
            let stripes: Vec<_> = layer.stripes.iter().map(|ends| ends.map(|end| self.place(end))).collect();
            canvas.lines(&stripes, Pen::new(keys[layer.series].1.colour, width));
        }
    }

    fn pairs(&self, pairs: &[[Point; 2]], most: usize) -> Vec<[Point; 2]> {
        let placed: Vec<_> = pairs.iter().map(|pair| pair.map(|point| self.place(point))).collect();
        thin::by_cell(&placed, most).kept.into_iter().map(|(pair, _)| pair).collect()
    }

    fn path(&self, points: &[Point]) -> Vec<Point> {
        thin::by_column(points.iter().map(|&point| self.place(point)).collect())
    }

    fn references(&self, canvas: &mut Canvas, plot: &Plot) {
        let [least, most] = [f64::NEG_INFINITY, f64::INFINITY];
        let uprights =
            plot.x_lines.iter().map(|&x| self.x.scale.position(x)).map(|x| [(x, least), (x, most)]);
        let flats = plot.y_lines.iter().map(|&y| self.y.scale.position(y)).map(|y| [(least, y), (most, y)]);
        let lines: Vec<_> = uprights.chain(flats).filter(|[(x, y), _]| !x.is_nan() && !y.is_nan()).collect();
        canvas.lines(&self.pairs(&lines, self.budget), REFERENCE);

        if plot.diagonal && !self.x.scale.has_levels() && !self.y.scale.has_levels() {
            let low = self.x.ends.0.max(self.y.ends.1);
            let high = self.x.ends.1.min(self.y.ends.0);
            canvas.lines(&[[self.place((low, low)), self.place((high, high))]], REFERENCE);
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
