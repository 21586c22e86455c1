//! The rows that missing values take from a fit.

use super::groups::is_index;
use crate::data::{Dataset, Needs};
use crate::error::Result;
use crate::expression::{Expr, Value};
use crate::formula::{Rows, network};
use crate::models::linear::settings::Linear;

pub fn has_gaps(needs: &Needs, data: &Dataset) -> bool {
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
pub fn complete_rows<'a>(settings: &Linear, data: &Dataset, rows: &Rows<'a>) -> Result<Rows<'a>> {
    let needs = settings.columns_read();
    let is_read = |input: &&Expr| {
        input.as_name().is_none_or(|name| name != "." && needs.includes(name) && !is_index(name, data))
    };
    let mut read = Vec::from_iter(settings.fitted_expressions().flat_map(inputs).filter(is_read).cloned());

    if needs.all_columns {
        let in_dot = data.column_names().filter(|name| needs.includes(name) && !data.table.is_hidden(name));
        read.extend(in_dot.map(Expr::from_name));
    }

    let mut is_complete = vec![true; rows.count()];
    for input in &read {
        let column = rows.evaluate(input)?;
        let values = column.as_value();
        is_complete
            .iter_mut()
            .enumerate()
            .for_each(|(row, is_complete)| *is_complete &= !values.is_missing(row));
    }

    Ok(rows.filtered(|row| is_complete[row]))
}

/// The names that a row reads for itself, and the calls that read other rows for it.
fn inputs(expr: &Expr) -> Vec<&Expr> {
    if expr.as_name().is_some() || expr.calls(&["previous"]) || expr.calls(&network::FUNCTIONS) {
        return vec![expr];
    }
    if expr.calls(&["is.na"]) {
        return Vec::new();
    }

    match expr.as_summary() {
        Some(call) => call.option("by").into_iter().flat_map(inputs).chain([expr]).collect(),
        None => expr.children().into_iter().flat_map(inputs).collect(),
    }
}
