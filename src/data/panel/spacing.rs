//! How far apart periods are, in steps.

use std::collections::BTreeSet;

use chrono::{Datelike, Months, NaiveDate, TimeDelta};

use super::dates::{Date, Span};
use super::period::{Period, Style, YEARS, has_53_iso_weeks};

/// In steps. It allows for months written as fractions of a year, to three decimals.
const TOLERANCE: f64 = 0.02;

/// Numbers made of a year and a part of it, as 20104 is followed by 20111.
#[derive(Debug, Clone)]
pub struct YearCode {
    /// What makes a whole number of it: 10 for 2010.4.
    scale: f64,
    /// What the year is multiplied by in that number.
    base: i64,
    part: Part,
    /// Those that have a week 53.
    long_years: BTreeSet<i64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Part {
    Half,
    Quarter,
    Month,
    Week,
    Day,
}

impl YearCode {
    pub fn of(periods: &[Period], style: Style) -> Option<Self> {
        if !matches!(style, Style::Numbers | Style::Weeks(_)) {
            return None;
        }
        let forms = [(1.0, 10), (1.0, 100), (1.0, 1000), (10.0, 10), (100.0, 100)];
        forms.into_iter().find_map(|(scale, base)| Self::fit(periods, scale, base, style))
    }

    fn fit(periods: &[Period], scale: f64, base: i64, style: Style) -> Option<Self> {
        let mut code = Self { scale, base, part: Part::Week, long_years: BTreeSet::new() };
        let mut last_part = 0;
        for &period in periods {
            let scaled = period.start() * scale;
            let (year, part) = code.split(period);
            if (scaled - scaled.round()).abs() > 1e-6
                || !YEARS.contains(&i32::try_from(year).ok()?)
                || part == 0
            {
                return None;
            }
            last_part = last_part.max(part);
            code.long_years.extend((part == 53).then_some(year));
        }

        code.part = match (base, last_part) {
            _ if style != Style::Numbers => Part::Week,
            (10, 2) => Part::Half,
            (10, 4) => Part::Quarter,
            (100, 12) => Part::Month,
            (100, 52 | 53) => Part::Week,
            (1000, 365 | 366) => Part::Day,
            _ => return None,
        };
        Some(code)
    }

    fn split(&self, period: Period) -> (i64, i64) {
        let whole = (period.start() * self.scale).round() as i64;
        (whole / self.base, whole % self.base)
    }

    fn join(&self, year: i64, part: i64) -> f64 {
        (year * self.base + part) as f64 / self.scale
    }

    fn parts_in(&self, year: i64) -> i64 {
        match self.part {
            Part::Half => 2,
            Part::Quarter => 4,
            Part::Month => 12,
            Part::Week => 52 + i64::from(self.long_years.contains(&year)),
            Part::Day => 365 + i64::from(NaiveDate::from_yo_opt(year as i32, 366).is_some()),
        }
    }

    /// The first and last numbers of a year, if `number` is one.
    pub fn year(&self, number: f64) -> Option<[f64; 2]> {
        let is_year = number.fract() == 0.0 && YEARS.contains(&(number as i32));
        is_year.then(|| [0, self.base - 1].map(|part| self.join(number as i64, part)))
    }

    pub fn name(&self) -> &'static str {
        match self.part {
            Part::Half => "half",
            Part::Quarter => "quarter",
            Part::Month => "month",
            Part::Week => "week",
            Part::Day => "day",
        }
    }

    /// A year among these periods that was taken to have 52 weeks, and has 53 in ISO's count.
    pub fn doubtful_year(&self, first: Period, last: Period) -> Option<i64> {
        let is_doubtful = |year: &i64| has_53_iso_weeks(*year as i32) && !self.long_years.contains(year);
        (self.split(first).0..self.split(last).0).find(is_doubtful).filter(|_| self.part == Part::Week)
    }

    fn distance(&self, from: Period, to: Period) -> f64 {
        let (first_year, first_part) = self.split(from);
        let (last_year, last_part) = self.split(to);
        let between: i64 = (first_year..last_year).map(|year| self.parts_in(year)).sum();
        (between + last_part - first_part) as f64
    }

    fn after(&self, period: Period, parts: i64) -> Period {
        let (mut year, mut part) = self.split(period);
        part += parts;
        while part > self.parts_in(year) {
            part -= self.parts_in(year);
            year += 1;
        }
        Period::Number(self.join(year, part))
    }
}

/// What distances are measured in.
enum Unit {
    /// Seconds, or the numbers themselves.
    Plain,
    /// The dates share their day of the month.
    Months,
    MonthEnds,
    Coded(YearCode),
}

/// The smallest distance between periods.
pub struct Spacing {
    unit: Unit,
    step: f64,
}

impl Spacing {
    /// `periods` are sorted, and there is at least one.
    pub fn of(periods: &[Period], style: Style) -> Self {
        let every = |holds: &dyn Fn(Date) -> bool| {
            periods
                .iter()
                .all(|period| period.date().is_some_and(|date| date.span != Span::Second && holds(date)))
        };
        let first_day = periods[0].date().map(|date| date.start.day());

        if every(&|date| date.span == Span::Day && date.end().day() == 1) {
            return Self::in_unit(Unit::MonthEnds, periods);
        }
        if every(&|date| Some(date.start.day()) == first_day) {
            return Self::in_unit(Unit::Months, periods);
        }

        let plain = Self::in_unit(Unit::Plain, periods);
        let has_gaps = periods.windows(2).any(|pair| plain.distance(pair[0], pair[1]) > 1.0 + TOLERANCE);
        match YearCode::of(periods, style) {
            Some(code) if has_gaps => Self::in_unit(Unit::Coded(code), periods),
            _ => plain,
        }
    }

    fn in_unit(unit: Unit, periods: &[Period]) -> Self {
        let unscaled = Self { unit, step: 1.0 };
        let distances = periods.windows(2).map(|pair| unscaled.distance(pair[0], pair[1]));
        Self { step: distances.fold(f64::INFINITY, f64::min), ..unscaled }
    }

    pub fn code(&self) -> Option<&YearCode> {
        if let Unit::Coded(code) = &self.unit { Some(code) } else { None }
    }

    fn distance(&self, from: Period, to: Period) -> f64 {
        let month = |date: Date| f64::from(date.start.year() * 12 + date.start.month() as i32);
        let units = match (&self.unit, from.date().zip(to.date())) {
            (Unit::Coded(code), _) => code.distance(from, to),
            (Unit::Months | Unit::MonthEnds, Some((from, to))) => month(to) - month(from),
            _ => to.start() - from.start(),
        };
        units / self.step
    }

    /// The whole steps between two periods, if that is what lies between them and no more than `most`.
    pub fn steps(&self, from: Period, to: Period, most: f64) -> Option<usize> {
        let distance = self.distance(from, to);
        let is_whole = (distance - distance.round()).abs() <= TOLERANCE;
        (is_whole && distance <= most).then(|| distance.round() as usize)
    }

    pub fn after(&self, period: Period, steps: usize) -> Period {
        let ahead = self.step * steps as f64;
        let Period::Date(date) = period else {
            let plain = Period::Number(period.start() + ahead);
            return self.code().map_or(plain, |code| code.after(period, ahead as i64));
        };

        let start = match self.unit {
            Unit::MonthEnds => date.end() + Months::new(ahead as u32) - TimeDelta::days(1),
            Unit::Months => date.start + Months::new(ahead as u32),
            _ => date.start + TimeDelta::seconds(ahead as i64),
        };
        Period::Date(Date { start, ..date })
    }
}
