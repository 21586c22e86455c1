//! Periods whose numbers are not in order of time: a count that starts again, or a code that ends in its year.

use super::grid::Grid;
use super::period::number;
use super::settings::PanelSource;
use super::timeline::Status;
use crate::data::file::{File, quoted};

/// Fewer periods than this can fall into two rising runs by chance.
const FEWEST_PERIODS: usize = 5;
const MOST_IN_A_YEAR: f64 = 366.0;
/// What `accept` lists to say that the periods are meant as they stand.
const ACCEPTED: &str = "time";

/// Sentences that say so, if the file has its periods in an order that their numbers would upset.
pub fn doubt_order(file: &File, grid: &Grid, source: &PanelSource) -> Option<String> {
    let labels = Vec::from_iter(grid.file_order.iter().map(|&period| grid.timeline.labels[period].as_str()));
    // Sorted as text, 10 and 11 come before 2.
    if labels.len() < FEWEST_PERIODS || labels.is_sorted() || source.setting().accepts(ACCEPTED) {
        return None;
    }

    let numbers: Vec<f64> = labels.iter().map(|label| number(label)).collect::<Option<_>>()?;
    let falls = Vec::from_iter((1..numbers.len()).filter(|&at| numbers[at] < numbers[at - 1]));
    // A file may well run backwards.
    let &fall = falls.first().filter(|_| 2 * falls.len() < numbers.len())?;

    let starts_again = falls.len() == 1
        && numbers.last() < numbers.first()
        && numbers.iter().all(|&number| number <= MOST_IN_A_YEAR);
    let has_jumps = source.consecutive == Some(true) || grid.timeline.statuses.contains(&Status::Absent);
    (starts_again || has_jumps).then(|| {
        format!(
            "In {}, the period {} comes after {}, as when a new year starts, but periods are put in order by their \
             numbers. Write each with its year first, as in 2024-01, or `derive` a code such as `year * 100 + month` \
             and name it with `time`. If the numbers do give the order, give the panel `accept: [{ACCEPTED}]`",
            file.name,
            quoted(labels[fall]),
            quoted(labels[fall - 1])
        )
    })
}
