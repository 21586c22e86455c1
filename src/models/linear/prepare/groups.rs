//! The groups that `absorb` and `cluster` name.

use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::expression::{Expr, Form, Groups, Operator};
use crate::formula::{Expression, Rows};

/// `a + b` is two groupings, as `[a, b]` is.
pub fn groups_of(written: &[Expression], data: &Dataset, rows: &Rows<'_>) -> Result<Vec<Groups>> {
    let summands = written.iter().flat_map(|expression| summands(expression.expr()));
    summands.map(|expr| groups(expr, data, rows)).collect()
}

fn summands(expr: &Expr) -> Vec<&Expr> {
    match &expr.form {
        Form::Binary(Operator::Add, left, right) => [summands(left), summands(right)].concat(),
        _ => vec![expr],
    }
}

/// Whether a name stands for the rows' nodes or periods, and not for a column.
pub fn is_index(name: &str, data: &Dataset) -> bool {
    let is_period = data.panel.is_some() && ["period", "time"].contains(&name);
    (name == "id" || is_period) && !data.column_names().any(|column| column == name)
}

fn groups(expr: &Expr, data: &Dataset, rows: &Rows<'_>) -> Result<Groups> {
    let all = 0..rows.count();

    match &expr.form {
        // fixest writes a crossing with `^`.
        Form::Binary(Operator::Interact | Operator::Power, left, right) => {
            Ok(groups(left, data, rows)?.crossed(&groups(right, data, rows)?))
        }
        Form::Binary(Operator::Multiply, left, right) => {
            Err(Error::input(format!("`{expr}` would group by a product"))
                .hint(format!("write `{left}:{right}` for one group to each combination")))
        }
        Form::Name(name) if is_index(name, data) && name == "id" => {
            Ok(Groups::from_keys(all.map(|row| rows.node(row))))
        }
        Form::Name(name) if is_index(name, data) => Ok(Groups::from_keys(all.map(|row| rows.period(row)))),
        _ => {
            let column = rows.evaluate(expr)?;
            let values = column.as_value();
            if all.into_iter().any(|row| values.is_missing(row)) {
                return Err(Error::unfit(format!("`{expr}` has missing values, which cannot form a group")));
            }

            Ok(Groups::of(values, rows.count()))
        }
    }
}
