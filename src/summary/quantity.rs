//! A value per replicate: an expression of its stats and terms, such as `100 * tpr` or `std_error(rho)`.

use super::intervals::OtherLevel;
use super::results::{Results, succeeded};
use crate::error::{Error, Result, require_fraction};
use crate::expression::{Expr, Form};
use crate::models::{Record, Term};
use crate::text::significant;

/// The number and value of each replicate that has a value, for one model in one cell.
pub fn by_replicate(
    results: &dyn Results,
    cell: usize,
    model: usize,
    expr: &Expr,
) -> Result<Vec<(usize, f64)>> {
    let mut values = Vec::new();

    results.records(cell, model, &mut |batch| {
        let records = succeeded(batch);
        let replicates = records.iter().map(|record| record.replicate);
        let numbered = replicates.zip(evaluate(expr, &records)?);

        values.extend(numbered.filter(|(_, value)| !value.is_nan()));
        Ok(())
    })?;

    Ok(values)
}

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

    let mut sums = vec![0.0; records.len()];
    let mut counts = vec![0.0; records.len()];
    for ((at, _), value) in rows.iter().zip(values).filter(|(_, value)| !value.is_nan()) {
        sums[*at] += value;
        counts[*at] += 1.0;
    }

    Ok(sums.iter().zip(counts).map(|(sum, count)| sum / count).collect())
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

/// A row's record, and its term of a name.
type Lookup<'a> = dyn Fn(usize, &str) -> (&'a Record, Option<&'a Term>) + 'a;

fn on_rows(expr: &Expr, rows: usize, look_up: &Lookup<'_>) -> Result<Vec<f64>> {
    expr.evaluate(rows, &|part| match &part.form {
        Form::Name(name) => field_values(name, "estimate", rows, look_up).map(Some),
        Form::Call(function, topics) if function == "warned" => warned(topics, rows, look_up).map(Some),
        Form::Call(field, arguments) if Term::COLUMNS.contains(&field.as_str()) => {
            let end = ["conf_low", "conf_high"].iter().position(|end| end == field);

            match (arguments.first().and_then(Expr::as_name), &arguments[..], end) {
                (Some(name), [_], _) => field_values(name, field, rows, look_up).map(Some),
                (Some(name), [_, level], Some(end)) => {
                    interval_ends(name, level, end, rows, look_up).map(Some)
                }
                _ => Err(Error::input(format!("`{field}` takes the name of one term")).hint(format!(
                    "put backticks around a name that is not a plain word, as in {field}(`lag(y)`)"
                ))),
            }
        }
        _ => Ok(None),
    })
}

fn field_values(name: &str, field: &str, rows: usize, look_up: &Lookup<'_>) -> Result<Vec<f64>> {
    let column = Term::COLUMNS.iter().position(|&known| known == field).unwrap_or_default();

    // A stat stands for itself, also where it is a test's p-value.
    let stat_serves = matches!(field, "estimate" | "p_value");
    let value = |row| match look_up(row, name) {
        (_, Some(term)) => term.numbers()[column],
        (record, None) => record.stat(name).filter(|_| stat_serves).unwrap_or(f64::NAN),
    };
    let values: Vec<f64> = (0..rows).map(value).collect();

    let is_no_probability = |value: &&f64| !value.is_nan() && !(0.0..=1.0).contains(*value);
    if field == "p_value"
        && let Some(value) = values.iter().find(is_no_probability)
    {
        return Err(Error::input(format!("`{name}` is not a p-value: it can be {}", significant(*value, 3)))
            .hint("name the test's p-value, whose name often ends in `_p`"));
    }

    Ok(values)
}

/// `end` is 0 for the lower ends, and 1 for the upper.
fn interval_ends(
    name: &str,
    level: &Expr,
    end: usize,
    rows: usize,
    look_up: &Lookup<'_>,
) -> Result<Vec<f64>> {
    let level = level.evaluate(1, &|_| Ok(None))?[0];
    require_fraction("level", level)?;

    let mut other_level = OtherLevel::new(level);
    let value = |row| match look_up(row, name) {
        (_, Some(term)) => Ok(other_level.interval(term)?[end]),
        (_, None) => Ok(f64::NAN),
    };
    (0..rows).map(value).collect()
}

/// 1 where a replicate has a warning on one of the topics, or on any if none is given.
fn warned(topics: &[Expr], rows: usize, look_up: &Lookup<'_>) -> Result<Vec<f64>> {
    let topic = |topic: &Expr| match &topic.form {
        Form::Text(topic) => Ok(topic.clone()),
        _ => Err(Error::input("`warned` takes a topic in quotes, as in `warned('weak instruments')`")),
    };
    let topics: Vec<String> = topics.iter().map(topic).collect::<Result<_>>()?;

    let is_warned =
        |record: &Record| record.warnings.iter().any(|topic| topics.is_empty() || topics.contains(topic));
    Ok((0..rows).map(|row| f64::from(is_warned(look_up(row, "").0))).collect())
}
