//! An axis's range, and round ticks whose labels have room.

use super::lettering::{LINE_HEIGHT, shorten, widest, wrap};
use super::scale::Scale;
use crate::text::{fixed, grouped, significant};

/// The most room that the name of a level may take.
const LEVEL_ROOM: f64 = 230.0;
const SLANTED_ROOM: f64 = 150.0;

/// The least and greatest of the finite values seen.
#[derive(Clone, Copy)]
pub struct Extent {
    pub low: f64,
    pub high: f64,
    /// Whether all are whole numbers.
    pub whole: bool,
}

impl Extent {
    pub fn of(values: impl Iterator<Item = f64>) -> Self {
        let empty = Self { low: f64::INFINITY, high: f64::NEG_INFINITY, whole: true };
        values.filter(|value| value.is_finite()).fold(empty, |seen, value| Self {
            low: seen.low.min(value),
            high: seen.high.max(value),
            whole: seen.whole && value.fract() == 0.0,
        })
    }

    /// A range of some length, even for no values or for values equal but for rounding.
    pub fn widened(self) -> (f64, f64) {
        let Self { low, high, .. } = self;
        let size = low.abs().max(high.abs());
        match high - low {
            ..0.0 => (0.0, 1.0),
            _ if size < 1e-150 => (-1.0, 1.0),
            length if length <= 1e-10 * size => (low - size / 10.0, high + size / 10.0),
            _ => (low, high),
        }
    }
}

/// 1, 2 and 5 times the powers of ten, from `least` up.
pub fn round_steps(least: f64) -> impl Iterator<Item = f64> {
    let first = libm::log10(least).floor().clamp(-300.0, 300.0) as i32;
    let steps =
        (first..first + 5).flat_map(|power| [1.0, 2.0, 5.0].map(|m| m * libm::exp10(f64::from(power))));
    steps.filter(move |&step| step >= least * (1.0 - 1e-9))
}

pub struct Tick {
    /// Pixels from the axis's start.
    pub offset: f64,
    pub lines: Vec<String>,
}

#[derive(Clone, Copy)]
pub struct Axis<'a> {
    pub scale: &'a Scale,
    /// The positions at the left or top, and at the right or bottom.
    pub ends: (f64, f64),
    pub length: f64,
    whole: bool,
    is_vertical: bool,
}

impl<'a> Axis<'a> {
    /// Levels run down a vertical axis as a list does; numbers run up it, from its foot if `grounded`.
    pub fn new(scale: &'a Scale, extent: Extent, is_vertical: bool, grounded: bool) -> Self {
        let (low, high) = if matches!(scale, Scale::Rank(_)) { (0.0, 1.0) } else { extent.widened() };
        let margin = 0.05 * (high - low);
        let ends = match scale {
            Scale::Levels(levels) => (-0.55, levels.len().max(1) as f64 - 0.45),
            _ if is_vertical => (high + margin, if grounded { low } else { low - margin }),
            _ => (low - margin, high + margin),
        };
        Self { scale, ends, length: 1.0, whole: extent.whole && high - low >= 2.0, is_vertical }
    }

    pub fn span(&self) -> f64 {
        (self.ends.1 - self.ends.0).abs()
    }

    /// Widens the range about its middle.
    pub fn stretch(&mut self, factor: f64) {
        let extra = (self.ends.1 - self.ends.0) * (factor.clamp(1.0, 1e6) - 1.0) / 2.0;
        self.ends = (self.ends.0 - extra, self.ends.1 + extra);
    }

    /// Pixels from the start. What lies beyond an end is put at that end.
    pub fn offset(&self, position: f64) -> f64 {
        ((position - self.ends.0) / (self.ends.1 - self.ends.0)).clamp(0.0, 1.0) * self.length
    }

    /// Whether the levels' names cannot be written across without cutting them.
    pub fn is_slanted(&self) -> bool {
        let Scale::Levels(levels) = self.scale else { return false };
        let room = self.length / self.span() - 6.0;
        !self.is_vertical
            && levels.iter().any(|name| wrap(name, room, 3).iter().any(|line| line.contains('…')))
    }

    /// The height that each level of a vertical axis needs for its name.
    pub fn level_height(levels: &[String]) -> f64 {
        LINE_HEIGHT * if widest(levels) > LEVEL_ROOM { 2.0 } else { 1.0 }
    }

    pub fn ticks(&self) -> Vec<Tick> {
        match self.scale {
            Scale::Levels(levels) => self.level_ticks(levels),
            Scale::Log if self.span() > 0.8 => self.log_ticks(),
            Scale::Rank(known) => self.rank_ticks(known),
            _ => self.even_ticks(),
        }
    }

    /// The quartiles and the ends, or fewer, with as many digits as tell them apart.
    fn rank_ticks(&self, known: &[f64]) -> Vec<Tick> {
        if known.is_empty() {
            return Vec::new();
        }

        self.first_with_room([4, 2, 1].into_iter().map(|parts| {
            let mut values: Vec<f64> =
                (0..=parts).map(|part| known[part * (known.len() - 1) / parts]).collect();
            values.dedup();

            let are_apart = |digits: &usize| {
                values.windows(2).all(|pair| significant(pair[0], *digits) != significant(pair[1], *digits))
            };
            let digits = (2..8).find(are_apart).unwrap_or(8);
            let tick = |&value: &f64| Tick {
                offset: self.offset(self.scale.position(value)),
                lines: vec![rounded(value, digits)],
            };
            values.iter().map(tick).collect()
        }))
    }

    fn level_ticks(&self, levels: &[String]) -> Vec<Tick> {
        let room = self.length / self.span();
        let is_slanted = self.is_slanted();
        let needed = match (self.is_vertical, is_slanted) {
            (true, _) => Self::level_height(levels) - 2.0,
            (false, true) => 1.3 * LINE_HEIGHT,
            (false, false) => 1.0,
        };
        let lines = |name: &str| match (self.is_vertical, is_slanted) {
            (true, _) => wrap(name, LEVEL_ROOM, 2),
            (false, true) => vec![shorten(name, SLANTED_ROOM)],
            (false, false) => wrap(name, room - 6.0, 3),
        };
        let named = levels.iter().enumerate().step_by((needed / room).ceil().max(1.0) as usize);
        named.map(|(i, name)| Tick { offset: self.offset(i as f64), lines: lines(name) }).collect()
    }

    fn range(&self) -> (f64, f64) {
        (self.ends.0.min(self.ends.1), self.ends.0.max(self.ends.1))
    }

    /// Multiples of the smallest round step that leaves room. They suit a short log axis too.
    fn even_ticks(&self) -> Vec<Tick> {
        let is_log = *self.scale == Scale::Log;
        let (low, high) = self.range();
        let (low, high) = if is_log { (libm::exp10(low), libm::exp10(high)) } else { (low, high) };
        let least = ((high - low) / 9.0).max(if self.whole && !is_log { 1.0 } else { 0.0 });
        self.first_with_room(round_steps(least).map(|step| {
            let multiples = (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
            let tick = |value: f64| Tick {
                offset: self.offset(if is_log { libm::log10(value) } else { value }),
                lines: vec![label(value, step, low.abs().max(high.abs()))],
            };
            multiples.take(12).map(|multiple| tick(multiple as f64 * step)).collect()
        }))
    }

    fn log_ticks(&self) -> Vec<Tick> {
        let (low, high) = self.range();
        let (first, last) = (low.floor().max(-330.0) as i32, high.ceil().min(310.0) as i32);
        let patterns = [(&[1.0, 2.0, 5.0][..], 1), (&[1.0, 3.0], 1)].into_iter();
        let patterns = patterns.chain([1, 2, 3, 5, 10, 20, 50, 100, 200].map(|stride| (&[1.0][..], stride)));
        self.first_with_room(patterns.map(|(leads, stride)| {
            let tick = |lead: f64, power: i32| {
                let position = libm::log10(lead) + f64::from(power);
                let unit = libm::exp10(f64::from(power));
                let is_plain = low > -5.0 && high < 7.0;
                let text = if is_plain { label(lead * unit, unit, unit) } else { scientific(lead, power) };
                (low..=high)
                    .contains(&position)
                    .then(|| Tick { offset: self.offset(position), lines: vec![text] })
            };
            let powers = (first..=last).filter(|power| power % stride == 0);
            powers.flat_map(|power| leads.iter().filter_map(move |&lead| tick(lead, power))).collect()
        }))
    }

    /// The first choice with room to spare, unless it leaves too few ticks to read the scale by.
    fn first_with_room(&self, choices: impl Iterator<Item = Vec<Tick>>) -> Vec<Tick> {
        let spare = |ticks: &[Tick]| {
            let size =
                if self.is_vertical { LINE_HEIGHT } else { widest(ticks.iter().flat_map(|t| &t.lines)) };
            ticks
                .windows(2)
                .map(|pair| (pair[1].offset - pair[0].offset).abs() - size)
                .fold(f64::MAX, f64::min)
        };
        let mut tight = None;
        for ticks in choices {
            if spare(&ticks) >= 16.0 && ticks.len() <= 10 {
                return tight.filter(|_| ticks.len() < 3).unwrap_or(ticks);
            }
            tight = (spare(&ticks) >= 5.0).then_some(ticks);
        }
        Vec::new()
    }
}

/// A multiple of `step`, on an axis whose numbers reach `size`.
fn label(value: f64, step: f64, size: f64) -> String {
    let text = if value == 0.0 {
        "0".to_owned()
    } else if !(1e-4..1e8).contains(&size) {
        let power = (libm::log10(value.abs()) + 1e-12).floor();
        scientific(value.abs() / libm::exp10(power), power as i32)
    } else if step >= 1.0 && size >= 1e4 {
        grouped(value.abs().round() as usize)
    } else {
        fixed(value.abs(), (-libm::log10(step) - 1e-9).ceil().max(0.0) as usize)
    };
    if value < 0.0 { format!("−{text}") } else { text }
}

/// Any value, to so many significant digits.
fn rounded(value: f64, digits: usize) -> String {
    let written = format!("{:.*e}", digits - 1, value.abs());
    let parts = written.split_once('e').and_then(|(lead, power)| lead.parse().ok().zip(power.parse().ok()));
    let text = match parts {
        Some((lead, power)) if !(-4..6).contains(&power) => scientific(lead, power),
        _ => significant(value.abs(), digits),
    };
    if value < 0.0 { format!("−{text}") } else { text }
}

fn scientific(lead: f64, power: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    let exponent: String = power.to_string().chars().map(raised).collect();
    match significant(lead, 13).as_str() {
        "1" => format!("10{exponent}"),
        lead => format!("{lead}×10{exponent}"),
    }
}
