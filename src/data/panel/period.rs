//! Periods as written to numbers and dates.

use chrono::{NaiveDate, Weekday};

use super::dates::{self, Date, Span};
use super::settings::DateOrder;
use crate::data::file::quoted;
use crate::text::significant;

const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];
pub const YEARS: std::ops::Range<i32> = 1800..2200;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Period {
    Number(f64),
    Date(Date),
}

impl Period {
    pub fn start(self) -> f64 {
        match self {
            Self::Number(number) => number,
            Self::Date(date) => date.start.and_utc().timestamp() as f64,
        }
    }

    /// The last moment in it.
    pub fn last(self) -> f64 {
        match self {
            Self::Number(number) => number,
            Self::Date(date) => (date.end().and_utc().timestamp() - 1) as f64,
        }
    }

    pub fn date(self) -> Option<Date> {
        if let Self::Date(date) = self { Some(date) } else { None }
    }
}

/// How one file writes its periods.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Numbers,
    Dates(DateOrder),
    /// `2005/06`, held as the number 2005.
    FiscalYears,
    /// Weeks that are not ISO's, with this between the year and the week. `2018-40` is held as 201840.
    Weeks(&'static str),
}

impl Style {
    pub fn label(self, period: Period) -> String {
        match (period, self) {
            (Period::Date(date), _) => date.label(),
            (Period::Number(year), Self::FiscalYears) => format!("{year}/{:02}", (year + 1.0) % 100.0),
            (Period::Number(code), Self::Weeks(joint)) => {
                format!("{}{joint}{:02}", (code / 100.0).floor(), code % 100.0)
            }
            (Period::Number(number), _) => significant(number, 15),
        }
    }

    /// A period that the study names.
    pub fn read(self, text: &str) -> Option<Period> {
        let unprefixed = split_prefix(text).1;
        match self {
            Self::Numbers => number(text).or_else(|| number(unprefixed)).map(Period::Number),
            Self::FiscalYears => fiscal_year(unprefixed).or_else(|| number(unprefixed)).map(Period::Number),
            Self::Weeks(_) => {
                Week::parse(text).map(|week| week.code()).or_else(|| number(text)).map(Period::Number)
            }
            Self::Dates(_) if text.len() == 4 => Date::year(text.parse().ok()?).map(Period::Date),
            Self::Dates(order) => {
                let date = dates::parse(text, order)?;
                Some(Period::Date(if date.span == Span::Second { date.as_moment() } else { date }))
            }
        }
    }
}

pub fn number(text: &str) -> Option<f64> {
    // Adding zero makes -0 and 0 one period.
    text.parse().ok().filter(|number: &f64| number.is_finite()).map(|number| number + 0.0)
}

/// The year that a text starts with, and the rest.
pub fn leading_year(text: &str) -> Option<(i32, &str)> {
    let (digits, rest) = text.split_at_checked(4)?;
    let year = digits.parse().ok().filter(|year| YEARS.contains(year))?;
    (!rest.starts_with(|c: char| c.is_ascii_digit())).then_some((year, rest))
}

/// The first year of `2005/06` or `2005-2006`.
fn fiscal_year(text: &str) -> Option<f64> {
    let (year, rest) = leading_year(text)?;
    // R's `read.csv` puts a point for the stroke.
    let end = rest.trim_start().strip_prefix(['/', '-', '–', '_', '.'])?.trim_start();
    let next = (year + 1).to_string();
    (end == next || end == &next[2..]).then_some(year.into())
}

struct Week {
    year: i32,
    week: u32,
    joint: &'static str,
}

impl Week {
    fn parse(text: &str) -> Option<Self> {
        let (year, rest) = leading_year(text)?;
        let digits = rest.trim_start_matches(|c: char| "-/_ wW".contains(c));
        let week = digits.parse().ok().filter(|week| (1..=53).contains(week) && digits.len() <= 2)?;

        let joint = match &rest[..rest.len() - digits.len()] {
            "w" => "w",
            joint if joint.contains(['w', 'W']) => "-W",
            _ => "-",
        };
        Some(Self { year, week, joint })
    }

    fn code(&self) -> f64 {
        f64::from(100 * self.year) + f64::from(self.week)
    }
}

pub fn has_53_iso_weeks(year: i32) -> bool {
    NaiveDate::from_isoywd_opt(year, 53, Weekday::Mon).is_some()
}

pub fn is_period(text: &str) -> bool {
    number(text).is_some()
        || fiscal_year(text).is_some()
        || Week::parse(text).is_some()
        || ORDERS.iter().any(|&order| dates::parse(text, order).is_some())
}

/// `wave 3` as `wave` and `3`; `pm10_2005` as `pm10` and `2005`.
pub fn split_prefix(text: &str) -> (&str, &str) {
    const MOST_JOINTS: usize = 8;
    let is_joint = |c: char| "_ .-".contains(c);

    let after_joint = text.match_indices(is_joint).map(|(at, _)| at + 1);
    let first_digit = text.find(|c: char| c.is_ascii_digit());
    // R turns the header `2005-01-31` into `X2005.01.31`.
    let year = first_digit.filter(|&at| text[at..].bytes().take_while(u8::is_ascii_digit).count() == 4);

    let mut starts = year.into_iter().chain(after_joint.take(MOST_JOINTS)).chain(first_digit);
    let start = starts.find(|&at| is_period(&text[at..])).unwrap_or(0);
    (text[..start].trim_end_matches(is_joint), &text[start..])
}

/// Every period of a file, read in the same way.
pub struct Reading {
    pub periods: Vec<Period>,
    pub style: Style,
}

pub struct Unreadable {
    /// Of the text at fault.
    pub position: usize,
    pub cause: String,
    pub hint: &'static str,
}

/// The periods, or the position of the first text that is none.
fn all(texts: &[&str], parse: impl Fn(&str) -> Option<Period>) -> Result<Vec<Period>, usize> {
    texts.iter().enumerate().map(|(position, text)| parse(text).ok_or(position)).collect()
}

pub fn read_all(texts: &[&str], stated: Option<DateOrder>) -> Result<Reading, Unreadable> {
    if let Ok(periods) = all(texts, |text| dates::compact(text).map(Period::Date)) {
        return Ok(Reading { periods, style: Style::Dates(DateOrder::Ymd) });
    }

    if are_months_after_a_point(texts) {
        return as_dates(texts, stated, 0);
    }

    let prefix = texts.first().filter(|text| !is_period(text)).map(|text| split_prefix(text).0);
    let numbered = |read: fn(&str) -> Option<f64>| {
        all(texts, |text| {
            match prefix {
                Some(prefix) => {
                    Some(split_prefix(text)).filter(|parts| parts.0 == prefix).and_then(|parts| read(parts.1))
                }
                None => read(text),
            }
            .map(Period::Number)
        })
    };
    // Alone, `2005-06` is a month.
    let mut furthest = match numbered(fiscal_year) {
        Ok(periods) if texts.len() > 1 => return Ok(Reading { periods, style: Style::FiscalYears }),
        other => other.err().unwrap_or(0),
    };
    match numbered(number) {
        Ok(periods) => return Ok(Reading { periods, style: Style::Numbers }),
        Err(position) => furthest = furthest.max(position),
    }

    if let Some(weeks) = own_weeks(texts) {
        return Ok(weeks);
    }
    as_dates(texts, stated, furthest)
}

/// `2024.1` beside `2024.10`, which as numbers would be one period.
fn are_months_after_a_point(texts: &[&str]) -> bool {
    let part =
        |text: &&str| leading_year(text).and_then(|(_, rest)| rest.strip_prefix('.')).map(str::to_owned);
    let Some(parts) = texts.iter().map(part).collect::<Option<Vec<String>>>() else { return false };

    let is_month = |part: &String| part.parse().is_ok_and(|month: u8| (1..=12).contains(&month));
    parts.iter().all(is_month)
        && parts.iter().any(|part| part == "10")
        && parts.iter().any(|part| part.len() == 1)
}

/// Weeks that cannot be ISO's: `2018-40`, a week 53 that ISO's year lacks, or Stata's 52 in every year.
fn own_weeks(texts: &[&str]) -> Option<Reading> {
    let weeks: Vec<Week> = texts.iter().map(|text| Week::parse(text)).collect::<Option<_>>()?;
    let joint = weeks.first()?.joint;
    let last_year = weeks.iter().map(|week| week.year).max()?;

    let lacks_53 =
        |year| has_53_iso_weeks(year) && !weeks.iter().any(|week| week.year == year && week.week == 53);
    let is_not_iso = |week: &Week| match joint {
        // A thirteenth month is a slip, or the year's mean.
        "-" => week.week > 13,
        "w" if week.week == 52 => week.year < last_year && lacks_53(week.year),
        _ => week.week == 53 && !has_53_iso_weeks(week.year),
    };
    let is_alike = weeks.iter().all(|week| (week.joint == "-") == (joint == "-"));
    (is_alike && weeks.iter().any(is_not_iso)).then(|| Reading {
        periods: weeks.iter().map(|week| Period::Number(week.code())).collect(),
        style: Style::Weeks(joint),
    })
}

/// `furthest` is how far another way of reading them got.
fn as_dates(texts: &[&str], stated: Option<DateOrder>, mut furthest: usize) -> Result<Reading, Unreadable> {
    let mut readings = Vec::new();
    for order in ORDERS.into_iter().filter(|&order| stated.is_none_or(|stated| stated == order)) {
        match all(texts, |text| dates::parse(text, order).map(Period::Date)) {
            Ok(periods) => readings.push((periods, order)),
            Err(position) => furthest = furthest.max(position),
        }
    }

    let Some((mut periods, order)) = readings.pop() else { return Err(no_period(texts, furthest)) };
    for (other, _) in &readings {
        if let Some(position) = (0..texts.len()).find(|&at| other[at] != periods[at]) {
            let [one, another] =
                [other[position], periods[position]].map(|period| Style::Numbers.label(period));
            return Err(Unreadable {
                position,
                cause: format!("{} could be {one} or {another}", quoted(texts[position])),
                hint: "give the order of day, month and year with `dates: dmy`, `mdy` or `ymd`",
            });
        }
    }

    if periods.iter().filter_map(|period| period.date()).any(|date| date.span == Span::Second) {
        periods =
            periods.iter().filter_map(|period| Some(Period::Date(period.date()?.as_moment()))).collect();
    }
    Ok(Reading { periods, style: Style::Dates(if readings.is_empty() { order } else { DateOrder::Ymd }) })
}

fn no_period(texts: &[&str], position: usize) -> Unreadable {
    let text = quoted(texts[position]);
    let cause = if is_period(texts[position]) && position > 0 {
        format!("the period {text} is not written like those before it, such as {}", quoted(texts[0]))
    } else {
        format!("{text} is not a period")
    };
    let hint = "write every period in one way: as a number, or like 2024-01-31, 2024-01, 2024-Q1, 2024-W05 or 2024/25. \
                Leave out a total with a `filter` under `steps`, or its column with `ignore`";
    Unreadable { position, cause, hint }
}
