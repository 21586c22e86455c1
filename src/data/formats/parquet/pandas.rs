//! What pandas says of a data frame in a Parquet file's metadata: its index, categories and periods.

use serde_json::Value;

use crate::data::formats::dates::{self, Zone};
use crate::data::frame::Field;

const UNNAMED_INDEX: &str = "__index_level_0__";

/// Null for a file from another program.
#[derive(Default)]
pub struct Pandas(Value);

impl Pandas {
    pub fn parse(json: Option<&str>) -> Self {
        Self(json.and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default())
    }

    fn list(&self, key: &str) -> &[Value] {
        self.0[key].as_array().map_or(&[], Vec::as_slice)
    }

    fn about(&self, column: &str, key: &str) -> Option<&str> {
        self.list("columns").iter().find(|about| about["field_name"] == column)?[key].as_str()
    }

    pub fn is_index(&self, column: &str) -> bool {
        column == UNNAMED_INDEX || self.list("index_columns").iter().any(|index| index == column)
    }

    pub fn is_categorical(&self, column: &str) -> bool {
        self.about(column, "pandas_type") == Some("categorical")
    }

    /// An index of evenly spaced numbers is not stored as a column. The default one says nothing.
    pub fn range_index(&self, rows: usize) -> Option<(String, Field)> {
        let range = self.list("index_columns").iter().find(|index| index["kind"] == "range")?;
        let start = i128::from(range["start"].as_i64()?);
        let stop = i128::from(range["stop"].as_i64()?);
        let step = i128::from(range["step"].as_i64()?);

        let name = range["name"].as_str();
        let is_default = name.is_none() && start == 0 && step == 1;
        // Another program may have removed rows and kept the metadata.
        let fits = step != 0 && (stop - start + step - step.signum()) / step == rows as i128;

        (fits && !is_default).then(|| {
            let values = Vec::from_iter((0..rows as i128).map(|row| Some(start + step * row)));
            (name.unwrap_or(UNNAMED_INDEX).to_owned(), Field::integers(&values))
        })
    }

    /// A column of periods holds their distances from 1970.
    pub fn frequency(&self, column: &str) -> Option<Frequency> {
        const WEEKDAYS: [&str; 7] = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];

        let name = self.about(column, "numpy_type")?.strip_prefix("period[")?.strip_suffix(']')?;
        let name = name.trim_start_matches(|c: char| c.is_ascii_digit());
        let (unit, anchor) = name.split_once('-').unwrap_or((name, ""));
        Some(match unit {
            "Y" | "A" => Frequency::Years,
            "Q" => Frequency::Quarters,
            "M" => Frequency::Months,
            "W" => Frequency::Weeks { last_day: WEEKDAYS.iter().position(|&day| day == anchor)? as i64 },
            "D" => Frequency::Seconds(dates::SECONDS_PER_DAY),
            "h" | "H" => Frequency::Seconds(3600),
            "min" | "T" => Frequency::Seconds(60),
            "s" | "S" => Frequency::Seconds(1),
            _ => return None,
        })
    }
}

#[derive(Clone, Copy)]
pub enum Frequency {
    Years,
    Quarters,
    Months,
    /// That end on this day, counted from Sunday.
    Weeks {
        last_day: i64,
    },
    Seconds(i64),
}

impl Frequency {
    pub fn period(self, ordinal: i64) -> String {
        match self {
            Self::Years => ordinal.saturating_add(1970).to_string(),
            Self::Quarters => dates::quarter(1970, ordinal),
            Self::Months => dates::month(1970, ordinal),
            // Week 1 of those that end on Sundays starts on 29 December 1969.
            Self::Weeks { last_day } => dates::day(ordinal.saturating_mul(7).saturating_add(last_day - 10)),
            Self::Seconds(seconds) => Zone::None.time(ordinal.saturating_mul(seconds)),
        }
    }
}
