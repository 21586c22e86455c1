//! Figures as SVG: rows are sorted into panels and series, turned into shapes, laid out and drawn.

mod axis;
mod canvas;
mod draw;
mod labels;
mod layout;
mod legend;
mod lettering;
mod levels;
mod marks;
mod palette;
mod rows;
mod spread;
#[cfg(test)]
mod tests;
mod thin;

use crate::error::{Result, require};
use crate::models::plot::Figure;

/// A place in the data or, counted in pixels from the top left, on the page.
type Point = (f64, f64);

/// Draws a figure. Rows that cannot be placed, such as zeros on a log axis, are counted beneath it.
pub fn svg(figure: &Figure) -> Result<String> {
    let usable = figure.plot.aspect.is_none_or(|aspect| (1e-100..1e100).contains(&aspect));
    require(usable, "aspect", "must be a positive number")?;
    let rows = rows::Rows::of(figure)?;
    let panels = marks::panels(figure, &rows);
    layout::page(figure, &rows, &panels)
}
