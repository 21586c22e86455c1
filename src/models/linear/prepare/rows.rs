//! Which rows are fitted, and why the others are not.

use super::groups::{groups_of, is_index};
use crate::data::{Dataset, Needs};
use crate::error::{Error, Result};
use crate::expression::{Expr, Groups, Value};
use crate::formula::{Expression, Rows};
use crate::models::linear::settings::Linear;
use crate::models::linear::singletons::without_singletons;

pub struct Chosen<'a> {
    pub rows: Rows<'a>,
    pub is_panel: bool,
    pub effects: Vec<Groups>,
    pub left_out: LeftOut,
}

/// Counts of rows, in the order in which they go.
#[derive(Default)]
pub struct LeftOut {
    pub first_periods: usize,
    pub outside_subset: usize,
    pub incomplete: usize,
    pub zero_weight: usize,
    pub singletons: usize,
}

pub fn choose_rows<'a>(settings: &Linear, data: &'a Dataset) -> Result<Chosen<'a>> {
    let periods_back = settings.periods_back();
    let needs = settings.columns_read();
    let reads_panel =
        data.panel.as_ref().is_some_and(|panel| panel.values.keys().any(|name| needs.includes(name)));
    let is_panel = reads_panel || periods_back > 0;

    let mut rows = if is_panel { Rows::node_periods(data)? } else { Rows::nodes(data) };
    let mut left_out = LeftOut::default();

    if periods_back > 0 {
        let later = rows.filtered(|row| rows.period(row) >= periods_back);
        left_out.first_periods = narrow(&mut rows, later);
    }

    if let Some(subset) = &settings.subset {
        let inside = subset.subset(&rows).map_err(|error| error.about("subset"))?;
        left_out.outside_subset = narrow(&mut rows, inside);
    }

    if has_gaps(&needs, data) {
        let complete = complete_rows(settings, data, &rows)?;
        left_out.incomplete = narrow(&mut rows, complete);
    }

    if let Some(weights) = &settings.weights {
        let weighted = positive_weights(weights, &rows).map_err(|error| error.about("weights"))?;
        left_out.zero_weight = narrow(&mut rows, weighted);
    }

    let mut effects = groups_of(&settings.absorb, data, &rows).map_err(|error| error.about("absorb"))?;
    let kept = without_singletons(&effects, rows.count());
    if kept.len() < rows.count() {
        effects = effects.iter().map(|effect| effect.take(&kept)).collect();
        let grouped = rows.filtered(|row| kept.binary_search(&row).is_ok());
        left_out.singletons = narrow(&mut rows, grouped);
    }

    if rows.count() == 0 {
        return Err(no_rows(&left_out));
    }
    Ok(Chosen { rows, is_panel, effects, left_out })
}

/// Returns how many rows went.
fn narrow<'a>(rows: &mut Rows<'a>, fewer: Rows<'a>) -> usize {
    let before = std::mem::replace(rows, fewer).count();
    before - rows.count()
}

fn has_gaps(needs: &Needs, data: &Dataset) -> bool {
    let of_table = data.table.columns().map(|(name, column)| (name, column.as_value()));
    let of_panel = data.panel.iter().flat_map(|panel| &panel.values);
    let of_panel = of_panel.map(|(name, values)| (name.as_str(), values.as_slice().into()));

    let mut read = of_table.chain(of_panel).filter(|(name, _)| needs.includes(name));
    read.any(|(_, values)| match values {
        Value::Numbers(values) => values.iter().any(|value| value.is_nan()),
        Value::Text(values) => values.iter().any(String::is_empty),
    })
}

/// The rows in which every input has a value. A term such as `log(x)` that makes a value out of
/// range is a mistake, and is left to be refused.
fn complete_rows<'a>(settings: &Linear, data: &Dataset, rows: &Rows<'a>) -> Result<Rows<'a>> {
    const ACROSS_ROWS: [&str; 4] = ["previous", "lag", "lag_sum", "spread"];

    let needs = settings.columns_read();
    let is_input = |part: &&Expr| match part.as_name() {
        Some(name) => name != "." && needs.includes(name) && !is_index(name, data),
        None => part.calls(&ACROSS_ROWS),
    };
    let parts = settings.fitted_expressions().flat_map(|expr| expr.parts_outside(&ACROSS_ROWS));
    let mut inputs: Vec<Expr> = parts.filter(is_input).cloned().collect();

    if needs.all_columns {
        let in_dot = data.column_names().filter(|name| needs.includes(name) && !data.table.is_hidden(name));
        inputs.extend(in_dot.map(Expr::from_name));
    }

    let mut is_complete = vec![true; rows.count()];
    for input in &inputs {
        let column = rows.evaluate(input)?;
        let values = column.as_value();
        is_complete
            .iter_mut()
            .enumerate()
            .for_each(|(row, is_complete)| *is_complete &= !values.is_missing(row));
    }

    Ok(rows.filtered(|row| is_complete[row]))
}

fn positive_weights<'a>(weights: &Expression, rows: &Rows<'a>) -> Result<Rows<'a>> {
    let values = weights.numbers(rows)?;
    if values.iter().any(|&weight| weight < 0.0) {
        return Err(Error::unfit(format!("`{weights}` has negative values, which cannot be weights")));
    }

    Ok(rows.filtered(|row| values[row] > 0.0))
}

fn no_rows(left_out: &LeftOut) -> Error {
    let (key, cause) = match left_out {
        LeftOut { singletons: 1.., .. } => ("absorb", "every row is alone in a level of an absorbed effect"),
        LeftOut { zero_weight: 1.., .. } => ("weights", "every weight is 0"),
        LeftOut { incomplete: 1.., .. } => ("formula", "every row has a missing value"),
        LeftOut { outside_subset: 1.., .. } => ("subset", "`subset` holds in no row"),
        _ => ("formula", "the panel has too few periods for `previous`"),
    };

    Error::unfit(format!("{cause}, so nothing is left to fit")).about(key)
}
