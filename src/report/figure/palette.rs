//! How series are told apart: by colour, and by shape or dash for readers who cannot rely on colour.

use plotters::style::RGBColor;

use super::point::Point;

pub const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
pub const GREY: RGBColor = RGBColor(0x77, 0x77, 0x77);
pub const FAINT: RGBColor = RGBColor(0xE9, 0xE9, 0xE9);

/// Okabe and Ito's colours, without the yellow that is lost on white.
const DISTINCT: [RGBColor; 7] = [
    RGBColor(0x00, 0x72, 0xB2),
    RGBColor(0xD5, 0x5E, 0x00),
    RGBColor(0x00, 0x9E, 0x73),
    RGBColor(0xCC, 0x79, 0xA7),
    RGBColor(0xE6, 0x9F, 0x00),
    RGBColor(0x56, 0xB4, 0xE9),
    RGBColor(0x33, 0x33, 0x33),
];

/// Steps along viridis, from light to dark.
pub const ORDERED: [RGBColor; 5] = [
    RGBColor(0xBD, 0xDF, 0x26),
    RGBColor(0x44, 0xBF, 0x70),
    RGBColor(0x21, 0x91, 0x8C),
    RGBColor(0x35, 0x5F, 0x8D),
    RGBColor(0x44, 0x01, 0x54),
];

/// From blue to red, with the palest steps dark enough to show on white.
pub const DIVERGING: [RGBColor; 6] = [
    RGBColor(0x21, 0x66, 0xAC),
    RGBColor(0x5A, 0xA2, 0xCF),
    RGBColor(0xB9, 0xD9, 0xEA),
    RGBColor(0xFA, 0xC8, 0xAD),
    RGBColor(0xE8, 0x80, 0x5B),
    RGBColor(0xB2, 0x18, 0x2B),
];

#[derive(Clone, Copy)]
pub enum Symbol {
    Circle,
    /// Corners that enclose about the area of the unit circle.
    Polygon(&'static [Point]),
}

/// One fewer than the colours, so that pairs of the two do not repeat.
const SYMBOLS: [Symbol; 6] = [
    Symbol::Circle,
    Symbol::Polygon(&[(0.0, -1.4), (1.3, 0.9), (-1.3, 0.9)]),
    Symbol::Polygon(&[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)]),
    Symbol::Polygon(&[(0.0, -1.3), (1.3, 0.0), (0.0, 1.3), (-1.3, 0.0)]),
    Symbol::Polygon(&[(0.0, 1.4), (1.3, -0.9), (-1.3, -0.9)]),
    Symbol::Polygon(&[(-1.1, -1.2), (1.1, 1.2), (-1.1, 1.2), (1.1, -1.2)]),
];

const DASHES: [&[f64]; 6] =
    [&[], &[6.0, 3.0], &[2.0, 2.0], &[8.0, 2.5, 2.0, 2.5], &[12.0, 4.0], &[6.0, 2.0, 1.5, 2.0, 1.5, 2.0]];

#[derive(Clone, Copy)]
pub struct Look {
    pub colour: RGBColor,
    pub symbol: Symbol,
    pub dashes: &'static [f64],
}

impl Look {
    /// For rows that have no level of their own.
    pub const NEUTRAL: Self =
        Self { colour: RGBColor(0xAA, 0xAA, 0xAA), symbol: Symbol::Circle, dashes: &[1.0, 3.0] };

    /// For the middle of a diverging palette.
    pub const ZERO: Self = Self::plain(RGBColor(0xE0, 0xE0, 0xE0));

    pub const fn plain(colour: RGBColor) -> Self {
        Self { colour, symbol: Symbol::Circle, dashes: &[] }
    }

    pub fn distinct(series: usize) -> Self {
        Self {
            colour: DISTINCT[series % DISTINCT.len()],
            symbol: SYMBOLS[series % SYMBOLS.len()],
            dashes: DASHES[series % DASHES.len()],
        }
    }

    /// Lightness alone tells these apart, so they keep one shape.
    pub fn ordered(class: usize, classes: usize) -> Self {
        let place = (class * (ORDERED.len() - 1)) as f64 / (classes - 1).max(1) as f64;
        let below = ORDERED[place.floor() as usize];
        let above = ORDERED[place.ceil() as usize];

        let mix =
            |from: u8, to: u8| (f64::from(from) + place.fract() * (f64::from(to) - f64::from(from))) as u8;
        let colour = RGBColor(mix(below.0, above.0), mix(below.1, above.1), mix(below.2, above.2));
        Self { colour, symbol: Symbol::Circle, ..Self::distinct(class) }
    }
}
