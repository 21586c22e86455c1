//! A value per replicate: an expression of its stats and terms, such as `100 * tpr` or `std_error(rho)`.

use crate::error::{Error, Result};
use crate::expression::{Expr, Form};
use crate::models::{Record, Term};
use crate::text::significant;

/// NaN where a record lacks a name. With `[*]` in a name, as in `rho[*]`, the expression is
/// averaged over the record's matching terms.
pub fn evaluate(expr: &Expr, records: &[&Record]) -> Result<Vec<f64>> {
    refuse_column_wise(expr)?;
    let Some(pattern) = expr.names().into_iter().find(|name| is_pattern(name)) else {
        return on_rows(expr, records.len(), &|row, name| (records[row], records[row].term(name)));
    };
    let matching = |at: usize| {
        records[at].terms.iter().filter(|term| matches(pattern, &term.name)).map(move |term| (at, term))
    };
    let rows: Vec<(usize, &Term)> = (0..records.len()).flat_map(matching).collect();
    let values = on_rows(expr, rows.len(), &|row, name| {
        let (at, term) = rows[row];
        (records[at], if name == pattern { Some(term) } else { records[at].term(name) })
    })?;
    let mut totals = vec![(0.0, 0.0); records.len()];
    for ((at, _), value) in rows.iter().zip(values).filter(|(_, value)| !value.is_nan()) {
        totals[*at] = (totals[*at].0 + value, totals[*at].1 + 1.0);
    }
    Ok(totals.into_iter().map(|(sum, count)| sum / count).collect())
}

/// Replicates arrive in batches of any size, which must not show in a result.
pub fn refuse_column_wise(expr: &Expr) -> Result<()> {
    match expr.column_wise_function() {
        Some(name) => Err(Error::input(format!("`{name}` of one argument cannot be used in a measure"))),
        None => Ok(()),
    }
}

const ANY: &str = "[*]";

/// Any other `*`, as in `I(a*b)`, is part of a name.
pub fn is_pattern(name: &str) -> bool {
    name.contains(ANY)
}

/// Whether `name` is `pattern`, with anything in place of its `*`.
pub fn matches(pattern: &str, name: &str) -> bool {
    let around = |(start, end): (&str, &str)| {
        let inside = name.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
        inside.is_some_and(|inside| inside.starts_with('[') && inside.ends_with(']'))
    };
    pattern == name || pattern.split_once(ANY).is_some_and(around)
}

type Lookup<'a> = dyn Fn(usize, &str) -> (&'a Record, Option<&'a Term>) + 'a;

fn on_rows(expr: &Expr, rows: usize, look_up: &Lookup<'_>) -> Result<Vec<f64>> {
    expr.evaluate(rows, &|part| {
        let (name, field) = match &part.form {
            Form::Name(name) => (name.as_str(), "estimate"),
            Form::Call(field, arguments) if Term::COLUMNS.contains(&field.as_str()) => {
                let name = arguments.first().and_then(Expr::as_name).filter(|_| arguments.len() == 1);
                (
                    name.ok_or_else(|| Error::input(format!("`{field}` takes the name of one term")))?,
                    field.as_str(),
                )
            }
            _ => return Ok(None),
        };
        let column = Term::COLUMNS.iter().position(|&known| known == field).unwrap_or_default();
        // A stat stands for itself, also where it is a test's p-value.
        let stat_serves = matches!(field, "estimate" | "p_value");
        let value = |row| match look_up(row, name) {
            (_, Some(term)) => term.numbers()[column],
            (record, None) => record.stat(name).filter(|_| stat_serves).unwrap_or(f64::NAN),
        };
        let values: Vec<f64> = (0..rows).map(value).collect();
        match values
            .iter()
            .find(|&&value| field == "p_value" && !value.is_nan() && !(0.0..=1.0).contains(&value))
        {
            Some(value) => {
                Err(Error::input(format!("`{name}` is not a p-value: it can be {}", significant(*value, 3)))
                    .hint("name the test's p-value, whose name often ends in `_p`"))
            }
            None => Ok(Some(values)),
        }
    })
}
