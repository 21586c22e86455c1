//! From a prepared file to a panel: finding its layout, and checking what that yields.

use super::gaps::{Gaps, check_periods};
use super::grid::{Grid, Input, Orientation};
use super::order::doubt_order;
use super::period::number;
use super::settings::{Layout, PanelSource};
use super::summary_periods::summary_period;
use super::values::Values;
use super::{long, node_columns, period_columns};
use crate::data::checks::{Doubt, MUCH, Totals, filter_hint, unused_columns};
use crate::data::file::quoted;
use crate::data::ids::counts_up;
use crate::data::names::{Header, has_name, listed};
use crate::data::nodes::{Listing, NodeColumns, Nodes, Wanted};
use crate::data::remarks::Remarks;
use crate::data::spelling::Policy;
use crate::data::steps::Prepared;
use crate::data::table::Table;
use crate::error::{Error, Result};
use crate::text::examples;

const USUAL_TIME_NAMES: [&str; 10] =
    ["period", "date", "datetime", "timestamp", "t", "year", "quarter", "month", "week", "day"];
/// The value of `time` that says that there is no such column.
const NO_TIME: &str = "none";

/// The columns that may hold ids or periods.
pub fn key_names(source: &PanelSource, header: Header<'_>) -> Vec<String> {
    let times = source.time.as_deref().map_or([&["time"], &USUAL_TIME_NAMES[..]].concat(), |time| vec![time]);
    let first = header.names.first().filter(|_| source.layout.is_some()).map(String::as_str);
    times.into_iter().chain([source.id_name()]).chain(first).map(str::to_owned).collect()
}

/// Refuses a first row of numbers that can be neither ids nor periods, and so is probably a row of values.
pub fn require_header(header: Header<'_>) -> Result<()> {
    let Some(mut numbers) = header.names.iter().map(|name| number(name)).collect::<Option<Vec<f64>>>() else {
        return Ok(());
    };
    let are_in_order = numbers.is_sorted_by(|a, b| a < b) || numbers.is_sorted_by(|a, b| a > b);
    numbers.sort_by(f64::total_cmp);
    let could_be_ids =
        numbers.is_sorted_by(|a, b| a < b) && numbers.iter().all(|number| number.fract() == 0.0);

    if are_in_order || could_be_ids {
        return Ok(());
    }
    Err(header.error("this row looks like values, and not like the ids or periods of a header").hint(
        "set `header: false` under `panel` if it holds values, or `header: true` if it names the columns",
    ))
}

/// `in_table` names the columns of the study's table.
pub fn read(
    prepared: &Prepared<'_>,
    source: &PanelSource,
    wanted: Wanted<'_>,
    in_table: &[String],
    remarks: &mut Remarks,
) -> Result<Values> {
    let frame = &prepared.frame;
    let ignored = source.ignore.iter().map(|name| frame.header().require("ignore", name));
    let ignored = ignored.collect::<Result<Vec<usize>>>()?;
    let input = Input { frame, source, wanted, in_table, ignored: &ignored };

    let mut grid = lay_out(input, remarks)?;
    grid.used.sort_unstable();
    remarks.notes.extend(unused_columns(frame, |column| grid.used.binary_search(&column).is_ok()));

    let needed = Vec::from_iter(grid.values.keys().filter(|name| wanted.needs.includes(name)).cloned());
    let doubts = check_totals(input, &grid, &needed, remarks)?;
    if !needed.is_empty() {
        let disorder = doubt_order(&frame.file, &grid, source);
        let outcome = check_periods(&frame.file, &grid.timeline, source, wanted.missing, remarks);
        // The gap is then the rest of the year, which neither dropping nor `consecutive` would mend.
        outcome.map_err(|error| disorder.iter().fold(error, Error::hint))?;
        remarks.warnings.extend(disorder.map(|disorder| format!("{disorder}.")));
    }
    for name in &needed {
        check_gaps(input, &grid, name, remarks)?;
        remarks.warnings.extend(summary_period(&frame.file, &grid, name, source.setting()));
    }
    let (table, incomplete) = attributes(input, &grid, remarks)?;

    let is_numbered = is_numbered(&grid, frame.header());
    let file = frame.file.clone();
    let listing = match grid.orientation {
        Orientation::Rows(Some(id)) => Listing::new(file, grid.ids, &prepared.removed(Some(id))?),
        Orientation::Rows(None) => Listing::numbered(file, &frame.lines, &prepared.removed(None)?),
        Orientation::Columns => {
            let mut listing = Listing::in_order(file, grid.ids);
            listing.filter_out(ignored.iter().map(|&column| frame.names[column].as_str()));
            listing
        }
    };
    let nodes = Nodes { listing, table, incomplete, doubts };
    let period_column = time_column(input).ok().flatten().map(|column| frame.names[column].clone());
    Ok(Values { nodes, is_numbered, period_column, timeline: grid.timeline, values: grid.values, needed })
}

/// Whether nothing but 1, 2, 3 or R's V1, V2, V3 marks the nodes, along a side of a matrix.
fn is_numbered(grid: &Grid, header: Header<'_>) -> bool {
    let has_named_ids =
        matches!(grid.orientation, Orientation::Rows(Some(id)) if id > 0 || !header.has_row_names());
    !has_named_ids && counts_up(grid.ids.names().map(|id| id.strip_prefix(['V', 'X']).unwrap_or(id)))
}

fn lay_out(input: Input<'_>, remarks: &mut Remarks) -> Result<Grid> {
    let Input { frame, source, .. } = input;
    let header = frame.header();
    let id = match &source.id {
        Some(name) => Some(header.require("id", name)?),
        None => header.find("id")?,
    };
    if source.time.as_deref() == Some(NO_TIME) && header.find(NO_TIME)?.is_none() {
        return match source.layout {
            None | Some(Layout::NodeColumns) if id.is_none() => node_columns::read(input, None, remarks),
            _ => period_columns::read(input, id, remarks),
        };
    }

    match (source.layout, id, time_column(input)?) {
        (None | Some(Layout::Long), Some(id), Some(time)) => long::read(input, id, time, remarks),
        (Some(Layout::PeriodColumns), ..) | (None, Some(_), None) => period_columns::read(input, id, remarks),
        (Some(Layout::NodeColumns), _, time) | (None, None, time @ Some(_)) => {
            let time = time.or_else(|| node_columns::first_column_as_time(frame, remarks));
            node_columns::read(input, time, remarks)
        }
        _ => Err(header.error("this panel's columns of ids and of periods are not known").hint(
            "name them with `id` and `time`. If each row is a node and each column a period, set `layout: \
             period_columns`; if each row is a period and each column a node, set `layout: node_columns`",
        )),
    }
}

fn time_column(input: Input<'_>) -> Result<Option<usize>> {
    let header = input.frame.header();
    if let Some(name) = &input.source.time {
        return header.require("time", name).map(Some);
    }
    if let Some(column) = header.find("time")? {
        return Ok(Some(column));
    }

    let found = USUAL_TIME_NAMES.iter().filter_map(|name| header.find(name).transpose());
    let mut found = found.collect::<Result<Vec<usize>>>()?;
    found.retain(|column| !input.ignored.contains(column));
    if found.len() > 1 {
        let names = examples(found.iter().map(|&column| header.describe(column)), 4);
        return Err(header.error(format!("each of {names} could hold the periods")).hint(time_hint(header)));
    }
    Ok(found.first().copied())
}

/// A month or a week alone is no period, so where a year is beside one the two are put together.
fn time_hint(header: Header<'_>) -> String {
    const CODES: [(&[&str], &str); 4] = [
        (&["year", "month", "day"], "year * 10000 + month * 100 + day"),
        (&["year", "week"], "year * 100 + week"),
        (&["year", "month"], "year * 100 + month"),
        (&["year", "quarter"], "year * 10 + quarter"),
    ];
    let has = |name: &&str| has_name(header.names, name);
    let has_whole_dates = ["date", "datetime", "timestamp"].iter().any(has);

    match CODES.iter().find(|(parts, _)| parts.iter().all(has)).filter(|_| !has_whole_dates) {
        Some((_, code)) => format!("add the step `derive: {{time: {code}}}`, or choose one with `time`"),
        None => "choose one with `time`".to_owned(),
    }
}

fn check_totals(
    input: Input<'_>,
    grid: &Grid,
    needed: &[String],
    remarks: &mut Remarks,
) -> Result<Vec<Doubt>> {
    let variables = grid.values.iter().filter(|(name, _)| needed.is_empty() || needed.contains(name));
    let columns = Vec::from_iter(variables.flat_map(|(_, values)| values.chunks(grid.ids.count())));
    let remedy = |id: &str| match grid.orientation {
        Orientation::Rows(column) => filter_hint(column.map_or("", |column| &input.frame.names[column]), id),
        Orientation::Columns => format!("give the panel `ignore: [{id:?}]`"),
    };

    let totals = Totals {
        file: &input.frame.file,
        ids: &grid.ids,
        columns: &columns,
        labelled: &[],
        noun: if matches!(grid.orientation, Orientation::Columns) { "column" } else { "row" },
        remedy: &remedy,
        setting: input.source.setting(),
    };
    totals.check(&[], &mut remarks.warnings)
}

fn check_gaps(input: Input<'_>, grid: &Grid, name: &str, remarks: &mut Remarks) -> Result<()> {
    let gaps = Gaps { name, values: &grid.values[name], timeline: &grid.timeline };
    if input.wanted.missing == Policy::Refuse {
        return gaps.refuse(&input.frame.file, |node| quoted(grid.ids.name(node)));
    }

    let setting = input.source.setting();
    let share = gaps.share();
    if share > MUCH && !setting.accepts(name) {
        remarks.warn(format!(
            "{} lacks {:.0}% of its values in {}, and `missing: drop` leaves out every transition that they touch. If \
             an absent value stands for 0, the estimates are wrong. {}",
            quoted(name),
            100.0 * share,
            input.frame.file.name,
            setting.or_accept(name)
        ));
    }
    Ok(())
}

/// The panel's own table of nodes, and its rows that lack a value.
fn attributes(input: Input<'_>, grid: &Grid, remarks: &mut Remarks) -> Result<(Table, Vec<bool>)> {
    let frame = &grid.attributes;
    if frame.names.is_empty() {
        return Ok((Table::blank(grid.ids.count()), vec![false; grid.ids.count()]));
    }
    remarks.note(format!("With one value for each node in {}: {}.", frame.file.name, listed(&frame.names)));

    let columns = NodeColumns {
        frame,
        positions: NodeColumns::other_than(frame, &[], input.wanted.needs)?,
        as_text: Vec::new(),
        needs: input.wanted.needs,
        setting: input.source.setting(),
    };
    let table = columns.table(remarks)?;
    let incomplete = columns.incomplete(&table, &grid.ids, input.wanted.missing, remarks)?;
    Ok((table, incomplete))
}
