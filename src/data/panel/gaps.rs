//! Periods that a panel skips, and values that it lacks.

use super::settings::PanelSource;
use super::timeline::{Status, Timeline};
use crate::data::checks::MUCH;
use crate::data::file::{File, quoted};
use crate::data::remarks::Remarks;
use crate::data::spelling::Policy;
use crate::error::Result;
use crate::text::{count, examples};

const MOST_LISTED: usize = 5;
const DROP: &str = "leave out the transitions that they touch with `missing: drop` under `data`";

/// Refuses skipped periods, or under `missing: drop` warns if they look like no gaps at all.
pub fn check_periods(
    file: &File,
    timeline: &Timeline,
    source: &PanelSource,
    missing: Policy,
    remarks: &mut Remarks,
) -> Result<()> {
    let absent = timeline.with_status(Status::Absent);
    let skipped = absent.clone().count();
    if skipped == 0 {
        return Ok(());
    }
    let names = examples(absent.map(|period| quoted(&timeline.labels[period])), MOST_LISTED);
    let finding = format!("skips {}: {names}", count(skipped, "period"));
    let diagnosis = diagnosis(timeline, skipped).filter(|_| source.consecutive.is_none());

    match (missing, diagnosis) {
        (Policy::Refuse, diagnosis) => {
            let hint = match diagnosis {
                Some(diagnosis) => format!("{diagnosis}. Only if values are really missing there, {DROP}"),
                None => format!("add their rows, choose ranges without them under `periods`, or {DROP}"),
            };
            Err(file.error(format!("the panel {finding}")).hint(hint))
        }
        (Policy::Drop, diagnosis) => {
            remarks.warnings.extend(diagnosis.map(|diagnosis| {
                format!(
                    "{} {finding}, and the transitions that they touch were left out. But {diagnosis}. If values are \
                     really missing there, set `consecutive: false`.",
                    file.name
                )
            }));
            Ok(())
        }
    }
}

/// Why the skipped periods may be no periods at all.
fn diagnosis(timeline: &Timeline, skipped: usize) -> Option<&'static str> {
    const WEEKEND: [Status; 4] = [Status::Present, Status::Absent, Status::Absent, Status::Present];
    let present = timeline.with_status(Status::Present).count();

    if timeline.has_only_weekdays && timeline.statuses.array_windows().any(|days| *days == WEEKEND) {
        Some("it has only weekdays: if Monday follows Friday, as for trading days, set `consecutive: true`")
    } else if skipped as f64 > MUCH * (present + skipped) as f64 {
        Some(
            "so many gaps suggest codes or the wrong column: check `time`, and if each period in the file follows the \
             last, as 201101 follows the quarter 201004, set `consecutive: true`",
        )
    } else {
        None
    }
}

/// The values that one variable lacks, outside the periods that the study excludes.
pub struct Gaps<'a> {
    pub name: &'a str,
    /// By period and then by node.
    pub values: &'a [f64],
    pub timeline: &'a Timeline,
}

impl Gaps<'_> {
    fn nodes(&self) -> usize {
        self.values.len() / self.timeline.labels.len()
    }

    fn cells(&self, wanted: impl Fn(Status) -> bool + Clone) -> impl Iterator<Item = usize> + Clone {
        let nodes = self.nodes();
        let periods =
            (0..self.timeline.labels.len()).filter(move |&period| wanted(self.timeline.statuses[period]));
        let cells = periods.flat_map(move |period| period * nodes..(period + 1) * nodes);
        cells.filter(|&cell| !self.values[cell].is_finite())
    }

    /// Counts and names them, if there are any.
    pub fn describe(&self, id: impl Fn(usize) -> String) -> Option<String> {
        let cells = self.cells(|status| status != Status::Excluded);
        let total = Some(cells.clone().count()).filter(|&total| total > 0)?;

        let name = |cell: usize| {
            format!("id {} in period {}", id(cell % self.nodes()), self.timeline.labels[cell / self.nodes()])
        };
        // The others are only counted.
        let named = cells.take(MOST_LISTED).map(name).chain(std::iter::repeat(String::new())).take(total);
        Some(format!("{} has {}: {}", quoted(self.name), count(total, "gap"), examples(named, MOST_LISTED)))
    }

    pub fn refuse(&self, file: &File, id: impl Fn(usize) -> String) -> Result<()> {
        self.describe(id)
            .map_or(Ok(()), |gaps| Err(file.error(gaps).hint(format!("fill them in, or {DROP}"))))
    }

    /// Of the values in the periods that the file has.
    pub fn share(&self) -> f64 {
        let all = self.timeline.with_status(Status::Present).count() * self.nodes();
        self.cells(|status| status == Status::Present).count() as f64 / all as f64
    }
}
