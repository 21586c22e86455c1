//! Drawing in pixels with plotters, one style at a time, so that each style is written once.

use std::fmt::Write;

use plotters::prelude::{Color, DrawingBackend, IntoFont, RGBColor, SVGBackend, ShapeStyle};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use quick_xml::escape::escape;

use super::Point;
use super::lettering::{LINE_HEIGHT, SIZE, printable};
use super::palette::{INK, Symbol};
use crate::error::{Error, Result};

/// plotters takes whole numbers, so it draws on a grid this much finer than a pixel.
const GRID: f64 = 4.0;
/// plotters divides every font size by this.
const FONT_SHRINKAGE: f64 = 1.24;
const FONTS: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";
/// The attributes that an element can take from its group.
const INHERITED: [&str; 5] = ["fill", "stroke", "stroke-width", "text-anchor", "font-size"];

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
        self.colour.stroke_width(units(self.width) as u32)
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

fn snap((x, y): Point) -> (i32, i32) {
    (units(x), units(y))
}

#[derive(Default)]
pub struct Canvas {
    body: String,
    failure: Option<String>,
}

impl Canvas {
    pub fn lines<P: AsRef<[Point]>>(&mut self, paths: &[P], pen: Pen) {
        let mut extra = opacity("stroke", pen.opacity);
        if !pen.dashes.is_empty() {
            let lengths: Vec<String> = pen.dashes.iter().map(|&length| units(length).to_string()).collect();
            extra += &format!(r#" stroke-dasharray="{}""#, lengths.join(" "));
        }
        self.group(&extra, paths, |svg, path| {
            let mut points: Vec<_> = path.as_ref().iter().copied().map(snap).collect();
            points.dedup();
            svg.draw_path(points, &pen.style())
        });
    }

    pub fn areas<P: AsRef<[Point]>>(&mut self, outlines: &[P], pen: Pen) {
        self.group(&opacity("fill", pen.opacity), outlines, |svg, outline| {
            svg.fill_polygon(outline.as_ref().iter().copied().map(snap), &pen.style())
        });
    }

    pub fn symbols(&mut self, centres: &[Point], symbol: Symbol, radius: f64, pen: Pen) {
        self.group(&opacity("fill", pen.opacity), centres, |svg, &centre| {
            let (x, y) = snap(centre);
            let corner = |&(dx, dy): &Point| (x + units(dx * radius), y + units(dy * radius));
            match symbol {
                Symbol::Circle => svg.draw_circle((x, y), units(radius) as u32, &pen.colour, true),
                Symbol::Polygon(corners) => svg.fill_polygon(corners.iter().map(corner), &pen.colour),
            }
        });
    }

    pub fn rings(&mut self, centres: &[Point], radius: f64, pen: Pen) {
        self.group("", centres, |svg, &centre| {
            svg.draw_circle(snap(centre), units(radius) as u32, &pen.style(), false)
        });
    }

    /// Each text is centred vertically on its place.
    pub fn texts(&mut self, texts: &[(Point, String)], style: Type) {
        self.write("", texts, style);
    }

    /// Lines of text centred on `place` as a block, then turned anticlockwise about it.
    pub fn turned(&mut self, place: Point, lines: &[String], degrees: u32, style: Type) {
        let (x, y) = snap(place);
        self.write(&format!(r#" transform="rotate(-{degrees} {x} {y})""#), &block(place, lines), style);
    }

    fn write(&mut self, transform: &str, texts: &[(Point, String)], style: Type) {
        let weight = if style.bold { r#" font-weight="bold""# } else { "" };
        let halo = if style.halo { r#" stroke="white" stroke-width="10" paint-order="stroke""# } else { "" };
        let font = ("sans-serif", style.size * GRID * FONT_SHRINKAGE).into_font();
        let font = font.color(&INK).pos(Pos::new(style.anchor, VPos::Center));
        self.group(&format!("{transform}{weight}{halo}"), texts, |svg, (place, text)| {
            svg.draw_text(&printable(text), &font, snap(*place))
        });
    }

    /// Draws items of one style, and moves the style that plotters repeats on each to their group.
    fn group<T, E: ToString>(
        &mut self,
        extra: &str,
        items: &[T],
        draw: impl Fn(&mut SVGBackend, &T) -> std::result::Result<(), E>,
    ) {
        let mut document = String::new();
        let mut svg = SVGBackend::with_string(&mut document, (0, 0));
        if let Err(error) = items.iter().try_for_each(|item| draw(&mut svg, item)) {
            self.failure = Some(error.to_string());
        }
        drop(svg);
        let mut elements = document.lines().skip(1).take_while(|line| *line != "</svg>").peekable();
        let Some(first) = elements.peek() else { return };
        let shared: String =
            attributes(first).filter(|(name, _)| INHERITED.contains(name)).map(|a| a.1).collect();
        let _ = writeln!(self.body, "<g{shared}{extra}>");
        for line in elements {
            self.push_geometry(line);
        }
        self.body.push_str("</g>\n");
    }

    /// plotters puts each tag, and each text, on a line of its own.
    fn push_geometry(&mut self, line: &str) {
        let Some((tag, _)) = line.split_once(' ').filter(|_| line.starts_with('<')) else {
            self.body.push_str(line);
            return self.body.push_str(if line == "</text>" { "\n" } else { "" });
        };
        self.body.push_str(tag);
        for (name, written) in attributes(line) {
            if !INHERITED.contains(&name) && name != "opacity" && name != "font-family" {
                self.body.push_str(&written.replace(" \"", "\""));
            }
        }
        self.body.push_str(if line.ends_with("/>") { "/>\n" } else { ">" });
    }

    pub fn finish(self, (width, height): Point, title: &str) -> Result<String> {
        if let Some(failure) = self.failure {
            return Err(Error::run(format!("cannot draw the figure: {failure}")));
        }
        let (width, height) = (width.ceil(), height.ceil());
        let (right, bottom) = snap((width, height));
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {right} {bottom}\" role=\"img\" font-family=\"{FONTS}\" stroke-linejoin=\"round\">\n\
             <title>{}</title>\n<rect width=\"{right}\" height=\"{bottom}\" fill=\"white\"/>\n{}</svg>\n",
            escape(printable(title)),
            self.body
        ))
    }
}

/// Each attribute's name, and the whole of it as written, from the space before it.
fn attributes(tag: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut rest = tag.find(' ').map_or("", |space| &tag[space..]);
    std::iter::from_fn(move || {
        let (name, value) = rest.split_once("=\"")?;
        let written;
        (written, rest) = rest.split_at(name.len() + value.find('"')? + 3);
        Some((name.trim_start(), written))
    })
}

fn opacity(of: &str, opacity: f64) -> String {
    if opacity < 1.0 { format!(r#" {of}-opacity="{opacity:.2}""#) } else { String::new() }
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
