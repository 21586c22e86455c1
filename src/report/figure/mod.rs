//! Figures as SVG: rows are sorted into panels and series, turned into shapes, laid out and drawn.

mod axis;
mod backend;
mod canvas;
mod draw;
mod drawing;
mod grid;
mod labels;
mod layer;
mod layout;
mod legend;
mod lettering;
mod levels;
mod marks;
mod nodes;
mod palette;
mod point;
mod polygons;
mod rows;
mod scale;
mod series;
mod spread;
#[cfg(test)]
mod tests;
mod thin;
mod zip;

pub use drawing::Drawing;
pub use nodes::{MOST_ARROWS, MOST_LINKS};

use crate::error::Result;

/// Draws a figure. Rows that cannot be placed, such as zeros on a log axis, are counted beneath it.
pub fn svg(drawing: &Drawing) -> Result<String> {
    drawing.figure.plot.check()?;

    let mut rows = rows::Rows::of(&drawing.figure)?;
    rows.series.fix_looks(drawing.fixed_levels);

    let panels = marks::panels(drawing, &rows);
    layout::page(drawing, &rows, &panels)
}
