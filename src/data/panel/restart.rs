//! Periods that count the weeks or months of a year, and start again in the next.

use super::grid::Grid;
use super::settings::PanelSource;
use crate::data::file::{File, quoted};
use crate::data::ids::small_number;

/// Fewer periods than this can fall into two rising runs by chance.
const FEWEST_PERIODS: usize = 5;
const MOST_IN_A_YEAR: usize = 366;
/// What `accept` lists to say that the periods are meant as they stand.
const ACCEPTED: &str = "time";

/// Sentences that say so, if the file runs like 11, 12, 1, 2, 3. By number, its last periods would come first.
pub fn restart(file: &File, grid: &Grid, source: &PanelSource) -> Option<String> {
    let order = &grid.file_order;
    if order.len() < FEWEST_PERIODS || order.first() < order.last() || source.setting().accepts(ACCEPTED) {
        return None;
    }

    let labels = Vec::from_iter(order.iter().map(|&period| grid.timeline.labels[period].as_str()));
    let is_part_of_year = |label: &&str| small_number(label).is_some_and(|number| number <= MOST_IN_A_YEAR);
    // Sorted as text, 10 and 11 come before 2.
    if !labels.iter().all(is_part_of_year) || labels.is_sorted() {
        return None;
    }

    let falls = Vec::from_iter((1..order.len()).filter(|&at| order[at] < order[at - 1]));
    let [fall] = falls[..] else { return None };
    Some(format!(
        "In {}, the period {} comes after {}, as when a new year starts, but periods are put in order by their numbers. \
         Write each with its year, or `derive` a code such as `year * 100 + month` and name it with `time`. If the \
         numbers do give the order, give the panel `accept: [{ACCEPTED}]`",
        file.name,
        quoted(labels[fall]),
        quoted(labels[fall - 1])
    ))
}
