//! Evaluating an expression on a frame.
//!
//! A column can be read in more than one way: as its codes or their labels, as a number or as the id
//! that it spells. So the parts of an expression that read columns are worked out first, each in the
//! way that its place calls for, and the evaluator finds them by name.

use std::collections::HashMap;

use super::comparison::Comparisons;
use super::settings::Written;
use crate::data::file::quoted;
use crate::data::frame::{Cells, Frame, Kind};
use crate::data::names::canonical;
use crate::data::notation::{Cell, with_unit};
use crate::data::table::Column;
use crate::error::{Error, Result};
use crate::expression::{Expr, Form, Groups, Operator, Scope, Value, is_constant_name};

const IF_CATEGORIES: &str = "; if the column holds categories, compare it with text in quotes";

/// A value for each row. Summaries such as `mean` work within `groups`.
pub fn evaluate(written: &Written, frame: &Frame, groups: Option<&Groups>) -> Result<Value<'static>> {
    let mut scope = FrameScope { frame, source: &written.source, groups, parts: HashMap::new() };
    let expr = scope.resolve(&written.expr, Use::Value)?;
    Ok(expr.value(&scope)?.expanded(frame.rows()).into_owned())
}

pub fn unknown_column(frame: &Frame, name: &str) -> Error {
    let error = Error::input(format!("{} has no column `{name}` at this step", frame.file.name));
    error.suggest(name, frame.header().named_columns().map(|column| &frame.names[column]))
}

/// What an expression wants of a column.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Value,
    /// It is passed on unchanged, so a long id keeps its digits.
    Copy,
    /// Only which rows are alike, or missing, matters.
    Level,
}

struct FrameScope<'a> {
    frame: &'a Frame,
    source: &'a str,
    groups: Option<&'a Groups>,
    parts: HashMap<String, Value<'a>>,
}

impl Scope for FrameScope<'_> {
    fn rows(&self) -> usize {
        self.frame.rows()
    }

    fn column(&self, name: &str) -> Result<Value<'_>> {
        self.parts.get(name).map(Value::borrowed).ok_or_else(|| unknown_column(self.frame, name))
    }

    fn functions(&self) -> Vec<&'static str> {
        vec!["parse_number"]
    }

    fn groups(&self) -> Option<&Groups> {
        self.groups
    }
}

impl<'a> FrameScope<'a> {
    fn resolve(&mut self, expr: &'a Expr, wanted: Use) -> Result<Expr> {
        if let Some((name, value)) = self.part(expr, wanted)? {
            self.parts.insert(name.clone(), value);
            return Ok(Expr { form: Form::Name(name), span: expr.span.clone() });
        }

        let form = match &expr.form {
            Form::Call(function, arguments) => {
                let resolve =
                    |(position, argument)| self.resolve(argument, use_in(function, position, wanted));
                Form::Call(
                    function.clone(),
                    arguments.iter().enumerate().map(resolve).collect::<Result<_>>()?,
                )
            }
            Form::Named(name, _) if name == "na.rm" => expr.form.clone(),
            Form::Named(name, value) => {
                let wanted = if name == "by" { Use::Level } else { wanted };
                Form::Named(name.clone(), self.resolve(value, wanted)?.into())
            }
            Form::Negate(inner) => Form::Negate(self.resolve(inner, Use::Value)?.into()),
            Form::Not(inner) => Form::Not(self.resolve(inner, Use::Value)?.into()),
            Form::Binary(operator, left, right) => {
                let wanted = if *operator == Operator::Interact { wanted } else { Use::Value };
                Form::Binary(
                    *operator,
                    self.resolve(left, wanted)?.into(),
                    self.resolve(right, wanted)?.into(),
                )
            }
            Form::Text(text) => Form::Text(canonical(text).into_owned()),
            Form::Number(_) | Form::Name(_) => expr.form.clone(),
        };
        Ok(Expr { form, span: expr.span.clone() })
    }

    /// The value of a part that reads a column, and a name for it that errors can show.
    fn part(&self, expr: &'a Expr, wanted: Use) -> Result<Option<(String, Value<'a>)>> {
        if let Some(name) = expr.as_name() {
            return match self.frame.header().find(name)? {
                Some(column) => self.read(name, column, wanted).map(Some),
                None if is_constant_name(name) => Ok(None),
                None => Err(unknown_column(self.frame, name)),
            };
        }

        let written = || self.source.get(expr.span.clone()).map_or_else(|| expr.to_string(), str::to_owned);
        if let Some(truths) = (Comparisons { frame: self.frame, source: self.source }).evaluate(expr)? {
            return Ok(Some((written(), truths.into())));
        }

        let Some(call) = expr.as_call().filter(|call| matches!(call.name, "as.numeric" | "parse_number"))
        else {
            return Ok(None);
        };
        let [argument] = call.bind(["x"], &[])?;
        let column = argument.as_name().map(|name| self.frame.header().find(name)).transpose()?.flatten();
        match (call.name, column) {
            ("as.numeric", Some(column)) => {
                Ok(Some((written(), Value::Numbers(self.frame.numbers(column, "")?))))
            }
            ("as.numeric", None) => Ok(None),
            (_, Some(column)) => Ok(Some((written(), self.without_units(column)?.into()))),
            (_, None) => Err(unknown_column(self.frame, &argument.to_string())),
        }
    }

    fn read(&self, name: &str, column: usize, wanted: Use) -> Result<(String, Value<'a>)> {
        let frame = self.frame;
        let field = &frame.fields[column];
        let is_level = wanted == Use::Level && field.kind != Kind::Numbers;
        if is_level || (wanted == Use::Copy && field.has_long_integers()) {
            return Ok((format!("factor({name})"), field.levels().into()));
        }

        let value = match field.cells() {
            Cells::Numbers(values) => values.into(),
            Cells::Text(_) => match frame.values(column, Some(IF_CATEGORIES))? {
                Column::Numbers(values) => values.into(),
                Column::Text(levels) => levels.into(),
            },
        };
        Ok((name.to_owned(), value))
    }

    /// `parse_number`: `2000 EUR` is 2000, and `45%` is 45. The units must all be the same.
    fn without_units(&self, column: usize) -> Result<Vec<f64>> {
        let frame = self.frame;
        let field = &frame.fields[column];
        let texts = match field.cells() {
            Cells::Numbers(values) => return Ok(values.to_vec()),
            Cells::Text(texts) => texts,
        };

        let mut first_unit: Option<&str> = None;
        let mut values = Vec::new();
        for (row, cell) in texts.values_iter().enumerate() {
            let line = frame.line(column, row);
            let (number, unit) = with_unit(cell).unwrap_or((cell, ""));
            if !unit.is_empty() && singular(first_unit.get_or_insert(unit)) != singular(unit) {
                let [cell, first] = [cell, first_unit.unwrap_or_default()].map(quoted);
                let cause = format!(
                    "{} holds {cell}, and rows above are in {first}",
                    frame.header().describe(column)
                );
                return Err(frame.file.error_at(line, cause).hint("convert them to one unit"));
            }

            values.push(match field.notation.read(number) {
                Cell::Number(number) => number,
                Cell::Missing => f64::NAN,
                _ => return Err(frame.header().not_a_number(line, column, number, "")),
            });
        }
        Ok(values)
    }
}

/// `years` as `year`. A symbol such as `ms` has no plural.
fn singular(unit: &str) -> &str {
    unit.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(unit)
}

/// What a function wants of its argument at this position, where `outer` is wanted of its result.
fn use_in(function: &str, position: usize, outer: Use) -> Use {
    match function {
        "factor" | "as.factor" | "is.na" => Use::Level,
        "ifelse" if position > 0 => Use::Copy,
        "c" => outer,
        _ => Use::Value,
    }
}
