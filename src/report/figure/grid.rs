//! The panels' rows and columns, and the room that their lettering needs.

use std::f64::consts::FRAC_1_SQRT_2;

use super::draw::{Frame, TICK_ROOM};
use super::layer::Panel;
use super::lettering::{EMPHASIS, LINE_HEIGHT, text_height, widest, wrap};
use super::point::Point;
use crate::models::plot::{Mark, Plot};

const GAP: f64 = 14.0;

pub fn has_axes(plot: &Plot) -> bool {
    !matches!(plot.kind, Mark::Network | Mark::Map)
}

/// The lines of a panel's title.
pub fn heading(panel: &Panel, width: f64) -> Vec<String> {
    wrap(&panel.title, width / EMPHASIS, 3)
}

/// How far the ticks' labels reach out of a panel.
#[derive(Default)]
struct Spill {
    /// Those of y, to the left.
    beside: f64,
    /// Those of x: downwards, past the left end and past the right end.
    below: f64,
    before: f64,
    after: f64,
}

impl Spill {
    fn include(&mut self, Frame { x, y, .. }: &Frame) {
        let widest_name = widest(y.ticks().iter().flat_map(|tick| &tick.lines));
        self.beside = self.beside.max(widest_name + TICK_ROOM);

        let is_slanted = x.is_slanted();
        for tick in x.ticks() {
            let width = widest(&tick.lines);
            let (back, on, down) = if is_slanted {
                (width * FRAC_1_SQRT_2 + 4.0, 0.0, width * FRAC_1_SQRT_2 + 8.0)
            } else {
                (width / 2.0, width / 2.0, LINE_HEIGHT * tick.lines.len() as f64)
            };
            self.before = self.before.max(back - tick.offset);
            self.after = self.after.max(tick.offset + on - x.length);
            self.below = self.below.max(down + TICK_ROOM);
        }
    }
}

pub struct Grid {
    pub across: usize,
    pub down: usize,
    pub panel: Point,
    /// From one panel's corner to the next.
    pub pitch: Point,
    /// For the ticks' labels, at the left and below.
    pub names: Point,
    /// How far the last label of x reaches past its panel.
    pub overhang: f64,
    pub heading: f64,
}

impl Grid {
    pub fn around(plot: &Plot, frames: &[Frame], panels: &[Panel], across: usize) -> Self {
        let panel = (frames[0].x.length, frames[0].y.length);

        let mut spill = Spill::default();
        if has_axes(plot) {
            let distinct = if plot.free_scales { frames } else { &frames[..1] };
            distinct.iter().for_each(|frame| spill.include(frame));
        }

        let heading = panels.iter().map(|each| text_height(&heading(each, panel.0))).fold(0.0, f64::max);
        let names = (spill.beside.max(spill.before).ceil(), spill.below.ceil());
        let between = if plot.free_scales { names } else { (spill.before.min(20.0).ceil() + 4.0, 0.0) };
        let pitch = (panel.0 + spill.after.ceil() + GAP + between.0, panel.1 + heading + GAP + between.1);
        Self {
            across,
            down: panels.len().div_ceil(across),
            panel,
            pitch,
            names,
            overhang: spill.after,
            heading,
        }
    }

    pub fn width(&self) -> f64 {
        self.pitch.0 * (self.across - 1) as f64 + self.panel.0
    }

    pub fn height(&self) -> f64 {
        self.pitch.1 * (self.down - 1) as f64 + self.panel.1
    }
}
