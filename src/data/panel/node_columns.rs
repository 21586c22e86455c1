//! Panels with a row per period, and the ids in the header.

use indexmap::IndexMap;

use super::grid::{Grid, Input, Orientation};
use super::timeline::{Timeline, period_key};
use crate::data::checks::check_numbers;
use crate::data::file::quoted;
use crate::data::frame::{Frame, Key};
use crate::data::ids::Ids;
use crate::data::remarks::Remarks;
use crate::error::Result;
use crate::text::count;

/// Without a column `time`, the rows are the periods.
pub fn read(input: Input<'_>, time: Option<usize>, remarks: &mut Remarks) -> Result<Grid> {
    let Input { frame, source, .. } = input;
    let columns = input.columns(time.as_slice());
    let ids = header_ids(frame, &columns)?;

    let times = match time {
        Some(column) => period_key(frame, column)?,
        None => {
            remarks.note(format!(
                "{} has no column of periods, so its rows are the periods, from 1.",
                frame.file.name
            ));
            Key { distinct: frame.row_numbers(), rows: (0..frame.rows() as u32).collect() }
        }
    };
    let timeline = Timeline::new(&frame.file, &times.distinct, source, remarks)?;
    let rows = row_of_each_period(frame, &times, &timeline)?;

    let remedy = "; list a column that is no node under `ignore`";
    let series = columns.iter().map(|&column| frame.numbers(column, remedy)).collect::<Result<Vec<_>>>()?;
    let mut grid = Vec::with_capacity(timeline.grid_size(&frame.file, ids.count(), 1)?);
    for row in rows {
        grid.extend(series.iter().map(|values| row.map_or(f64::NAN, |row| values[row])));
    }

    let name = input.value_name("value");
    if input.wanted.needs.includes(&name) {
        let fields = columns.iter().zip(&series).map(|(&column, values)| (&frame.fields[column], &**values));
        check_numbers(&name, &Vec::from_iter(fields), source.setting(), remarks);
    }
    remarks.note(format!("{} has a column for each of {}.", frame.file.name, count(ids.count(), "node")));

    Ok(Grid {
        ids,
        orientation: Orientation::Columns,
        file_order: timeline.as_written(),
        timeline,
        values: IndexMap::from([(name, grid)]),
        attributes: frame.without_columns(&[]),
        used: columns.into_iter().chain(time).collect(),
    })
}

fn header_ids(frame: &Frame, columns: &[usize]) -> Result<Ids> {
    if columns.is_empty() {
        return Err(frame.header().error("there are no columns of values"));
    }

    let mut ids = Ids::default();
    for (node, &column) in columns.iter().enumerate() {
        let id = &frame.names[column];
        if ids.add(id, frame.header_line) as usize != node {
            return Err(frame.header().error(format!("the id {} has two columns", quoted(id))));
        }
    }
    Ok(ids)
}

fn row_of_each_period(frame: &Frame, times: &Key, timeline: &Timeline) -> Result<Vec<Option<usize>>> {
    let mut rows = vec![None; timeline.labels.len()];
    for (row, &written) in times.rows.iter().enumerate() {
        let Some(period) = timeline.positions[written as usize] else { continue };
        if let Some(first) = rows[period].replace(row) {
            let earlier = frame.file.line_name(frame.lines[first]);
            let cause = format!("the period {} is also on {earlier}", quoted(&timeline.labels[period]));
            let hint = "if this panel has a row per node and period, name its column of ids with `id`";
            return Err(frame.file.error_at(frame.lines[row], cause).hint(hint));
        }
    }
    Ok(rows)
}

/// The first column, if it holds periods where the study names no column of them. It may instead be a node.
pub fn first_column_as_time(frame: &Frame, remarks: &mut Remarks) -> Option<usize> {
    let Some(values) = frame.fields[0].clean_numbers().filter(|_| !frame.header().has_row_names()) else {
        return Some(0);
    };
    let is_monotone = |values: &[f64]| values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b);

    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let steps = Vec::from_iter(sorted.array_windows().map(|[before, after]| after - before));
    let is_even = steps.iter().all(|step| *step > 0.0 && (step / steps[0] - 1.0).abs() < 0.05);

    // Ids such as `s1` and `s2` differ only in their digits.
    let stem = |name: &String| name.replace(|c: char| c.is_ascii_digit(), "");
    let is_named_like_others =
        frame.names.len() > 2 && frame.names.iter().all(|name| stem(name) == stem(&frame.names[0]));
    let others_are_monotone =
        || frame.fields[1..].iter().filter_map(|field| field.clean_numbers()).any(|v| is_monotone(&v));

    let is_time = !is_named_like_others && (is_even || is_monotone(&values));
    let is_sure = match is_time {
        true => is_even || !others_are_monotone(),
        false => is_named_like_others || values.iter().any(|value| value.fract() != 0.0),
    };
    if !is_sure {
        let name = &frame.names[0];
        remarks.warn(format!(
            "The first column of {}, {}, was taken for {}. Set `time: {name}` if it holds the periods, or `time: none` \
             if it is a node and the rows are the periods.",
            frame.file.name,
            quoted(name),
            if is_time { "the periods" } else { "a node" }
        ));
    }
    is_time.then_some(0)
}
