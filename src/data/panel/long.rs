//! Panels with a row per node and period.

use indexmap::IndexMap;
use polars::prelude::IdxSize;

use super::grid::{Grid, Input, Orientation};
use super::timeline::{Timeline, period_key};
use crate::data::checks::check_numbers;
use crate::data::file::quoted;
use crate::data::frame::{Frame, Key, Kind};
use crate::data::nodes::NodeColumns;
use crate::data::remarks::Remarks;
use crate::data::table::Column;
use crate::error::{Error, Result};
use crate::text::count;

const IF_CATEGORIES: &str = "; what changes over time must be a number";

pub fn read(input: Input<'_>, id: usize, time: usize, remarks: &mut Remarks) -> Result<Grid> {
    let Input { frame, source, wanted, .. } = input;
    let columns = NodeColumns::other_than(frame, &[&[id, time], input.ignored].concat(), wanted.needs)?;

    let nodes = frame.key(id)?;
    let times = period_key(frame, time)?;
    let timeline = Timeline::new(&frame.file, &times.distinct, source, remarks)?;
    let size = timeline.grid_size(&frame.file, nodes.distinct.count(), columns.len())?;
    let places = Places { frame, nodes: &nodes, times: &times, timeline: &timeline };
    places.refuse_repeats(size)?;

    let mut values = IndexMap::new();
    let mut attributes = frame.without_columns(&places.first_rows());
    let mut used = vec![id, time];
    for column in columns {
        let name = &frame.names[column];
        let field = &frame.fields[column];
        let is_for_network = wanted.by_network.contains(name) && input.is_sought(column);
        let numbers = field.clean_numbers().filter(|_| !is_for_network);

        if input.is_sought(column) {
            // A column that could be a variable is an attribute only if no row lacks its value.
            match places.attribute_rows(column, numbers.is_none()) {
                Ok(rows) => {
                    let mut attribute = field.take(&rows).map_err(|cause| frame.failure(&cause))?;
                    attribute.lines =
                        Some(rows.iter().map(|&row| frame.line(column, row as usize)).collect());
                    attributes.push(name, attribute);
                }
                Err(change) if numbers.is_none() => return Err(places.changing(column, change)),
                Err(_) => {}
            }
            used.push(column);
        } else if numbers.is_none() && wanted.needs.includes(name) {
            // Stray text must not make a `.` pass over a variable.
            frame.values(column, Some(IF_CATEGORIES))?;
        }

        let is_needed = wanted.needs.includes(name);
        let is_variable =
            is_needed || matches!(field.kind, Kind::Numbers | Kind::Labelled(_) | Kind::Written);
        let is_factor =
            attributes.names.contains(name) && matches!(frame.values(column, None)?, Column::Text(_));
        if let Some(numbers) = numbers.filter(|_| is_variable && !is_factor) {
            if is_needed {
                check_numbers(name, &[(field, &numbers)], source.setting(), remarks);
                used.push(column);
            }
            values.insert(name.clone(), places.spread(&numbers, size));
        }
    }
    let file_order = places.file_order();
    Ok(Grid {
        ids: nodes.distinct,
        orientation: Orientation::Rows(Some(id)),
        timeline,
        file_order,
        values,
        attributes,
        used,
    })
}

/// Two rows of one node that differ.
struct Change {
    from: usize,
    to: usize,
}

/// Where each row belongs.
struct Places<'a> {
    frame: &'a Frame,
    nodes: &'a Key,
    times: &'a Key,
    timeline: &'a Timeline,
}

impl Places<'_> {
    /// `None` if `periods` leaves the row out.
    #[inline]
    fn cell(&self, row: usize) -> Option<usize> {
        let period = self.timeline.positions[self.times.rows[row] as usize]?;
        Some(period * self.nodes.distinct.count() + self.nodes.rows[row] as usize)
    }

    fn id(&self, row: usize) -> String {
        quoted(self.nodes.distinct.name(self.nodes.rows[row] as usize))
    }

    fn refuse_repeats(&self, size: usize) -> Result<()> {
        let Frame { file, lines, .. } = self.frame;
        let mut is_taken = vec![false; size];
        let is_repeat =
            |&row: &usize| self.cell(row).is_some_and(|cell| std::mem::replace(&mut is_taken[cell], true));
        let mut repeats = (0..lines.len()).filter(is_repeat);
        let Some(row) = repeats.next() else { return Ok(()) };

        let first = (0..row).find(|&earlier| self.cell(earlier) == self.cell(row)).unwrap_or_default();
        let period = quoted(self.times.distinct.name(self.times.rows[row] as usize));
        let cause =
            format!("the id {} in period {period} is also on {}", self.id(row), file.line_name(lines[first]));
        let hint = format!(
            "each node has one row per period, and this file has {}; check `id` and `time`, or make one row of them \
             with `filter` or `aggregate` under `steps`",
            count(repeats.count() + 1, "repeat")
        );
        Err(file.error_at(lines[row], cause).hint(hint))
    }

    fn spread(&self, values: &[f64], size: usize) -> Vec<f64> {
        let mut grid = vec![f64::NAN; size];
        for (row, &value) in values.iter().enumerate() {
            if let Some(cell) = self.cell(row) {
                grid[cell] = value;
            }
        }
        grid
    }

    /// The periods by the column `year` if each has one year, or else in an order that every node's rows follow.
    fn file_order(&self) -> Vec<usize> {
        let positions = &self.timeline.positions;
        if let Some(years) = self.year_of_each_period() {
            let mut dated = Vec::from_iter(years.into_iter().zip(positions.iter().copied()));
            dated.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            return dated.into_iter().filter_map(|(_, position)| position).collect();
        }

        let mut latest = vec![0; self.nodes.distinct.count()];
        let mut rows = self.nodes.rows.iter().zip(&self.times.rows);
        let is_followed =
            rows.all(|(&node, &time)| std::mem::replace(&mut latest[node as usize], time) <= time);
        if is_followed { self.timeline.as_written() } else { Vec::new() }
    }

    fn year_of_each_period(&self) -> Option<Vec<f64>> {
        let column = self.frame.header().find("year").ok()??;
        let values = self.frame.fields[column].clean_numbers()?;

        let mut years = vec![None; self.times.distinct.count()];
        let mut rows = self.times.rows.iter().zip(values.iter());
        let has_one_each = rows.all(|(&time, &year)| *years[time as usize].get_or_insert(year) == year);
        years.into_iter().collect::<Option<_>>().filter(|_| has_one_each)
    }

    fn first_rows(&self) -> Vec<IdxSize> {
        let mut first_rows = Vec::new();
        for (row, &node) in (0..).zip(&self.nodes.rows) {
            if node as usize == first_rows.len() {
                first_rows.push(row);
            }
        }
        first_rows
    }

    /// For each node, a row that has its one value in this column during the periods kept.
    fn attribute_rows(
        &self,
        column: usize,
        may_have_blanks: bool,
    ) -> std::result::Result<Vec<IdxSize>, Change> {
        let field = &self.frame.fields[column];
        let cells = field.cells();

        let mut chosen: Vec<Option<usize>> = vec![None; self.nodes.distinct.count()];
        for row in (0..self.frame.rows()).filter(|&row| self.cell(row).is_some()) {
            if may_have_blanks && field.is_missing(cells, row) {
                continue;
            }
            let first = *chosen[self.nodes.rows[row] as usize].get_or_insert(row);
            if !field.are_alike(cells, row, first) {
                return Err(Change { from: first, to: row });
            }
        }

        let or_first = |(chosen, first): (Option<usize>, IdxSize)| chosen.map_or(first, |row| row as IdxSize);
        Ok(chosen.into_iter().zip(self.first_rows()).map(or_first).collect())
    }

    /// Why a column is neither a variable nor an attribute.
    fn changing(&self, column: usize, change: Change) -> Error {
        let frame = self.frame;
        if let Err(stray) = frame.values(column, Some(IF_CATEGORIES)) {
            return stray;
        }

        let cells = frame.fields[column].cells();
        let [before, after] = [change.from, change.to].map(|row| quoted(&cells.text(row)));
        let cause = format!(
            "{} must have one value for each node, and for the id {} it is {after} here and {before} on {}",
            frame.header().describe(column),
            self.id(change.to),
            frame.file.line_name(frame.line(column, change.from))
        );
        let hint = "text and coordinates describe a node: correct them, or give them in a `table`. For a number that \
                    changes over time, `derive` one with a comparison or with `parse_number`";
        frame.file.error_at(frame.line(column, change.to), cause).hint(hint)
    }
}
