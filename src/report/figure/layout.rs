//! The page. Panels have a set size, and the page grows to hold whatever is written around them.

use std::f64::consts::FRAC_1_SQRT_2;

use super::axis::{Axis, Extent};
use super::canvas::{Canvas, Type, block};
use super::draw::{Frame, TICK_ROOM};
use super::lettering::{LINE_HEIGHT, widest, wrap};
use super::marks::{Layer, Panel};
use super::rows::{Rows, Scale};
use super::{Point, legend};
use crate::error::Result;
use crate::models::plot::{Figure, Mark, Plot};
use crate::text::count;

const MARGIN: f64 = 10.0;
const GAP: f64 = 14.0;
const TALLEST: f64 = 900.0;
/// About how many points a figure may hold.
const BUDGET: usize = 6000;
const AXIS_TITLE: Type = Type { size: 13.0, ..Type::CENTRE };
/// Bold or larger type takes this much more room than is measured.
const EMPHASIS: f64 = 1.1;

pub fn page(figure: &Figure, rows: &Rows, panels: &[Panel]) -> Result<String> {
    let plot = &figure.plot;
    let mut frames = frames(plot, panels, rows.facets.across);
    let grid = Grid::around(plot, &frames, panels, rows.facets.across);
    let (x_title, y_title) = axis_titles(plot);
    let y_title = wrap(&y_title, (grid.height() + 20.0) / EMPHASIS, 3);
    let left = MARGIN + text_height(&y_title) + grid.names.0;
    let right = left + grid.width();

    let mut canvas = Canvas::default();
    let mut top = MARGIN;
    if let Some(title) = plot.colour.as_ref().filter(|_| rows.series.keys.len() > 1) {
        top += legend::draw(&mut canvas, title, &rows.series.keys, panels, (left, right), top);
    }
    top += grid.heading;
    let mut unlabelled = 0;
    for (i, (frame, panel)) in frames.iter_mut().zip(panels).enumerate() {
        let (column, row) = (i % grid.across, i / grid.across);
        frame.corner = (left + grid.pitch.0 * column as f64, top + grid.pitch.1 * row as f64);
        let title = heading(panel, grid.panel.0);
        let middle = (frame.corner.0 + grid.panel.0 / 2.0, frame.corner.1 - text_height(&title) / 2.0);
        canvas.texts(&block(middle, &title), Type { bold: true, ..Type::CENTRE });
        if plot.kind != Mark::Network {
            let is_lowest = i + grid.across >= panels.len();
            frame.axes(&mut canvas, plot.free_scales || is_lowest, plot.free_scales || column == 0);
        }
        unlabelled += frame.contents(&mut canvas, plot, panel, &rows.series.keys);
    }

    let middle = ((left + right) / 2.0, top + grid.height() / 2.0);
    canvas.turned((MARGIN + text_height(&y_title) / 2.0 - 3.0, middle.1), &y_title, 90, AXIS_TITLE);
    let mut bottom = top + grid.height() + grid.names.1;
    for (text, style) in
        [(x_title, AXIS_TITLE), (omissions(figure, rows, unlabelled), Type { size: 10.0, ..Type::CENTRE })]
    {
        let lines = wrap(&text, grid.width() / EMPHASIS, 3);
        canvas.texts(&block((middle.0, bottom + text_height(&lines) / 2.0 + 2.0), &lines), style);
        bottom += text_height(&lines);
    }
    canvas.finish((right + grid.overhang + MARGIN, bottom + MARGIN / 2.0), &figure.caption)
}

/// The height of some lines with a little space, or 0 for none.
fn text_height(lines: &[String]) -> f64 {
    if lines.is_empty() { 0.0 } else { LINE_HEIGHT * lines.len() as f64 + 6.0 }
}

fn heading(panel: &Panel, width: f64) -> Vec<String> {
    wrap(&panel.title, width / EMPHASIS, 3)
}

fn axis_titles(plot: &Plot) -> (String, String) {
    let (x, y) = (plot.x.as_deref().unwrap_or(""), plot.y.as_deref().unwrap_or(""));
    let (x, y) = match plot.kind {
        Mark::Network | Mark::Map => return Default::default(),
        Mark::Histogram => (x, "Count"),
        Mark::Density => (x, "Density"),
        Mark::Qq => ("Normal quantile", y),
        Mark::Intervals => (x, ""),
        Mark::Line | Mark::Scatter | Mark::Box | Mark::Shares | Mark::Zip => (x, y),
    };
    (plot.x_label.as_deref().unwrap_or(x).to_owned(), plot.y_label.as_deref().unwrap_or(y).to_owned())
}

fn omissions(figure: &Figure, rows: &Rows, unlabelled: usize) -> String {
    let total = figure.table.rows();
    let unplaced = (0..total).filter(|&row| !rows.is_placed(row)).count();
    let is_log = rows.x.scale == Scale::Log || rows.y.scale == Scale::Log;
    let cause = if is_log { "missing, or not positive on a log axis" } else { "missing or infinite" };
    let notes = [
        (total == 0).then(|| "No data.".to_owned()),
        (unplaced > 0).then(|| format!("{} not shown: {cause}.", count(unplaced, "value"))),
        (unlabelled > 0).then(|| format!("No room for {}.", count(unlabelled, "label"))),
    ];
    notes.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

fn axes<'a>(plot: &Plot, panels: &'a [Panel]) -> (Axis<'a>, Axis<'a>) {
    let Panel { x, y, .. } = &panels[0];
    let places = || panels.iter().flat_map(|panel| &panel.layers).flat_map(Layer::places);
    let x_extent = Extent::of(places().map(|p| p.0).chain(plot.x_lines.iter().map(|&v| x.position(v))));
    let y_extent = Extent::of(places().map(|p| p.1).chain(plot.y_lines.iter().map(|&v| y.position(v))));
    let is_grounded = matches!(plot.kind, Mark::Histogram | Mark::Density);
    let (mut x, mut y) = (Axis::new(x, x_extent, false, false), Axis::new(y, y_extent, true, is_grounded));
    if plot.kind == Mark::Network && plot.label.is_some() {
        // Leaves room for names outside the drawing, clear of the links.
        x.stretch(1.45);
        y.stretch(1.05);
    }
    (x, y)
}

/// Every panel's axes, all of one size, still without a place on the page.
fn frames<'a>(plot: &Plot, panels: &'a [Panel], across: usize) -> Vec<Frame<'a>> {
    let pairs: Vec<_> = if plot.free_scales {
        panels.chunks(1).map(|panel| axes(plot, panel)).collect()
    } else {
        vec![axes(plot, panels); panels.len()]
    };
    let (width, height) = panel_size(plot, panels, &pairs[0], across);
    let frame = |(mut x, mut y): (Axis<'a>, Axis<'a>)| {
        (x.length, y.length) = (width, height);
        if let Some(aspect) = plot.aspect {
            let excess = aspect * (y.span() / height) / (x.span() / width);
            x.stretch(excess);
            y.stretch(1.0 / excess);
        }
        Frame { corner: (0.0, 0.0), x, y, budget: (BUDGET / panels.len()).max(600) }
    };
    pairs.into_iter().map(frame).collect()
}

fn panel_size(plot: &Plot, panels: &[Panel], (x, y): &(Axis, Axis), across: usize) -> Point {
    let (width, height) = [(520.0, 300.0), (300.0, 210.0), (215.0, 170.0), (165.0, 140.0)][across - 1];
    if let Some(aspect) = plot.aspect {
        let ratio = (aspect * y.span() / x.span()).clamp(0.25, 2.5);
        let width = f64::min(width, 0.9 * width / ratio);
        return (width.round(), (width * ratio).round());
    }
    let listed = panels.iter().filter_map(|panel| {
        let Scale::Levels(levels) = &panel.y else { return None };
        let marks: usize = panel.layers.iter().map(|layer| layer.points.len()).sum();
        let side_by_side = marks.div_ceil(levels.len().max(1)).min(panel.layers.len());
        let each = (Axis::level_height(levels) + 7.0).max(12.0 * side_by_side as f64 + 4.0);
        Some((each * levels.len() as f64).clamp(70.0, TALLEST))
    });
    match listed.reduce(f64::max) {
        Some(height) => (width.min(460.0), height),
        None if plot.kind == Mark::Network => (width, 0.85 * width),
        None => (width, height),
    }
}

/// The panels' rows and columns, and the room that their lettering needs.
struct Grid {
    across: usize,
    down: usize,
    panel: Point,
    /// From one panel's corner to the next.
    pitch: Point,
    /// For the ticks' labels, at the left and below.
    names: Point,
    /// How far the last label of x reaches past its panel.
    overhang: f64,
    heading: f64,
}

impl Grid {
    fn around(plot: &Plot, frames: &[Frame], panels: &[Panel], across: usize) -> Self {
        let panel = (frames[0].x.length, frames[0].y.length);
        let (mut beside, mut below, mut underhang, mut overhang) = (0.0_f64, 0.0_f64, 0.0_f64, 0.0_f64);
        let distinct = if plot.free_scales { frames } else { &frames[..1] };
        for Frame { x, y, .. } in distinct.iter().filter(|_| plot.kind != Mark::Network) {
            beside = beside.max(widest(y.ticks().iter().flat_map(|tick| &tick.lines)) + TICK_ROOM);
            let is_slanted = x.is_slanted();
            for tick in x.ticks() {
                let width = widest(&tick.lines);
                let (back, on, down) = if is_slanted {
                    (width * FRAC_1_SQRT_2 + 4.0, 0.0, width * FRAC_1_SQRT_2 + 8.0)
                } else {
                    (width / 2.0, width / 2.0, LINE_HEIGHT * tick.lines.len() as f64)
                };
                underhang = underhang.max(back - tick.offset);
                overhang = overhang.max(tick.offset + on - x.length);
                below = below.max(down + TICK_ROOM);
            }
        }
        let heading = panels.iter().map(|each| text_height(&heading(each, panel.0))).fold(0.0, f64::max);
        let names = (beside.max(underhang).ceil(), below.ceil());
        let between = if plot.free_scales { names } else { (underhang.min(20.0).ceil() + 4.0, 0.0) };
        let pitch = (panel.0 + overhang.ceil() + GAP + between.0, panel.1 + heading + GAP + between.1);
        Self { across, down: panels.len().div_ceil(across), panel, pitch, names, overhang, heading }
    }

    fn width(&self) -> f64 {
        self.pitch.0 * (self.across - 1) as f64 + self.panel.0
    }

    fn height(&self) -> f64 {
        self.pitch.1 * (self.down - 1) as f64 + self.panel.1
    }
}
