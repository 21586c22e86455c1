//! Nodes that lack a value that a model needs.

use super::cells::Setting;
use super::levels::is_like_na;
use crate::data::file::quoted;
use crate::data::frame::Frame;
use crate::data::ids::Ids;
use crate::data::remarks::Remarks;
use crate::data::spelling::Policy;
use crate::data::table::Column;
use crate::error::{Error, Result};
use crate::text::{count, grouped};

/// The share of the data past which leaving it out is worth a warning.
pub const MUCH: f64 = 0.25;
const MOST_LISTED_CELLS: usize = 10;

/// A column that models read.
pub struct Needed<'a> {
    /// In the frame, which has a row for each node.
    pub position: usize,
    pub values: &'a Column,
    /// Under `missing: drop`, the models cope with its missing values.
    pub is_optional: bool,
}

impl Needed<'_> {
    #[inline]
    fn lacks(&self, row: usize) -> bool {
        match self.values {
            Column::Numbers(values) => !values[row].is_finite(),
            Column::Text(values) => values[row].is_empty(),
        }
    }

    /// Among codes of two capitals, `NA` is Namibia or North America.
    fn has_na_as_level(&self, frame: &Frame) -> bool {
        let Column::Text(levels) = self.values else { return false };
        let field = &frame.fields[self.position];
        let cells = field.cells();

        frame.file.spelling.na.is_none()
            && levels.iter().all(|level| level.is_empty() || is_like_na(level))
            && (0..levels.len()).any(|row| self.lacks(row) && cells.text(row) == "NA")
    }
}

/// Which rows `missing: drop` leaves out. Without it, any such row is refused.
pub fn incomplete_rows(
    frame: &Frame,
    ids: &Ids,
    needed: &[Needed<'_>],
    missing: Policy,
    setting: Setting<'_>,
    remarks: &mut Remarks,
) -> Result<Vec<bool>> {
    let required =
        Vec::from_iter(needed.iter().filter(|column| missing == Policy::Refuse || !column.is_optional));
    let mut is_incomplete = vec![false; frame.rows()];
    for column in &required {
        for (row, is_incomplete) in is_incomplete.iter_mut().enumerate() {
            *is_incomplete |= column.lacks(row);
        }
    }
    let dropped = is_incomplete.iter().filter(|&&is_incomplete| is_incomplete).count();
    if dropped == 0 {
        return Ok(is_incomplete);
    }

    let name = |column: &Needed<'_>| frame.names[column.position].clone();
    let na_as_level = required.iter().find(|column| column.has_na_as_level(frame)).map(|column| {
        format!("`NA` in {} looks like a code among the others: if so, set `na: []`", quoted(&name(column)))
    });
    if missing == Policy::Refuse {
        let usual = "fill them in, or leave those nodes out with `missing: drop` under `data`";
        let hint = na_as_level.map_or(usual.to_owned(), |cause| format!("{cause}. Else {usual}"));
        return Err(refusal(frame, ids, needed).hint(hint));
    }

    let lacking = |column: &Needed<'_>| (0..frame.rows()).filter(|&row| column.lacks(row)).count();
    let worst = required.iter().max_by_key(|column| lacking(column));
    let left_out =
        format!("`missing: drop` left out {} of {}", grouped(dropped), count(frame.rows(), "node"));
    if let Some(cause) = na_as_level {
        remarks.warn(format!("{left_out}, and {cause}. If it means missing, set `na: [NA]`."));
    } else if let Some(worst) = worst.filter(|worst| !setting.accepts(&name(worst)))
        && dropped as f64 > MUCH * frame.rows() as f64
    {
        remarks.warn(format!(
            "{left_out}, with their ties, so the rest may not stand for the whole. {} is missing for {} of them. {}",
            quoted(&name(worst)),
            grouped(lacking(worst)),
            setting.or_accept(&name(worst))
        ));
    }
    Ok(is_incomplete)
}

fn refusal(frame: &Frame, ids: &Ids, needed: &[Needed<'_>]) -> Error {
    let lacking =
        |row| needed.iter().filter(move |column| column.lacks(row)).map(move |column| (row, column.position));
    let cells = (0..frame.rows()).flat_map(lacking);
    let total = cells.clone().count();

    let mut cause = format!("the models need {} that this file lacks", count(total, "value"));
    for (row, column) in cells.clone().take(MOST_LISTED_CELLS) {
        let place = frame.file.line_name(frame.line(column, row));
        let [id, name] = [ids.name(row), &frame.names[column]].map(quoted);
        cause += &format!("\n  {place}, id {id}: {name} {}", absence(frame, column, row));
    }
    if total > MOST_LISTED_CELLS {
        cause += &format!("\n  and {} more", total - MOST_LISTED_CELLS);
    }

    let first_line = cells.map(|(row, column)| frame.line(column, row)).next();
    frame.file.error_at(first_line.unwrap_or(1), cause)
}

/// What a missing value looks like in its file.
fn absence(frame: &Frame, column: usize, row: usize) -> String {
    let field = &frame.fields[column];
    let line = frame.line(column, row);
    let remembered = field.missing_cells.iter().find(|(at, _)| *at == line).map(|(_, cell)| cell.into());
    let cell = remembered.unwrap_or_else(|| field.cells().text(row));

    match &*cell {
        "" if field.lines.is_some() && line == frame.lines[row] => {
            "is missing, as the join found no match".to_owned()
        }
        "" => "is empty".to_owned(),
        cell => format!("is {}", quoted(cell)),
    }
}
