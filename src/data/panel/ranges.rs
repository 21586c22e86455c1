//! The periods that the setting `periods` covers.

use std::ops::{Range, RangeInclusive};

use super::period::{Period, Style, read_all};
use super::settings::{PeriodRange, Periods};
use super::spacing::YearCode;
use crate::data::dataset::Panel;
use crate::data::file::quoted;
use crate::error::{Error, Result};

/// Some of a panel's periods.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Selection {
    /// From the first to the last.
    pub span: Range<usize>,
    /// For each period of `span`. Those between two ranges are not kept.
    pub kept: Vec<bool>,
}

/// The moments in which a covered period may start.
pub struct Cover(Vec<RangeInclusive<f64>>);

impl Cover {
    pub fn includes(&self, period: Period) -> bool {
        self.0.is_empty() || self.0.iter().any(|range| range.contains(&period.start()))
    }

    /// From the first of the sorted `periods` that it includes to the last.
    pub fn span(&self, periods: &[Period]) -> Range<usize> {
        let first = periods.iter().position(|&period| self.includes(period)).unwrap_or(0);
        let end = periods.iter().rposition(|&period| self.includes(period)).map_or(0, |last| last + 1);
        first..end
    }
}

impl Periods {
    /// Errors blame the setting `periods`.
    pub fn select(&self, panel: &Panel) -> Result<Selection> {
        if self.0.iter().all(|range| *range == PeriodRange::default()) {
            return Ok(Selection { span: 0..panel.periods.len(), kept: vec![true; panel.periods.len()] });
        }

        let labels = Vec::from_iter(panel.periods.iter().map(String::as_str));
        let reading = read_all(&labels, None).map_err(|unreadable| Error::input(unreadable.cause))?;
        let cover = self.cover(&reading.periods, reading.style)?;

        let span = cover.span(&reading.periods);
        let kept = reading.periods[span.clone()].iter().map(|&period| cover.includes(period)).collect();
        Ok(Selection { span, kept })
    }

    /// Refuses a range that has none of the sorted `periods`.
    pub(super) fn cover(&self, periods: &[Period], style: Style) -> Result<Cover> {
        let (Some(&earliest), Some(&latest)) = (periods.first(), periods.last()) else {
            return Ok(Cover(Vec::new()));
        };
        let extent = format!("the panel runs from {} to {}", style.label(earliest), style.label(latest));
        let code = YearCode::of(periods, style);

        let moments = |text: &String| -> Result<[f64; 2]> {
            let period = style.read(text).ok_or_else(|| {
                let problem = format!("names {}, which is not a period like the panel's", quoted(text));
                Error::setting("periods", problem).hint(&extent)
            })?;
            let whole_year = code.as_ref().and_then(|code| code.year(period.start()));
            Ok(whole_year.unwrap_or([period.start(), period.last()]))
        };

        let mut ranges = Vec::new();
        for range in &self.0 {
            let first =
                range.from.as_ref().map(moments).transpose()?.map_or(f64::NEG_INFINITY, |[first, _]| first);
            let last = range.to.as_ref().map(moments).transpose()?.map_or(f64::INFINITY, |[_, last]| last);
            if !periods.iter().any(|period| (first..=last).contains(&period.start())) {
                let problem =
                    if self.0.len() > 1 { "has a range that covers no period" } else { "covers no period" };
                return Err(Error::setting("periods", problem).hint(extent));
            }
            ranges.push(first..=last);
        }
        Ok(Cover(ranges))
    }
}
