//! Values per node and period, from a long or a wide table.

mod dates;
mod timeline;
mod wide;

use indexmap::IndexMap;

use self::timeline::Timeline;
use super::file::{File, quoted};
use super::ids::Ids;
use super::join::LEFT_OUT;
use super::nodes::value_columns;
use super::settings::{Layout, PanelSource, Policy};
use super::sheet::{Scan, Sheet};
use super::{Dataset, Needs, Panel};
use crate::error::Result;
use crate::text::{count, examples};

const USUAL_TIME_NAMES: [&str; 10] =
    ["period", "date", "datetime", "timestamp", "t", "year", "quarter", "month", "week", "day"];
const MOST_LISTED_GAPS: usize = 5;

/// A panel whose nodes are still those of its file.
pub struct Values {
    pub file: File,
    pub ids: Ids,
    panel: Panel,
    /// The variables that a model needs.
    needed: Vec<String>,
}

/// What a layout yields: the ids, the periods, and each variable's values by period and then by id.
type Grid = (Ids, Timeline, IndexMap<String, Vec<f64>>);

pub fn read(
    sheet: Sheet,
    source: &PanelSource,
    (needs, missing): (&Needs, Policy),
    notes: &mut Vec<String>,
) -> Result<Values> {
    let id =
        source.id.as_ref().map_or_else(|| sheet.find("id"), |name| sheet.require("id", name).map(Some))?;
    let time = time_column(&sheet, source)?;
    let (ids, timeline, values) = match (source.layout, id, time) {
        (None | Some(Layout::Long), Some(id), Some(time)) => long(&sheet, [id, time], source, needs, notes)?,
        (Some(Layout::PeriodColumns), ..) | (None, Some(_), None) => {
            wide::period_columns(&sheet, id.unwrap_or(0), source, needs, notes)?
        }
        (Some(Layout::NodeColumns), ..) | (None, None, Some(_)) => {
            wide::node_columns(&sheet, time.unwrap_or(0), source, notes)?
        }
        _ => {
            return Err(sheet.header_error("this panel's columns of ids and of periods are not known").hint(
                "name them with `id` and `time`, or for a wide panel set `layout: period_columns` or `node_columns`",
            ));
        }
    };
    let needed = values.keys().filter(|name| needs.includes(name)).cloned().collect();
    let values = Values { file: sheet.file, ids, panel: Panel { periods: timeline.labels, values }, needed };
    if missing == Policy::Refuse && values.is_needed() {
        values.refuse_gaps(&timeline.absent)?;
    }
    Ok(values)
}

fn time_column(sheet: &Sheet, source: &PanelSource) -> Result<Option<usize>> {
    if let Some(name) = &source.time {
        return sheet.require("time", name).map(Some);
    }
    if let Some(column) = sheet.find("time")? {
        return Ok(Some(column));
    }
    let found: Vec<usize> =
        USUAL_TIME_NAMES.iter().filter_map(|name| sheet.find(name).transpose()).collect::<Result<_>>()?;
    if found.len() > 1 {
        let names = examples(found.iter().map(|&column| sheet.describe(column)), 4);
        return Err(sheet
            .header_error(format!("each of {names} could hold the periods"))
            .hint("choose one with `time`"));
    }
    Ok(found.first().copied())
}

fn long(
    sheet: &Sheet,
    keys: [usize; 2],
    source: &PanelSource,
    needs: &Needs,
    notes: &mut Vec<String>,
) -> Result<Grid> {
    let Scan { keys: mut found, columns, rows } =
        sheet.scan(&keys, &value_columns(sheet, &keys, needs)?, notes)?;
    let (times, nodes) = (found.remove(1), found.remove(0));
    let timeline = Timeline::new(&sheet.file, &times.distinct, source)?;
    let size = timeline.grid_size(&sheet.file, nodes.distinct.count(), columns.len())?;
    let cell_of = |row: usize| {
        Some(
            timeline.positions[times.rows[row] as usize]? * nodes.distinct.count() + nodes.rows[row] as usize,
        )
    };
    let mut seen = vec![false; size];
    let mut repeats =
        (0..rows).filter(|&row| cell_of(row).is_some_and(|cell| std::mem::replace(&mut seen[cell], true)));
    if let Some(row) = repeats.next() {
        let first = (0..row).find(|&earlier| cell_of(earlier) == cell_of(row)).unwrap_or_default();
        let (line, cells) = sheet.row(row)?;
        let [id, period] = keys.map(|key| quoted(&cells[key]));
        let cause = format!("the id {id} in period {period} is also on line {}", sheet.row(first)?.0);
        let hint = format!(
            "each node has one row per period, and this file has {}",
            count(repeats.count() + 1, "repeat")
        );
        return Err(sheet.file.error_at(line, cause).hint(hint));
    }
    let mut values: IndexMap<String, _> = IndexMap::new();
    for column in columns {
        let name = &sheet.header[column.position];
        if needs.columns.contains(name) || (needs.includes(name) && column.is_meant_as_numbers()) {
            sheet.require_numbers(&column, "; a panel holds numbers, and text belongs in the `table`")?;
        }
        if column.is_clean() {
            let mut grid = vec![f64::NAN; size];
            (0..rows)
                .filter_map(|row| Some((cell_of(row)?, row)))
                .for_each(|(cell, row)| grid[cell] = column.values[row]);
            values.insert(name.clone(), grid);
        }
    }
    Ok((nodes.distinct, timeline, values))
}

impl Values {
    pub fn is_needed(&self) -> bool {
        !self.needed.is_empty()
    }

    /// Whether each needed variable has a value for this node in some period.
    pub fn observes(&self, node: usize) -> bool {
        let series = |name: &String| self.panel.values[name][node..].iter().step_by(self.ids.count());
        self.needed.iter().all(|name| series(name).any(|value| value.is_finite()))
    }

    fn refuse_gaps(&self, absent: &[usize]) -> Result<()> {
        let drop = "leave out the transitions that they touch with `missing: drop` under `data`";
        if !absent.is_empty() {
            let names =
                examples(absent.iter().map(|&period| quoted(&self.panel.periods[period])), MOST_LISTED_GAPS);
            let error =
                self.file.error(format!("the panel skips {}: {names}", count(absent.len(), "period")));
            return Err(
                error.hint(format!("{drop}; or set `consecutive: true` if each period follows the last"))
            );
        }
        for name in &self.needed {
            if let Some(gaps) = gaps(&self.panel, name, self.ids.count(), |node| quoted(self.ids.name(node)))
            {
                return Err(self.file.error(gaps).hint(format!("fill them in, or {drop}")));
            }
        }
        Ok(())
    }

    /// `nodes` gives the position in `data` of each of the file's ids.
    pub fn into_panel(mut self, nodes: &[u32], data: &Dataset, notes: &mut Vec<String>) -> Panel {
        let periods = &self.panel.periods;
        for values in self.panel.values.values_mut() {
            let mut ordered = vec![f64::NAN; periods.len() * data.nodes()];
            for (from, to) in values.chunks(nodes.len()).zip(ordered.chunks_mut(data.nodes())) {
                for (&value, &node) in
                    from.iter().zip(nodes).filter(|&(v, &node)| v.is_finite() && node != LEFT_OUT)
                {
                    to[node as usize] = value;
                }
            }
            *values = ordered;
        }
        let (length, first, last) =
            (count(periods.len(), "period"), &periods[0], &periods[periods.len() - 1]);
        notes.push(format!("The panel has {length} from {}, {first} to {last}.", self.file.name));
        for name in &self.needed {
            let gaps = gaps(&self.panel, name, data.nodes(), |node| quoted(&data.id(node)));
            notes.extend(gaps.map(|gaps| format!("{gaps}. The transitions that they touch are left out.")));
        }
        self.panel
    }
}

/// Counts and names a variable's missing values.
fn gaps(panel: &Panel, name: &str, nodes: usize, id: impl Fn(usize) -> String) -> Option<String> {
    let values = &panel.values[name];
    let cells = (0..values.len()).filter(|&cell| !values[cell].is_finite());
    let total = Some(cells.clone().count()).filter(|&total| total > 0)?;
    let named = cells
        .take(MOST_LISTED_GAPS)
        .map(|cell| format!("id {} in period {}", id(cell % nodes), panel.periods[cell / nodes]));
    let listed = examples(named.chain(std::iter::repeat(String::new())).take(total), MOST_LISTED_GAPS);
    Some(format!("{} has {}: {listed}", quoted(name), count(total, "gap")))
}
