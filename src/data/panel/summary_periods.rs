//! A total or a mean over time that is numbered like one more period, as a month 13 or a wave 0 is.

use super::grid::Grid;
use crate::data::checks::{Setting, summary_of_others};
use crate::data::file::{File, quoted};

/// The nodes whose series are examined.
const MOST_NODES: usize = 50;

/// A warning, if the first or the last period of this variable summarises the others.
pub fn summary_period(file: &File, grid: &Grid, variable: &str, setting: Setting<'_>) -> Option<String> {
    let labels = &grid.timeline.labels;
    let [first, second, .., last_but_one, last] = &labels[..] else { return None };

    let nodes = grid.ids.count();
    let series_of =
        |node: usize| Vec::from_iter(grid.values[variable].iter().skip(node).step_by(nodes).copied());
    let series = Vec::from_iter((0..nodes.min(MOST_NODES)).map(series_of));
    let series = Vec::from_iter(series.iter().map(Vec::as_slice));

    let ends =
        [(0, first, format!("from: {second}")), (labels.len() - 1, last, format!("to: {last_but_one}"))];
    ends.into_iter().filter(|(_, label, _)| !setting.accepts(label)).find_map(|(period, label, range)| {
        let statistic = summary_of_others(&series, labels.len(), period)?;
        Some(format!(
            "In {}, the period {} holds the {statistic} of the other periods, and was fitted as one of them. If it is \
             none, give the panel `periods: {{{range}}}`. {}",
            file.name,
            quoted(label),
            setting.or_accept(label)
        ))
    })
}
