//! Periods as written to consecutive periods, with the gaps between them.

use std::ops::Range;

use chrono::{Datelike, Months, TimeDelta};

use super::dates::{self, Date, Span};
use crate::data::Panel;
use crate::data::file::{File, quoted};
use crate::data::ids::Ids;
use crate::data::settings::{DateOrder, PanelSource, PeriodRange};
use crate::error::{Error, Result};
use crate::text::{count, significant};

const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];
/// Beyond this many skipped periods for each one in the file, they are not evenly spaced at all.
const MOST_ABSENT_PER_PERIOD: f64 = 100.0;
/// In steps. It allows for months written as fractions of a year, to three decimals.
const SPACING_TOLERANCE: f64 = 0.02;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Period {
    Number(f64),
    Date(Date),
}

impl Period {
    fn start(self) -> f64 {
        match self {
            Self::Number(number) => number,
            Self::Date(date) => date.start.and_utc().timestamp() as f64,
        }
    }

    /// The last moment in it.
    fn last(self) -> f64 {
        match self {
            Self::Number(number) => number,
            Self::Date(date) => (date.end().and_utc().timestamp() - 1) as f64,
        }
    }

    fn date(self) -> Option<Date> {
        if let Self::Date(date) = self { Some(date) } else { None }
    }

    fn label(self) -> String {
        match self {
            Self::Number(number) => significant(number, 15),
            Self::Date(date) => date.label(),
        }
    }
}

pub struct Timeline {
    /// Of every period from the first to the last.
    pub labels: Vec<String>,
    /// Where each period as written falls, if it is in the range.
    pub positions: Vec<Option<usize>>,
    /// The positions that the file skips.
    pub absent: Vec<usize>,
}

impl Timeline {
    pub fn new(file: &File, written: &Ids, source: &PanelSource) -> Result<Self> {
        let texts = Vec::from_iter(written.names());
        let (periods, order) = parse_all(&texts, source.dates)
            .map_err(|(at, cause, hint)| file.error_at(written.line(at), cause).hint(hint))?;
        let mut distinct = periods.clone();
        distinct.sort_by(|a, b| a.start().total_cmp(&b.start()));
        distinct.dedup_by_key(|period| period.start());
        let kept = &distinct[select(&distinct, &source.periods, order)?];

        let spacing = Spacing::of(kept);
        let (mut labels, mut absent, mut places) = (vec![kept[0].label()], Vec::new(), vec![0]);
        for pair in kept.windows(2) {
            let room = MOST_ABSENT_PER_PERIOD * kept.len() as f64 - absent.len() as f64;
            let steps = if source.consecutive { Some(1) } else { spacing.steps(pair[0], pair[1], room) };
            let steps = steps.ok_or_else(|| {
                file.error(format!(
                    "the periods are not evenly spaced: {} follows {}",
                    pair[1].label(),
                    pair[0].label()
                ))
                .hint("correct them, or set `consecutive: true` if each period follows the last")
            })?;
            absent.extend(labels.len()..labels.len() + steps - 1);
            labels.extend((1..steps).map(|ahead| spacing.after(pair[0], ahead).label()));
            places.push(labels.len());
            labels.push(pair[1].label());
        }
        let place =
            |period: &Period| kept.binary_search_by(|kept| kept.start().total_cmp(&period.start())).ok();
        let positions = periods.iter().map(|period| place(period).map(|at| places[at])).collect();
        Ok(Self { labels, positions, absent })
    }

    /// The values of one variable, if those of all the variables fit in memory.
    pub fn grid_size(&self, file: &File, nodes: usize, variables: usize) -> Result<usize> {
        let what = format!("a panel of {} by {}", count(nodes, "node"), count(self.labels.len(), "period"));
        file.require_memory(8.0 * (variables + 1) as f64 * nodes as f64 * self.labels.len() as f64, what)?;
        Ok(nodes * self.labels.len())
    }
}

impl PeriodRange {
    /// The positions of the panel's periods that it covers. Errors blame the setting `periods`.
    pub fn within(&self, panel: &Panel) -> Result<Range<usize>> {
        if *self == Self::default() {
            return Ok(0..panel.periods.len());
        }
        let labels = Vec::from_iter(panel.periods.iter().map(String::as_str));
        let (periods, _) = parse_all(&labels, None).map_err(|(_, cause, _)| Error::input(cause))?;
        select(&periods, self, DateOrder::Ymd)
    }
}

/// The part of the sorted `periods` that `range` covers.
fn select(periods: &[Period], range: &PeriodRange, order: DateOrder) -> Result<Range<usize>> {
    let (Some(earliest), Some(latest)) = (periods.first(), periods.last()) else { return Ok(0..0) };
    let extent = format!("the panel runs from {} to {}", earliest.label(), latest.label());
    let [first, last] = [range.from.as_deref(), range.to.as_deref()].map(|text| {
        let parse = |text: &str| match earliest {
            Period::Number(_) => number(text).or_else(|| number(split_prefix(text).1)).map(Period::Number),
            Period::Date(_) if text.len() == 4 => Date::year(text.parse().ok()?).map(Period::Date),
            Period::Date(_) => dates::parse(text, order).map(Period::Date),
        };
        let unknown = |text| {
            Error::setting(
                "periods",
                format!("names {}, which is not a period like the panel's", quoted(text)),
            )
            .hint(&extent)
        };
        text.map(|text| parse(text).ok_or_else(|| unknown(text))).transpose()
    });
    let start = first?.map_or(0, |first| periods.partition_point(|period| period.start() < first.start()));
    let end =
        last?.map_or(periods.len(), |last| periods.partition_point(|period| period.start() <= last.last()));
    if start >= end {
        return Err(Error::setting("periods", "covers no period").hint(extent));
    }
    Ok(start..end)
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).map(|number| number + 0.0)
}

pub fn is_period(text: &str) -> bool {
    number(text).is_some() || ORDERS.iter().any(|&order| dates::parse(text, order).is_some())
}

/// `wave 3` as `wave` and `3`; `pm10_2005` as `pm10` and `2005`.
pub fn split_prefix(text: &str) -> (&str, &str) {
    let is_joint = |c: char| "_ .-".contains(c);
    let after_joint = text.match_indices(is_joint).map(|(at, _)| at + 1);
    let first_digit = text.find(|c: char| c.is_ascii_digit());
    // R turns the header `2005-01-31` into `X2005.01.31`.
    let year = first_digit.filter(|&at| text[at..].bytes().take_while(u8::is_ascii_digit).count() == 4);
    let mut starts = year.into_iter().chain(after_joint.take(8)).chain(first_digit);
    let start = starts.find(|&at| is_period(&text[at..])).unwrap_or(0);
    (text[..start].trim_end_matches(is_joint), &text[start..])
}

/// Which text is at fault, the cause and a hint.
type Refusal = (usize, String, &'static str);

/// Reads every text in the same way, and says which order of day and month that took.
fn parse_all(
    texts: &[&str],
    stated: Option<DateOrder>,
) -> std::result::Result<(Vec<Period>, DateOrder), Refusal> {
    let all = |parse: &dyn Fn(&str) -> Option<Period>| -> std::result::Result<Vec<Period>, usize> {
        texts.iter().enumerate().map(|(at, text)| parse(text).ok_or(at)).collect()
    };
    let prefix = texts.first().filter(|text| !is_period(text)).map(|text| split_prefix(text).0);
    let numbered = |text: &str| match prefix {
        Some(prefix) => {
            Some(split_prefix(text)).filter(|parts| parts.0 == prefix).and_then(|parts| number(parts.1))
        }
        None => number(text),
    };
    let plain = all(&|text| dates::compact(text).map(Period::Date))
        .or_else(|_| all(&|text| numbered(text).map(Period::Number)));
    let mut furthest = match plain {
        Ok(periods) => return Ok((periods, DateOrder::Ymd)),
        Err(at) => at,
    };
    let mut readings: Vec<(Vec<Period>, DateOrder)> = Vec::new();
    for order in ORDERS.into_iter().filter(|&order| stated.is_none_or(|stated| stated == order)) {
        match all(&|text| dates::parse(text, order).map(Period::Date)) {
            Ok(periods) => readings.push((periods, order)),
            Err(at) => furthest = furthest.max(at),
        }
    }
    let Some((periods, order)) = readings.pop() else {
        let cause =
            format!("{} is not a period, or is not written like those before it", quoted(texts[furthest]));
        return Err((
            furthest,
            cause,
            "write periods as numbers, or as dates like 2024-01-31, 2024-01 or 2024-Q1",
        ));
    };
    for (other, _) in &readings {
        if let Some(at) = (0..texts.len()).find(|&at| other[at] != periods[at]) {
            let cause =
                format!("{} could be {} or {}", quoted(texts[at]), other[at].label(), periods[at].label());
            return Err((
                at,
                cause,
                "give the order of day, month and year with `dates: dmy`, `mdy` or `ymd`",
            ));
        }
    }
    let has_times = periods.iter().any(|period| period.date().is_some_and(|date| date.span == Span::Second));
    let timed = |period: Period| {
        period.date().map_or(period, |date| Period::Date(Date { span: Span::Second, ..date }))
    };
    let order = if readings.is_empty() { order } else { DateOrder::Ymd };
    Ok((if has_times { periods.into_iter().map(timed).collect() } else { periods }, order))
}

/// The smallest distance between periods.
struct Spacing {
    step: f64,
    /// The step is in months, as the dates share their day of the month or are all its last.
    monthly: bool,
    month_ends: bool,
}

impl Spacing {
    fn of(periods: &[Period]) -> Self {
        let every = |holds: &dyn Fn(Date) -> bool| {
            periods
                .iter()
                .all(|period| period.date().is_some_and(|date| date.span != Span::Second && holds(date)))
        };
        let month_ends = every(&|date| date.span == Span::Day && date.end().day() == 1);
        let first_day = periods[0].date().map(|date| date.start.day());
        let monthly = month_ends || every(&|date| Some(date.start.day()) == first_day);
        let unit = Self { step: 1.0, monthly, month_ends };
        let step =
            periods.windows(2).map(|pair| unit.distance(pair[0], pair[1])).fold(f64::INFINITY, f64::min);
        Self { step, ..unit }
    }

    fn distance(&self, from: Period, to: Period) -> f64 {
        let tick = |period: Period| match period {
            Period::Date(date) if self.monthly => {
                f64::from(date.start.year() * 12 + date.start.month() as i32)
            }
            _ => period.start(),
        };
        (tick(to) - tick(from)) / self.step
    }

    /// The whole steps between two periods, if that is what lies between them and no more than `most`.
    fn steps(&self, from: Period, to: Period, most: f64) -> Option<usize> {
        let distance = self.distance(from, to);
        ((distance - distance.round()).abs() <= SPACING_TOLERANCE && distance <= most)
            .then(|| distance.round() as usize)
    }

    fn after(&self, period: Period, steps: usize) -> Period {
        let ahead = self.step * steps as f64;
        let Period::Date(date) = period else { return Period::Number(period.start() + ahead) };
        let start = match (self.monthly, self.month_ends) {
            (_, true) => date.end() + Months::new(ahead as u32) - TimeDelta::days(1),
            (true, _) => date.start + Months::new(ahead as u32),
            _ => date.start + TimeDelta::seconds(ahead as i64),
        };
        Period::Date(Date { start, ..date })
    }
}
