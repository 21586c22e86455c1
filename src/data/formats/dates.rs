//! The dates of typed files, spelled as a text file would have them. One out of range is missing.

use std::str::FromStr;

use chrono::{DateTime, FixedOffset, Offset, TimeZone};
use chrono_tz::Tz;

pub const SECONDS_PER_DAY: i64 = 86_400;

#[derive(Clone, Copy)]
pub enum Zone {
    /// Times are shown as they are stored.
    None,
    Fixed(FixedOffset),
    Named(Tz),
}

impl Zone {
    /// From `Europe/Berlin` or `+08:00`.
    pub fn named(name: &str) -> Option<Self> {
        if ["", "UTC", "GMT", "+00:00"].contains(&name) {
            return Some(Self::None);
        }
        Tz::from_str(name).map(Self::Named).or_else(|_| FixedOffset::from_str(name).map(Self::Fixed)).ok()
    }

    /// A time in seconds from 1970, by the clocks of this zone.
    pub fn time(self, seconds: i64) -> String {
        let Some(time) = DateTime::from_timestamp(seconds, 0) else { return String::new() };
        let offset = match self {
            Self::None => return time.naive_utc().to_string().trim_end_matches(" 00:00:00").to_owned(),
            Self::Fixed(offset) => offset,
            Self::Named(zone) => zone.offset_from_utc_datetime(&time.naive_utc()).fix(),
        };
        let local = time.naive_utc().checked_add_offset(offset);
        local.map(|local| format!("{local}{offset}")).unwrap_or_default()
    }
}

/// Counted from the first day of 1970.
pub fn day(days: i64) -> String {
    Zone::None.time(days.saturating_mul(SECONDS_PER_DAY))
}

/// Counted from January of `epoch`.
pub fn month(epoch: i64, months: i64) -> String {
    format!("{:04}-{:02}", epoch + months.div_euclid(12), months.rem_euclid(12) + 1)
}

pub fn quarter(epoch: i64, quarters: i64) -> String {
    format!("{:04}-Q{}", epoch + quarters.div_euclid(4), quarters.rem_euclid(4) + 1)
}
