//! The usual spellings of dates and times.

use chrono::{Datelike, Months, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Weekday};

use super::settings::DateOrder;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// How much time a spelling covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Span {
    Second,
    Day,
    Month,
    Quarter,
    Year,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Date {
    /// By the clock of the text.
    pub start: NaiveDateTime,
    pub span: Span,
    /// How far that clock is ahead of UTC.
    pub offset: TimeDelta,
}

impl Date {
    fn new(day: NaiveDate, span: Span) -> Self {
        Self { start: day.into(), span, offset: TimeDelta::zero() }
    }

    /// As a moment in UTC. Among times of day, midnight is one too, and not a whole day.
    pub fn as_moment(self) -> Self {
        Self { start: self.start - self.offset, span: Span::Second, offset: TimeDelta::zero() }
    }

    pub fn year(year: i32) -> Option<Self> {
        Some(Self::new(NaiveDate::from_yo_opt(year, 1)?, Span::Year))
    }

    /// The first moment after it.
    pub fn end(self) -> NaiveDateTime {
        match self.span {
            Span::Second => self.start + TimeDelta::seconds(1),
            Span::Day => self.start + TimeDelta::days(1),
            Span::Month => self.start + Months::new(1),
            Span::Quarter => self.start + Months::new(3),
            Span::Year => self.start + Months::new(12),
        }
    }

    pub fn label(self) -> String {
        let year = self.start.year();
        match self.span {
            Span::Second => self.start.to_string(),
            Span::Day => self.start.date().to_string(),
            Span::Month => format!("{year:04}-{:02}", self.start.month()),
            Span::Quarter => format!("{year:04}-Q{}", self.start.quarter()),
            Span::Year => year.to_string(),
        }
    }
}

/// `order` decides only what the text leaves open.
pub fn parse(text: &str, order: DateOrder) -> Option<Date> {
    // pandas writes a week as its first and last days.
    let first_day = text.split_once('/').filter(|(first, last)| first.len() == 10 && last.len() == 10);
    let text = first_day.map_or(text, |(first, _)| first).to_lowercase();
    let Some(colon) = text.find(':') else { return calendar(&text, order) };
    let (day, clock) = text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let day = calendar(day.trim_end_matches(['t', ' ', ',']), order).filter(|day| day.span == Span::Day)?;

    let (time, offset) = clock_time(clock)?;
    let span = if time == NaiveTime::MIN { Span::Day } else { Span::Second };
    Some(Date { start: day.start.date().and_time(time), span, offset })
}

/// A time of day, and its offset from UTC.
fn clock_time(clock: &str) -> Option<(NaiveTime, TimeDelta)> {
    let (clock, zone) = clock.split_at(clock.find(['+', '-']).unwrap_or(clock.len()));
    let clock =
        clock.trim_end().trim_end_matches("utc").trim_end_matches("gmt").trim_end_matches('z').trim_end();
    let formats = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S %p", "%I:%M %p"];
    let time = formats.iter().find_map(|format| NaiveTime::parse_from_str(clock, format).ok())?;
    let zone = zone.replace(':', "");
    let offset: i64 = match zone.len() {
        0 => 0,
        3 => 100 * zone.parse::<i64>().ok()?,
        5 => zone.parse().ok()?,
        _ => return None,
    };
    Some((time, TimeDelta::minutes(offset / 100 * 60 + offset % 100)))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Part {
    /// Of one or two digits.
    Short(u32),
    Year(i32),
    Month(u32),
    /// The `q` of a quarter, the `w` of a week or the `m` of a month.
    Mark(char),
}

fn parts(text: &str) -> Option<Vec<Part>> {
    let mut parts = Vec::new();
    let text = text.replace(['年', '月', '日'], " ");
    let class = |c: &u8| (c.is_ascii_digit(), c.is_ascii_alphabetic());
    for run in text.as_bytes().chunk_by(|a, b| class(a) == class(b)) {
        let word = str::from_utf8(run).ok()?;
        let month = MONTHS.iter().position(|month| word.len() >= 3 && month.starts_with(word));
        match (word, word.parse::<u32>().ok(), month) {
            (_, Some(number), _) if word.len() <= 2 => parts.push(Part::Short(number)),
            (_, Some(number), _) if word.len() == 4 => parts.push(Part::Year(number as i32)),
            (.., Some(month)) => parts.push(Part::Month(month as u32 + 1)),
            ("q" | "w" | "m", ..) => parts.push(Part::Mark(run[0].into())),
            ("st" | "nd" | "rd" | "th" | "of", ..) => {}
            _ if word.parse::<Weekday>().is_ok() || run.iter().all(|c| b" -/.,_".contains(c)) => {}
            _ => return None,
        }
    }
    Some(parts)
}

fn calendar(text: &str, order: DateOrder) -> Option<Date> {
    use Part::{Mark, Month, Short, Year};
    let day = |year, month, day| Some(Date::new(NaiveDate::from_ymd_opt(year, month, day)?, Span::Day));
    let first = |year, month, span| Some(Date { span, ..day(year, month, 1)? });
    // As POSIX has it, two-digit years run from 1969 to 2068.
    let full = |year: u32| year as i32 + if year < 69 { 2000 } else { 1900 };
    if let Some(date) = compact(text) {
        return Some(date);
    }
    match (parts(text)?.as_slice(), order) {
        (&[Year(y), Short(m) | Month(m), Short(d)], _)
        | (&[Short(d), Month(m), Year(y)] | &[Month(m), Short(d), Year(y)], _)
        | (&[Short(d), Short(m), Year(y)], DateOrder::Dmy)
        | (&[Short(m), Short(d), Year(y)], DateOrder::Mdy) => day(y, m, d),
        (&[Short(d), Short(m) | Month(m), Short(y)], DateOrder::Dmy)
        | (&[Short(m) | Month(m), Short(d), Short(y)], DateOrder::Mdy) => day(full(y), m, d),
        (&[Short(y), Short(m), Short(d)], DateOrder::Ymd) if !text.contains('.') => day(full(y), m, d),
        (
            &[Year(y), Short(m) | Month(m)]
            | &[Short(m) | Month(m), Year(y)]
            | &[Year(y), Mark('m'), Short(m)],
            _,
        ) => first(y, m, Span::Month),
        (&[Month(m), Short(y)], _) => first(full(y), m, Span::Month),
        (&[Year(y), Mark('q'), Short(q @ 1..=4)] | &[Mark('q'), Short(q @ 1..=4), Year(y)], _) => {
            first(y, 3 * q - 2, Span::Quarter)
        }
        (&[Year(y), Mark('w'), Short(week)], _) => {
            Some(Date::new(NaiveDate::from_isoywd_opt(y, week, Weekday::Mon)?, Span::Day))
        }
        _ => None,
    }
}

/// `20240131` and `202401`.
pub fn compact(text: &str) -> Option<Date> {
    let number: u32 = text.parse().ok()?;
    let (digits, span) = match text.len() {
        8 => (number, Span::Day),
        6 => (100 * number + 1, Span::Month),
        _ => return None,
    };
    let day = NaiveDate::from_ymd_opt((digits / 10_000) as i32, digits / 100 % 100, digits % 100)?;
    (1800..2200).contains(&day.year()).then(|| Date::new(day, span))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_spellings_are_read() {
        let label = |text| parse(text, DateOrder::Dmy).map(Date::label);
        let days = [
            "2005-01-31",
            "2005/1/31",
            "31.01.2005",
            "31-Jan-05",
            "31jan2005",
            "Monday, January 31st, 2005",
            "20050131",
            "2005年1月31日",
            "2005-01-31T00:00:00.000Z",
            "31/1/2005 12:00 AM",
            "2005-W05",
            "2005-01-31/2005-02-06",
        ];
        for text in days {
            assert_eq!(label(text).as_deref(), Some("2005-01-31"), "{text}");
        }
        for text in ["2005-03", "Mar 2005", "2005m3", "03/2005", "200503"] {
            assert_eq!(label(text).as_deref(), Some("2005-03"), "{text}");
        }
        assert_eq!(label("Q2 2005").unwrap(), "2005-Q2");
        let moment = parse("2005-01-31T14:30:00+01:00", DateOrder::Dmy).unwrap().as_moment();
        assert_eq!(moment.label(), "2005-01-31 13:30:00");
        for text in ["2005-02-30", "spring", "1/31/2005", "2005-01-31 25:00", "12:00"] {
            assert_eq!(label(text), None, "{text}");
        }
    }
}
