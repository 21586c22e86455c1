//! Panels with a column per period or a column per node.

use indexmap::IndexMap;

use super::Grid;
use super::timeline::{Timeline, is_period, split_prefix};
use crate::data::Needs;
use crate::data::file::quoted;
use crate::data::ids::Ids;
use crate::data::nodes::distinct_ids;
use crate::data::settings::PanelSource;
use crate::data::sheet::Sheet;
use crate::error::Result;
use crate::text::count;

const DEFAULT_NAME: &str = "value";

/// A row per node. The columns are periods, perhaps after a variable's name: `2001` or `gdp_2001`.
pub fn period_columns(
    sheet: &Sheet,
    id: usize,
    source: &PanelSource,
    needs: &Needs,
    notes: &mut Vec<String>,
) -> Result<Grid> {
    let variables = variables(sheet, id)?;
    let (mut periods, mut columns, mut slots) = (Ids::default(), Vec::new(), Vec::new());
    for (variable, members) in variables.values().enumerate() {
        for &(column, period) in members {
            columns.push(column);
            slots.push((variable, periods.add(period, sheet.header_line()) as usize));
        }
    }
    let timeline = Timeline::new(&sheet.file, &periods, source)?;
    let mut scan = sheet.scan(&[id], &columns, notes)?;
    let key = scan.keys.remove(0);
    let ids = distinct_ids(sheet, key.distinct, &key.rows)?;

    let size = timeline.grid_size(&sheet.file, ids.count(), variables.len())?;
    let mut grids = vec![vec![f64::NAN; size]; variables.len()];
    let mut filled = vec![vec![false; timeline.labels.len()]; variables.len()];
    for (column, (variable, period)) in scan.columns.into_iter().zip(slots) {
        let Some(period) = timeline.positions[period] else { continue };
        if std::mem::replace(&mut filled[variable][period], true) {
            return Err(sheet
                .header_error(format!("the period {} has two columns", quoted(&timeline.labels[period]))));
        }
        sheet.require_numbers(&column, "")?;
        grids[variable][period * ids.count()..][..ids.count()].copy_from_slice(&column.values);
    }
    let name = |prefix: &str| match &source.value {
        _ if variables.len() > 1 => prefix.to_owned(),
        Some(name) => name.clone(),
        None => (if needs.columns.contains(prefix) { prefix } else { DEFAULT_NAME }).to_owned(),
    };
    let values = variables.keys().map(|prefix| name(prefix)).zip(grids).collect();
    Ok((ids, timeline, values))
}

/// The columns and periods under each prefix. Prefixes with few periods are other columns, such as `x1`.
fn variables(sheet: &Sheet, id: usize) -> Result<IndexMap<&str, Vec<(usize, &str)>>> {
    let mut variables: IndexMap<&str, Vec<_>> = IndexMap::new();
    for column in sheet.named_columns().filter(|&column| column != id) {
        let name = sheet.header[column].as_str();
        let (prefix, period) = if is_period(name) { ("", name) } else { split_prefix(name) };
        if is_period(period) {
            variables.entry(prefix).or_default().push((column, period));
        }
    }
    let most = variables.values().map(Vec::len).max().unwrap_or(0);
    if most < 2 {
        return Err(sheet
            .header_error("there is no column `time`, and the columns are not named after periods")
            .hint("name the column of periods, as in `panel: {path: ..., time: COLUMN}`"));
    }
    let bare = variables.get("").is_some_and(|members| members.len() == most);
    variables.retain(|prefix, members| if bare { prefix.is_empty() } else { 2 * members.len() > most });
    Ok(variables)
}

/// A row per period, and the ids in the header.
pub fn node_columns(
    sheet: &Sheet,
    time: usize,
    source: &PanelSource,
    notes: &mut Vec<String>,
) -> Result<Grid> {
    let columns = Vec::from_iter(sheet.named_columns().filter(|&column| column != time));
    let mut ids = Ids::default();
    for (node, &column) in columns.iter().enumerate() {
        if ids.add(&sheet.header[column], sheet.header_line()) as usize != node {
            return Err(
                sheet.header_error(format!("the id {} has two columns", quoted(&sheet.header[column])))
            );
        }
    }
    let name_ids = "if this panel has a row per node and period, name its column of ids with `id`";
    if columns.is_empty() {
        return Err(sheet.header_error("there are no columns of values"));
    }
    let scan = sheet.scan(&[time], &columns, notes)?;
    let timeline = Timeline::new(&sheet.file, &scan.keys[0].distinct, source)?;
    let mut rows = vec![None; timeline.labels.len()];
    for (row, &written) in scan.keys[0].rows.iter().enumerate() {
        let Some(period) = timeline.positions[written as usize] else { continue };
        if let Some(first) = rows[period].replace(row) {
            let cause = format!(
                "the period {} is also on line {}",
                quoted(&timeline.labels[period]),
                sheet.row(first)?.0
            );
            return Err(sheet.file.error_at(sheet.row(row)?.0, cause).hint(name_ids));
        }
    }
    scan.columns.iter().try_for_each(|column| sheet.require_numbers(column, ""))?;
    let mut grid = Vec::with_capacity(timeline.grid_size(&sheet.file, ids.count(), 1)?);
    for row in rows {
        grid.extend(scan.columns.iter().map(|column| row.map_or(f64::NAN, |row| column.values[row])));
    }
    notes.push(format!("{} has a column for each of {}.", sheet.file.name, count(ids.count(), "node")));
    let name = source.value.as_deref().unwrap_or(DEFAULT_NAME);
    Ok((ids, timeline, IndexMap::from([(name.to_owned(), grid)])))
}
