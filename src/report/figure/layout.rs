//! The page. Panels have a usual size, and the page grows to hold whatever is written around them.
//! For a page of a given size it is the panels that give way.

use super::axis::{Axis, Extent};
use super::canvas::{Canvas, Type, block};
use super::draw::{Frame, LeftOut};
use super::drawing::Drawing;
use super::grid::{Grid, has_axes, heading};
use super::layer::{Layer, Panel};
use super::legend::{self, Room};
use super::lettering::{EMPHASIS, text_height, wrap};
use super::nodes::Radii;
use super::point::Point;
use super::rows::Rows;
use super::scale::Scale;
use crate::error::Result;
use crate::models::plot::{Figure, Mark, Plot};
use crate::text::count;

const MARGIN: f64 = 10.0;
const TALLEST: f64 = 900.0;
const SMALLEST_PANEL: f64 = 60.0;
const PIXELS_PER_CENTIMETRE: f64 = 96.0 / 2.54;
/// About how many points a figure may hold.
const BUDGET: usize = 6000;
const AXIS_TITLE: Type = Type { size: 13.0, ..Type::CENTRE };
const NOTE: Type = Type { size: 10.0, ..Type::CENTRE };

/// What has been drawn, and how far it reaches.
struct Page {
    canvas: Canvas,
    extent: Point,
}

pub fn page(drawing: &Drawing, rows: &Rows, panels: &[Panel]) -> Result<String> {
    /// Lettering wraps anew as the panels change, so their size takes a few tries.
    const TRIES: usize = 3;

    let figure = &drawing.figure;
    let in_pixels = |length: f64| (length * PIXELS_PER_CENTIMETRE).round();
    let width = figure.plot.width.map(in_pixels);
    let height = figure.plot.height.map(in_pixels);

    let across = rows.facets.across;
    let usual = panel_size(&figure.plot, panels, &axes(figure, panels), across);
    let mut panel = usual;
    let mut page = draw(drawing, rows, panels, panel);

    for _ in 0..TRIES {
        let spare = (width.map(|width| width - page.extent.0), height.map(|height| height - page.extent.1));
        if [spare.0, spare.1].into_iter().flatten().all(|spare| (0.0..4.0).contains(&spare)) {
            break;
        }

        let shared = |length: f64, spare: f64, among: usize| {
            (length + spare / among as f64).floor().max(SMALLEST_PANEL)
        };
        if let Some(spare) = spare.0 {
            panel.0 = shared(panel.0, spare, across);
        }
        panel.1 = match spare.1 {
            Some(spare) => shared(panel.1, spare, panels.len().div_ceil(across)),
            None if panels[0].y.has_levels() => usual.1,
            None => (usual.1 * panel.0 / usual.0).round().max(usual.1.min(140.0)),
        };
        page = draw(drawing, rows, panels, panel);
    }

    // What still does not fit is shrunk, lettering and all.
    let excess = |wanted: Option<f64>, extent: f64| wanted.map_or(1.0, |wanted| extent / wanted);
    let shrinkage = excess(width, page.extent.0).max(excess(height, page.extent.1)).max(1.0);
    let size = (
        width.unwrap_or((page.extent.0 / shrinkage).ceil()),
        height.unwrap_or((page.extent.1 / shrinkage).ceil()),
    );
    page.canvas.finish((size.0 * shrinkage, size.1 * shrinkage), size, &figure.caption)
}

fn draw(drawing: &Drawing, rows: &Rows, panels: &[Panel], panel_size: Point) -> Page {
    let figure = &drawing.figure;
    let plot = &figure.plot;
    let mut canvas = Canvas::new();
    let mut frames = frames(figure, panels, panel_size);
    let grid = Grid::around(plot, &frames, panels, rows.facets.across);

    let (x_title, y_title) = axis_titles(plot);
    let y_title = wrap(&y_title, (grid.height() + 20.0) / EMPHASIS, 3);
    let left = MARGIN + text_height(&y_title) + grid.names.0;
    let right = left + grid.width();

    let mut top = MARGIN;
    if rows.series.keys.len() > 1 {
        let title = plot.colour_label.as_deref().or(plot.colour.as_deref()).unwrap_or_default();
        top += legend::colours(&mut canvas, title, &rows.series.keys, panels, Room { left, right, top });
    }
    let has_nodes = panels.iter().flat_map(|panel| &panel.layers).any(|layer| !layer.nodes.is_empty());
    if let Some(sizes) = rows.sizes.as_ref().filter(|_| has_nodes) {
        let title = plot.size_label.as_deref().or(plot.size.as_deref()).unwrap_or_default();
        top += legend::sizes(&mut canvas, title, sizes, frames[0].radii, Room { left, right, top });
    }
    top += grid.heading;

    let mut left_out = LeftOut::default();
    for (at, (frame, panel)) in frames.iter_mut().zip(panels).enumerate() {
        let column = at % grid.across;
        let row = at / grid.across;
        frame.corner = (left + grid.pitch.0 * column as f64, top + grid.pitch.1 * row as f64);

        let title = heading(panel, grid.panel.0);
        let middle = (frame.corner.0 + grid.panel.0 / 2.0, frame.corner.1 - text_height(&title) / 2.0);
        canvas.texts(&block(middle, &title), Type { bold: true, ..Type::CENTRE });
        if has_axes(plot) {
            let is_lowest = at + grid.across >= panels.len();
            frame.axes(&mut canvas, plot.free_scales || is_lowest, plot.free_scales || column == 0);
        }

        let of_panel = frame.contents(&mut canvas, drawing, panel, &rows.series.keys);
        left_out.labels += of_panel.labels;
        left_out.areas += of_panel.areas;
    }

    let middle = ((left + right) / 2.0, top + grid.height() / 2.0);
    canvas.turned((MARGIN + text_height(&y_title) / 2.0 - 3.0, middle.1), &y_title, 90, AXIS_TITLE);

    let mut bottom = top + grid.height() + grid.names.1;
    for (text, style) in [(x_title, AXIS_TITLE), (omissions(figure, rows, &left_out), NOTE)] {
        let lines = wrap(&text, grid.width() / EMPHASIS, 3);
        canvas.texts(&block((middle.0, bottom + text_height(&lines) / 2.0 + 2.0), &lines), style);
        bottom += text_height(&lines);
    }
    Page { canvas, extent: (right + grid.overhang + MARGIN, bottom + MARGIN / 2.0) }
}

fn axis_titles(plot: &Plot) -> (String, String) {
    let x = plot.x.as_deref().unwrap_or("");
    let y = plot.y.as_deref().unwrap_or("");
    let (x, y) = match plot.kind {
        Mark::Network | Mark::Map => return Default::default(),
        Mark::Histogram => (x, "Count"),
        Mark::Density => (x, "Density"),
        Mark::Qq => ("Normal quantile", y),
        Mark::Intervals => (x, ""),
        Mark::Zip => (x, "Centile of |z|"),
        Mark::Line | Mark::Scatter | Mark::Box | Mark::Shares => (x, y),
    };

    let title = |label: Option<&str>, default: &str, is_ranked: bool| {
        format!("{}{}", label.unwrap_or(default), if is_ranked { " (spaced by rank)" } else { "" })
    };
    (title(plot.x_label.as_deref(), x, plot.x_rank), title(plot.y_label.as_deref(), y, plot.y_rank))
}

fn omissions(figure: &Figure, rows: &Rows, left_out: &LeftOut) -> String {
    let total = figure.table.rows();
    let unplaced = (0..total).filter(|&row| !rows.is_placed(row)).count();
    let is_log = rows.x.scale == Scale::Log || rows.y.scale == Scale::Log;
    let cause = if is_log { "missing, or not positive on a log axis" } else { "missing or infinite" };

    let notes = [
        (total == 0).then(|| "No data.".to_owned()),
        (unplaced > 0).then(|| format!("{} not shown: {cause}.", count(unplaced, "value"))),
        (left_out.areas > 0).then(|| format!("{} too small to show.", count(left_out.areas, "area"))),
        (left_out.labels > 0).then(|| format!("No room for {}.", count(left_out.labels, "label"))),
    ];
    notes.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

/// The axes that some panels share. With free scales, those of the first.
fn axes<'a>(figure: &Figure, panels: &'a [Panel]) -> (Axis<'a>, Axis<'a>) {
    let plot = &figure.plot;
    let panels = if plot.free_scales { &panels[..1] } else { panels };
    let Panel { x, y, .. } = &panels[0];

    let places = || panels.iter().flat_map(|panel| &panel.layers).flat_map(Layer::places);
    let mut x_extent = Extent::of(places().map(|p| p.0).chain(plot.x_lines.iter().map(|&v| x.position(v))));
    let mut y_extent = Extent::of(places().map(|p| p.1).chain(plot.y_lines.iter().map(|&v| y.position(v))));
    if plot.diagonal {
        x_extent = Extent::of(places().flat_map(|(x, y)| [x, y]));
        y_extent = x_extent;
    }

    let is_grounded = matches!(plot.kind, Mark::Histogram | Mark::Density | Mark::Shares | Mark::Zip);
    let mut x = Axis::new(x, x_extent, false, false);
    let mut y = Axis::new(y, y_extent, true, is_grounded);

    if plot.kind == Mark::Network && plot.label.is_some() && !figure.is_of_nodes {
        // Leaves room for names outside the drawing, clear of the links.
        x.stretch(1.45);
        y.stretch(1.05);
    }
    (x, y)
}

/// Every panel's axes, all of one size, still without a place on the page.
fn frames<'a>(figure: &Figure, panels: &'a [Panel], (width, height): Point) -> Vec<Frame<'a>> {
    let pairs: Vec<_> = if figure.plot.free_scales {
        panels.chunks(1).map(|panel| axes(figure, panel)).collect()
    } else {
        vec![axes(figure, panels); panels.len()]
    };

    let nodes_in = |panel: &Panel| panel.layers.iter().map(|layer| layer.nodes.len()).sum();
    let radii = Radii::for_crowd(panels.iter().map(nodes_in).max().unwrap_or(0), (width, height));
    let budget = (BUDGET / panels.len()).max(600);

    let frame = |(mut x, mut y): (Axis<'a>, Axis<'a>)| {
        x.length = width;
        y.length = height;
        if let Some(aspect) = figure.plot.aspect {
            let excess = aspect * (y.span() / height) / (x.span() / width);
            x.stretch(excess);
            y.stretch(1.0 / excess);
        }
        Frame { corner: (0.0, 0.0), x, y, budget, radii }
    };
    pairs.into_iter().map(frame).collect()
}

fn panel_size(plot: &Plot, panels: &[Panel], (x, y): &(Axis, Axis), across: usize) -> Point {
    let (width, height) = [(520.0, 300.0), (300.0, 210.0), (215.0, 170.0), (165.0, 140.0)][across - 1];
    if let Some(aspect) = plot.aspect {
        let ratio = (aspect * y.span() / x.span()).clamp(0.25, 2.5);
        let narrowed = f64::min(width, 0.9 * width / ratio);

        // Without axes, a narrow picture is centred in the usual width, which its keys can then use.
        return (if has_axes(plot) { narrowed.round() } else { width }, (narrowed * ratio).round());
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
        None if plot.diagonal => (height + 40.0, height + 40.0),
        None if plot.kind == Mark::Network => (width, 0.85 * width),
        None => (width, height),
    }
}
