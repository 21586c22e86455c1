//! The step `aggregate`: one row for each group.

use polars::prelude::IdxSize;

use super::groups;
use super::row_wise::computed;
use super::settings::Aggregate;
use crate::data::frame::{Field, Frame};
use crate::error::{Error, Result};
use crate::expression::Groups;

/// Groups are in the order of their first rows, and have those rows' lines.
pub fn aggregate(frame: &Frame, settings: &Aggregate) -> Result<Frame> {
    let keys = groups::key_columns(frame, settings.by.iter().map(String::as_str))?;
    let groups = groups::crossed(keys.iter().map(|&key| groups::by_key(&[&frame.fields[key]])));
    let groups = groups.ok_or_else(|| Error::setting("by", "needs a column"))?;

    let first_rows = groups.first_rows();
    let taken = Vec::from_iter(first_rows.iter().map(|&row| row as IdxSize));
    let of_groups = |field: &Field| field.take(&taken).map_err(|cause| frame.failure(&cause));

    let mut result = frame.without_columns(&taken);
    for &key in &keys {
        result.push(&frame.names[key], of_groups(&frame.fields[key])?);
    }
    for (name, written) in &settings.columns {
        if result.names.contains(name) {
            return Err(Error::setting(name, "is already a column of `by`"));
        }
        let field = computed(frame, written, Some(&groups)).map_err(|error| error.about(name))?;

        if let Some(row) = first_departure(&field, &groups, &first_rows) {
            let cause = format!(
                "`{}` has several values for {}: this row's differs from that on {}",
                written.source,
                groups::describe(frame, &keys, row),
                frame.file.line_name(frame.lines[first_rows[groups.codes[row]]])
            );
            let hint =
                format!("give `{name}` one value for each group, with `mean`, `sum`, `max` or the like");
            return Err(frame.file.error_at(frame.lines[row], cause).hint(hint));
        }
        result.push(name, of_groups(&field)?);
    }
    Ok(result)
}

/// The first row whose value is not that of its group's first row.
fn first_departure(field: &Field, groups: &Groups, first_rows: &[usize]) -> Option<usize> {
    let cells = field.cells();
    (0..field.rows()).find(|&row| !field.are_alike(cells, row, first_rows[groups.codes[row]]))
}
