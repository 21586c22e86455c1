//! The key to the series, in rows above the panels, where it covers nothing.

use super::canvas::{Canvas, Pen, Type, rectangle};
use super::draw::{BOX_OPACITY, LINE_WIDTH};
use super::lettering::{shorten, width};
use super::marks::{Layer, Panel};
use super::palette::Look;

const ROW_HEIGHT: f64 = 19.0;
const GAP: f64 = 16.0;

/// Draws between `left` and `right`, and returns the height that it took.
pub fn draw(
    canvas: &mut Canvas,
    title: &str,
    keys: &[(String, Look)],
    panels: &[Panel],
    (left, right): (f64, f64),
    top: f64,
) -> f64 {
    let layers = || panels.iter().flat_map(|panel| &panel.layers);
    let any = |has: fn(&Layer) -> bool| layers().any(has);
    let (has_line, has_box) = (any(|layer| !layer.line.is_empty()), any(|layer| !layer.boxes.is_empty()));
    let has_symbol = any(|layer| !layer.points.is_empty() || !layer.medians.is_empty());
    let sample = if has_line { 32.0 } else { 14.0 };

    let is_implied = keys.iter().any(|(name, _)| name.to_lowercase().starts_with(&title.to_lowercase()));
    let title = shorten(if is_implied { "" } else { title }, (right - left) / 2.0);
    let (mut x, mut y) = (left + 1.08 * width(&title) + GAP / 2.0, top + ROW_HEIGHT / 2.0);
    let indent = if x - left < 90.0 { x } else { left };
    canvas.texts((!is_implied).then_some(((left, y), title)).as_slice(), Type { bold: true, ..Type::LEFT });
    let mut names = Vec::new();
    for (series, (name, look)) in keys.iter().enumerate() {
        if layers().all(|layer| layer.series != series) {
            continue;
        }
        let name = shorten(name, right - indent - sample - 5.0);
        let length = sample + 5.0 + width(&name);
        if x + length > right && x > indent {
            (x, y) = (indent, y + ROW_HEIGHT);
        }
        let pen = Pen::new(look.colour, LINE_WIDTH);
        if has_box {
            let outline = [rectangle([(x, y - 6.0), (x + sample, y + 6.0)])];
            canvas.areas(&outline, pen.faded(BOX_OPACITY));
            canvas.lines(&outline, Pen::new(look.colour, 1.0));
        }
        if has_line {
            canvas.lines(&[[(x, y), (x + sample, y)]], pen.dashed(look.dashes));
        }
        if has_symbol {
            canvas.symbols(&[(x + sample / 2.0, y)], look.symbol, 3.5, pen);
        }
        names.push(((x + sample + 5.0, y), name));
        x += length + GAP;
    }
    canvas.texts(&names, Type::LEFT);
    y + ROW_HEIGHT / 2.0 + 4.0 - top
}
