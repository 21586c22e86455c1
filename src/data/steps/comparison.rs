//! Comparisons that must not go through floats: with text, with value labels, and of long ids.

use std::borrow::Cow;
use std::cmp::Ordering;

use foldhash::HashSet;

use crate::data::file::quoted;
use crate::data::frame::{Cells, Field, Frame, Kind};
use crate::data::names::canonical;
use crate::error::{Error, Result};
use crate::expression::{Expr, Form, Operator, compare_dates, is_dated, require_text_order, unordered};

/// One side of a comparison.
enum Side<'a> {
    Column(&'a str, &'a Field),
    /// One, or those of `c(...)`.
    Texts(Vec<Cow<'a, str>>),
    Integers(Vec<i128>),
}

pub struct Comparisons<'a> {
    pub frame: &'a Frame,
    /// Of the expression.
    pub source: &'a str,
}

impl<'a> Comparisons<'a> {
    /// Its truth in each row, or `None` if `expr` is no such comparison.
    pub fn evaluate(&self, expr: &'a Expr) -> Result<Option<Vec<f64>>> {
        let Form::Binary(operator, left, right) = &expr.form else { return Ok(None) };
        let Some(test) = Test::of(*operator) else { return Ok(None) };
        let Some(sides) = self.side(left)?.zip(self.side(right)?) else { return Ok(None) };

        match sides {
            (Side::Column(_, left), Side::Column(_, right)) => Ok(of_columns(test, left, right)),
            (Side::Column(name, field), constants) => with_constants(test, name, field, &constants),
            (constants, Side::Column(name, field)) if !test.is_membership => {
                with_constants(test.reversed(), name, field, &constants)
            }
            _ => Ok(None),
        }
    }

    fn side(&self, expr: &'a Expr) -> Result<Option<Side<'a>>> {
        if let Some(name) = expr.as_name() {
            let column = self.frame.header().find(name)?;
            return Ok(column.map(|column| Side::Column(name, &self.frame.fields[column])));
        }

        let items = if expr.calls(&["c"]) { expr.children() } else { vec![expr] };
        let text =
            |item: &&'a Expr| if let Form::Text(text) = &item.form { Some(canonical(text)) } else { None };
        let texts = items.iter().map(text).collect::<Option<_>>().map(Side::Texts);
        let integers =
            || items.iter().map(|item| self.integer(item)).collect::<Option<_>>().map(Side::Integers);
        Ok(texts.or_else(integers))
    }

    fn integer(&self, expr: &Expr) -> Option<i128> {
        match &expr.form {
            Form::Number(_) => self.source.get(expr.span.clone())?.trim_matches(['(', ')', ' ']).parse().ok(),
            Form::Negate(inner) => Some(-self.integer(inner)?),
            _ => None,
        }
    }
}

/// The orders of the left side to the right under which a comparison holds.
#[derive(Clone, Copy)]
struct Test {
    operator: Operator,
    less: bool,
    equal: bool,
    greater: bool,
    /// `%in%`, which is false where the others are missing.
    is_membership: bool,
}

impl Test {
    fn of(operator: Operator) -> Option<Self> {
        use Operator::*;
        let test = Self {
            operator,
            less: matches!(operator, Less | AtMost | Unequal),
            equal: matches!(operator, Equal | AtMost | AtLeast | In),
            greater: matches!(operator, Greater | AtLeast | Unequal),
            is_membership: operator == In,
        };
        (test.less || test.equal || test.greater).then_some(test)
    }

    fn reversed(self) -> Self {
        Self { operator: self.operator.mirrored(), less: self.greater, greater: self.less, ..self }
    }

    fn is_equality(self) -> bool {
        self.less == self.greater
    }

    fn truth(self, order: Option<Ordering>) -> f64 {
        match order {
            None if self.is_membership => 0.0,
            None => f64::NAN,
            Some(Ordering::Less) => self.less.into(),
            Some(Ordering::Equal) => self.equal.into(),
            Some(Ordering::Greater) => self.greater.into(),
        }
    }

    /// `None` for a list where one constant is needed.
    fn against<T: Ord>(self, constants: &[T], values: impl Iterator<Item = Option<T>>) -> Option<Vec<f64>> {
        if !self.is_membership && constants.len() != 1 {
            return None;
        }
        let mut sorted = Vec::from_iter(constants);
        sorted.sort();

        let order = |value: T| match sorted.binary_search(&&value) {
            Ok(_) => Ordering::Equal,
            Err(0) => Ordering::Less,
            Err(_) => Ordering::Greater,
        };
        Some(values.map(|value| self.truth(value.map(order))).collect())
    }
}

fn with_constants(test: Test, name: &str, field: &Field, constants: &Side<'_>) -> Result<Option<Vec<f64>>> {
    match (constants, &field.kind) {
        (Side::Texts(texts), Kind::Labelled(labels)) => {
            // Labels are in the order of their codes, as in Stata.
            let code = |text: &Cow<'_, str>| {
                let found = labels.iter().find(|(_, label)| canonical(label) == *text);
                found.map(|(&code, _)| i128::from(code)).ok_or_else(|| {
                    Error::input(format!("`{name}` has no label {}", quoted(text)))
                        .suggest(text, labels.values())
                })
            };
            if test.is_equality() {
                texts.iter().try_for_each(|text| code(text).map(drop))?;
                return Ok(test.against(texts, levels(field)));
            }
            Ok(test
                .against(&texts.iter().map(code).collect::<Result<Vec<_>>>()?, integers(field).into_iter()))
        }
        (Side::Texts(texts), Kind::Text | Kind::Categories | Kind::Written) => {
            // To ask for 'NA' is to say that it is a value.
            let asked = Vec::from_iter(texts.iter().filter(|text| field.notation.is_missing(text)));
            if asked.is_empty() && (test.is_membership || texts.len() == 1) {
                let column = levels(field).map(Option::unwrap_or_default);
                if let Some(truths) = compare_dates(test.operator, column, texts)? {
                    return Ok(Some(truths));
                }
            }

            if !test.is_equality() {
                require_text_order(texts.iter().cloned().chain(levels(field).flatten()))?;
                if field.kind == Kind::Categories && levels(field).flatten().any(|level| !is_dated(&level)) {
                    return Err(unordered(name));
                }
            }

            let cells = field.cells();
            let as_asked = |row| Some(cells.text(row)).filter(|cell| asked.contains(&cell));
            let values = levels(field).enumerate().map(|(row, level)| level.or_else(|| as_asked(row)));
            Ok(test.against(texts, values))
        }
        (Side::Integers(constants), _) if field.has_long_integers() && are_integers(field) => {
            Ok(test.against(constants, integers(field).into_iter()))
        }
        _ => Ok(None),
    }
}

fn of_columns(test: Test, left: &Field, right: &Field) -> Option<Vec<f64>> {
    let is_exact =
        (left.has_long_integers() || right.has_long_integers()) && are_integers(left) && are_integers(right);
    if is_exact {
        return Some(pairwise(test, integers(left).into_iter(), integers(right).into_iter()));
    }

    let are_written = left.kind == Kind::Written && right.kind == Kind::Written;
    let has_words = || left.clean_numbers().is_none() || right.clean_numbers().is_none();
    (test.is_equality() && are_written && has_words()).then(|| pairwise(test, levels(left), levels(right)))
}

fn pairwise<T: Ord + std::hash::Hash>(
    test: Test,
    left: impl Iterator<Item = Option<T>>,
    right: impl Iterator<Item = Option<T>>,
) -> Vec<f64> {
    if test.is_membership {
        let set: HashSet<Option<T>> = right.collect();
        return left.map(|value| set.contains(&value).into()).collect();
    }
    left.zip(right)
        .map(|(left, right)| test.truth(left.zip(right).map(|(left, right)| left.cmp(&right))))
        .collect()
}

fn levels(field: &Field) -> impl Iterator<Item = Option<Cow<'_, str>>> + Clone {
    let cells = field.cells();
    (0..field.rows()).map(move |row| Some(field.level(cells, row)).filter(|level| !level.is_empty()))
}

fn are_integers(field: &Field) -> bool {
    match field.cells() {
        Cells::Numbers(values) => values.iter().all(|value| value.is_nan() || value.fract() == 0.0),
        Cells::Text(_) => levels(field).flatten().all(|level| level.parse::<i128>().is_ok()),
    }
}

fn integers(field: &Field) -> Vec<Option<i128>> {
    let cells = field.cells();
    let integer = |cell: Cow<'_, str>| cell.parse().ok().filter(|_| !field.notation.is_missing(&cell));
    (0..field.rows()).map(|row| integer(cells.text(row))).collect()
}
