//! Drawing in pixels with plotters' elements, many of one style at a time.

use std::cell::RefCell;
use std::rc::Rc;

use plotters::coord::Shift;
use plotters::prelude::{
    Circle, Color, DrawingArea, DynElement, FontStyle, IntoDynElement, IntoFont, PathElement, Polygon,
    RGBColor, ShapeStyle, Text,
};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters_backend::BackendCoord;
use quick_xml::escape::escape;

use super::backend::{CompactSvg, Effects};
use super::lettering::{LINE_HEIGHT, SIZE, printable};
use super::palette::{INK, Symbol};
use super::point::Point;
use crate::error::{Error, Result};

/// plotters takes whole numbers, so it draws on a grid this much finer than a pixel.
const GRID: f64 = 4.0;
const FONTS: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";
const HALO_WIDTH: f64 = 2.5;

type Element = DynElement<'static, CompactSvg, BackendCoord>;

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: RGBColor,
    pub width: f64,
    pub opacity: f64,
    /// Lengths of dashes and gaps by turns.
    pub dashes: &'static [f64],
}

impl Pen {
    pub const fn new(colour: RGBColor, width: f64) -> Self {
        Self { colour, width, opacity: 1.0, dashes: &[] }
    }

    pub const fn faded(self, opacity: f64) -> Self {
        Self { opacity, ..self }
    }

    pub const fn dashed(self, dashes: &'static [f64]) -> Self {
        Self { dashes, ..self }
    }

    fn style(self) -> ShapeStyle {
        self.colour.mix(self.opacity).stroke_width(units(self.width) as u32)
    }

    /// As the line around a filled shape.
    fn as_edge(pen: Option<Self>) -> Effects {
        Effects {
            edge: pen.map(|pen| (pen.colour.to_backend_color(), units(pen.width))),
            ..Effects::default()
        }
    }
}

#[derive(Clone, Copy)]
pub struct Type {
    pub anchor: HPos,
    pub size: f64,
    pub bold: bool,
    /// A white outline, to be read over other marks.
    pub halo: bool,
}

impl Type {
    pub const LEFT: Self = Self { anchor: HPos::Left, size: SIZE, bold: false, halo: false };
    pub const CENTRE: Self = Self { anchor: HPos::Center, ..Self::LEFT };
    pub const RIGHT: Self = Self { anchor: HPos::Right, ..Self::LEFT };
}

/// Halves are common, so the rounding turns just short of them, where last digits do not decide it.
fn units(pixels: f64) -> i32 {
    (pixels * GRID + 0.500_1).floor() as i32
}

fn snap((x, y): Point) -> BackendCoord {
    (units(x), units(y))
}

fn snap_all(points: &[Point]) -> Vec<BackendCoord> {
    points.iter().copied().map(snap).collect()
}

pub struct Canvas {
    backend: Rc<RefCell<CompactSvg>>,
    area: DrawingArea<CompactSvg, Shift>,
    failure: Option<String>,
}

impl Canvas {
    pub fn new() -> Self {
        let backend = Rc::new(RefCell::new(CompactSvg::default()));
        Self { area: DrawingArea::from(&backend), backend, failure: None }
    }

    pub fn lines<P: AsRef<[Point]>>(&mut self, paths: &[P], pen: Pen) {
        let element = |path: &P| {
            let mut points = snap_all(path.as_ref());
            points.dedup();
            PathElement::new(points, pen.style()).into_dyn()
        };
        let dashes = pen.dashes.iter().copied().map(units).collect();
        self.draw(paths.iter().map(element), Effects { dashes, ..Effects::default() });
    }

    pub fn areas<P: AsRef<[Point]>>(&mut self, outlines: &[P], pen: Pen) {
        self.fill(outlines, pen, Effects::default());
    }

    /// Areas that may have holes, and a line around them.
    pub fn polygons<P: AsRef<[Point]>>(&mut self, outlines: &[P], pen: Pen, edge: Option<Pen>) {
        self.fill(outlines, pen, Effects { has_holes: true, ..Pen::as_edge(edge) });
    }

    fn fill<P: AsRef<[Point]>>(&mut self, outlines: &[P], pen: Pen, effects: Effects) {
        let element = |outline: &P| Polygon::new(snap_all(outline.as_ref()), pen.style()).into_dyn();
        self.draw(outlines.iter().map(element), effects);
    }

    pub fn symbols(&mut self, centres: &[Point], symbol: Symbol, radius: f64, pen: Pen) {
        let sized: Vec<(Point, f64)> = centres.iter().map(|&centre| (centre, radius)).collect();
        self.sized_symbols(&sized, symbol, pen, None);
    }

    /// Each has a centre and a radius.
    pub fn sized_symbols(&mut self, symbols: &[(Point, f64)], symbol: Symbol, pen: Pen, edge: Option<Pen>) {
        let element = |&(centre, radius): &(Point, f64)| {
            let (x, y) = snap(centre);
            let corner = |&(dx, dy): &Point| (x + units(dx * radius), y + units(dy * radius));
            match symbol {
                Symbol::Circle => Circle::new((x, y), units(radius), pen.style().filled()).into_dyn(),
                Symbol::Polygon(corners) => {
                    Polygon::new(Vec::from_iter(corners.iter().map(corner)), pen.style()).into_dyn()
                }
            }
        };
        self.draw(symbols.iter().map(element), Pen::as_edge(edge));
    }

    /// Each has a centre and a radius.
    pub fn rings(&mut self, rings: &[(Point, f64)], pen: Pen) {
        let element = |&(centre, radius): &(Point, f64)| {
            Circle::new(snap(centre), units(radius), pen.style()).into_dyn()
        };
        self.draw(rings.iter().map(element), Effects::default());
    }

    /// Each text is centred vertically on its place.
    pub fn texts(&mut self, texts: &[(Point, String)], style: Type) {
        self.write(texts, style, None);
    }

    /// Lines of text centred on `place` as a block, then turned anticlockwise about it.
    pub fn turned(&mut self, place: Point, lines: &[String], degrees: u32, style: Type) {
        self.write(&block(place, lines), style, Some((degrees, snap(place))));
    }

    fn write(&mut self, texts: &[(Point, String)], style: Type, turn: Option<(u32, BackendCoord)>) {
        let weight = if style.bold { FontStyle::Bold } else { FontStyle::Normal };
        let font = ("sans-serif", style.size * GRID, weight).into_font();
        let font = font.color(&INK).pos(Pos::new(style.anchor, VPos::Center));

        let element = |(place, text): &(Point, String)| {
            Text::new(printable(text), snap(*place), font.clone()).into_dyn()
        };
        let halo = style.halo.then(|| units(HALO_WIDTH));
        self.draw(texts.iter().map(element), Effects { turn, halo, ..Effects::default() });
    }

    fn draw(&mut self, mut elements: impl Iterator<Item = Element>, effects: Effects) {
        self.backend.borrow_mut().effects = effects;
        let drawn = elements.try_for_each(|element| self.area.draw(&element));
        if let Err(error) = drawn.and_then(|()| self.area.present()) {
            self.failure = Some(error.to_string());
        }
    }

    /// The document of what was drawn within `extent`, to be shown at `size`.
    pub fn finish(self, extent: Point, size: Point, title: &str) -> Result<String> {
        if let Some(failure) = self.failure {
            return Err(Error::run(format!("cannot draw the figure: {failure}")));
        }

        let (width, height) = size;
        let (right, bottom) = snap(extent);
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {right} {bottom}\" role=\"img\" font-family=\"{FONTS}\" stroke-linejoin=\"round\">\n\
             <title>{}</title>\n<rect width=\"{right}\" height=\"{bottom}\" fill=\"white\"/>\n{}</svg>\n",
            escape(printable(title)),
            self.backend.borrow().elements()
        ))
    }
}

/// Places lines of text one under another, centred vertically on `y`.
pub fn block((x, y): Point, lines: &[String]) -> Vec<(Point, String)> {
    let top = y - LINE_HEIGHT * (lines.len() as f64 - 1.0) / 2.0;
    lines.iter().enumerate().map(|(i, line)| ((x, top + LINE_HEIGHT * i as f64), line.clone())).collect()
}

/// The closed outline of the rectangle with these opposite corners.
pub fn rectangle([(x0, y0), (x1, y1)]: [Point; 2]) -> [Point; 5] {
    [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)]
}
