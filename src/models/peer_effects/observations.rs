//! An experiment's treatments and outcomes, read from the table.

use crate::data::{Column, Dataset};
use crate::error::{Error, Result};
use crate::models::checks::require_response;

/// Whether each node was treated, by a column or a comparison.
pub fn read_treatment(data: &Dataset, written: &str) -> Result<Vec<bool>> {
    let column = data.table.column_or_expression(written).map_err(|error| error.about("treatment"))?;

    let refusal = |node: usize| {
        let value = column.label(node);
        Error::input(format!("the treatment `{written}` is `{value}` at node {}", data.id(node)))
            .hint("write 1 and 0, true and false, yes and no, or treated and control; or compare, as in `arm == 2`")
            .about("treatment")
    };
    (0..data.nodes()).map(|node| is_treated(&column, node).ok_or_else(|| refusal(node))).collect()
}

/// `None` for a value that names neither arm.
fn is_treated(column: &Column, node: usize) -> Option<bool> {
    match column {
        Column::Numbers(values) => match values[node] {
            1.0 => Some(true),
            0.0 => Some(false),
            _ => None,
        },
        Column::Text(values) => match values[node].to_lowercase().as_str() {
            "1" | "true" | "yes" | "treated" | "treatment" => Some(true),
            "0" | "false" | "no" | "control" => Some(false),
            _ => None,
        },
    }
}

pub fn read_outcome<'a>(data: &'a Dataset, name: &str) -> Result<&'a [f64]> {
    let outcome = data.table.numbers(name).map_err(|error| error.about("outcome"))?;
    require_response(name, outcome).map_err(|error| Error::unfit(error.cause()).about("outcome"))?;
    Ok(outcome)
}
