//! Periods as written to consecutive periods, with the gaps between them.

use chrono::Datelike;

use super::dates::Span;
use super::period::{Period, Reading, Style, is_period, read_all};
use super::settings::PanelSource;
use super::spacing::Spacing;
use crate::data::file::File;
use crate::data::frame::{Frame, Key};
use crate::data::ids::Ids;
use crate::data::remarks::Remarks;
use crate::error::{Error, Result};
use crate::text::count;

/// Beyond this many skipped periods for each one in the file, they are not evenly spaced at all.
const MOST_ABSENT_PER_PERIOD: f64 = 100.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Present,
    /// The file skips it.
    Absent,
    /// It lies between two ranges of `periods`.
    Excluded,
}

#[derive(Default)]
pub struct Timeline {
    /// Of every period from the first to the last.
    pub labels: Vec<String>,
    pub statuses: Vec<Status>,
    /// Where each period as written falls, if `periods` covers it.
    pub positions: Vec<Option<usize>>,
    /// They are days, and none is a Saturday or a Sunday.
    pub has_only_weekdays: bool,
}

impl Timeline {
    pub fn new(file: &File, written: &Ids, source: &PanelSource, remarks: &mut Remarks) -> Result<Self> {
        let texts = Vec::from_iter(written.names());
        let Reading { periods, style } = read_all(&texts, source.dates)
            .map_err(|fault| file.error_at(written.line(fault.position), fault.cause).hint(fault.hint))?;

        let mut distinct = periods.clone();
        distinct.sort_by(|a, b| a.start().total_cmp(&b.start()));
        distinct.dedup_by_key(|period| period.start());
        let cover = source.periods.cover(&distinct, style)?;
        let spanned = &distinct[cover.span(&distinct)];
        let spacing = Spacing::of(spanned, style);

        let mut timeline = Self { has_only_weekdays: spanned.iter().all(is_weekday), ..Self::default() };
        let mut add = |period: Period, status: Status| {
            timeline.labels.push(style.label(period));
            timeline.statuses.push(if cover.includes(period) { status } else { Status::Excluded });
            timeline.labels.len() - 1
        };

        let mut places = vec![add(spanned[0], Status::Present)];
        let mut room = MOST_ABSENT_PER_PERIOD * spanned.len() as f64;
        for &[before, period] in spanned.array_windows() {
            let is_kept = cover.includes(before) && cover.includes(period);
            let steps = match spacing.steps(before, period, room) {
                _ if source.consecutive == Some(true) => 1,
                Some(steps) => steps,
                None if is_kept => return Err(uneven(file, style, [before, period], &periods)),
                None => 1,
            };
            for ahead in 1..steps {
                add(spacing.after(before, ahead), Status::Absent);
            }
            room -= (steps - 1) as f64;
            places.push(add(period, Status::Present));
        }

        let place = |&period: &Period| {
            let found = spanned.binary_search_by(|other| other.start().total_cmp(&period.start())).ok();
            found.filter(|_| cover.includes(period)).map(|at| places[at])
        };
        timeline.positions = periods.iter().map(place).collect();

        let left_out = distinct.iter().filter(|&&period| !cover.includes(period)).count();
        if left_out > 0 {
            remarks.note(format!(
                "The setting `periods` leaves out {} of {}.",
                count(left_out, "period"),
                file.name
            ));
        }
        remark_on_spacing(file, spanned, style, &spacing, source, remarks);
        Ok(timeline)
    }

    /// The periods that are kept, in the order in which the file first names them.
    pub fn as_written(&self) -> Vec<usize> {
        self.positions.iter().flatten().copied().collect()
    }

    pub fn with_status(&self, status: Status) -> impl Iterator<Item = usize> + Clone {
        (0..self.statuses.len()).filter(move |&period| self.statuses[period] == status)
    }

    /// The values of one variable, if those of all the variables fit in memory.
    pub fn grid_size(&self, file: &File, nodes: usize, variables: usize) -> Result<usize> {
        let periods = self.labels.len();
        let what = format!("a panel of {} by {}", count(nodes, "node"), count(periods, "period"));
        file.require_memory(8.0 * (variables + 1) as f64 * nodes as f64 * periods as f64, what)?;
        Ok(nodes * periods)
    }
}

/// Value labels give the periods if they read as periods, as `wave 10` does and `baseline` does not.
pub fn period_key(frame: &Frame, column: usize) -> Result<Key> {
    let key = frame.key(column)?;
    if !frame.fields[column].is_encoded() {
        return Ok(key);
    }

    let labels = Vec::from_iter(key.distinct.names());
    let are_periods = labels.iter().copied().any(is_period) || read_all(&labels, None).is_ok();
    if are_periods { Ok(key) } else { frame.coded_key(column) }
}

fn is_weekday(period: &Period) -> bool {
    period.date().is_some_and(|date| date.span == Span::Day && date.start.weekday().number_from_monday() <= 5)
}

fn uneven(file: &File, style: Style, [before, period]: [Period; 2], as_written: &[Period]) -> Error {
    let cause =
        format!("the periods are not evenly spaced: {} follows {}", style.label(period), style.label(before));
    let starts = || as_written.iter().map(|period| period.start());
    let may_be_codes = style == Style::Numbers && !starts().is_sorted() && !starts().rev().is_sorted();

    file.error(cause).hint(if may_be_codes {
        "the file has them in another order than their numbers give: if they are codes such as 122023 and 12024, write \
         them as dates. Only if the numbers give their order, and each period follows the last, set `consecutive: true`"
    } else {
        "correct them, or check that `time` names the column of periods. If each period does follow the last, as \
         the waves of a survey do, set `consecutive: true`"
    })
}

fn remark_on_spacing(
    file: &File,
    periods: &[Period],
    style: Style,
    spacing: &Spacing,
    source: &PanelSource,
    remarks: &mut Remarks,
) {
    let name = &file.name;
    if source.consecutive == Some(true) {
        let is_jump = |&&[before, period]: &&[Period; 2]| spacing.steps(before, period, 1.5).is_none();
        let mut jumps = periods.array_windows().filter(is_jump);
        if let Some(first) = jumps.next() {
            let [before, after] = first.map(|period| style.label(period));
            let steps = count(jumps.count() + 1, "longer step");
            remarks.note(format!(
                "Under `consecutive`, {steps} in {name} each count as one, first {before} to {after}."
            ));
        }
        return;
    }

    if style == Style::FiscalYears {
        remarks.note(format!("The periods of {name} were read as fiscal years."));
    }
    let Some(code) = spacing.code() else { return };
    remarks.note(format!("The periods of {name} were read as a year and its {}.", code.name()));

    let is_settled = source.consecutive.is_some() || style == Style::Weeks("w");
    if let Some(year) = code.doubtful_year(periods[0], periods[periods.len() - 1]).filter(|_| !is_settled) {
        remarks.warn(format!(
            "{name} has no week 53 of {year}, so week 1 was taken to follow week 52. In ISO's count a week lies between: \
             if these are ISO weeks, write them like {year}-W52. If no week is missing, set `consecutive: true`."
        ));
    }
}
