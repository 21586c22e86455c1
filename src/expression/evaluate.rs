//! The value of an expression, computed on whole columns.

use std::borrow::Cow;

use super::call::Call;
use super::groups::Groups;
use super::operators::{self, map, zip_with};
use super::scope::{CONSTANTS, Scope};
use super::texts::{self, Side};
use super::tree::{Expr, Form, Operator};
use super::value::{Value, expanded};
use super::{functions, summaries};
use crate::error::{Error, Result};
use crate::numeric::describe::{mean, std_dev};

impl Expr {
    /// A column, or a single value if the expression is the same in every row.
    pub fn value<'s>(&self, scope: &'s dyn Scope) -> Result<Value<'s>> {
        match &self.form {
            Form::Number(number) => Ok(Value::number(*number)),
            Form::Text(text) => Ok(vec![text.clone()].into()),
            Form::Name(name) => column_or_constant(name, scope),
            Form::Call(name, arguments) => call(Call { name, arguments, whole: self }, scope),
            Form::Named(name, _) => Err(misplaced_name(name)),
            Form::Negate(inner) => Ok(map(inner.operand(scope)?, |x| -x).into()),
            Form::Not(inner) => Ok(map(inner.operand(scope)?, operators::not).into()),
            Form::Binary(Operator::In, left, right) => membership(left, right, scope),
            Form::Binary(operator, left, right) if operator.is_comparison() => {
                compare(*operator, left, right, scope)
            }
            Form::Binary(operator, left, right) => combine(*operator, left, right, scope),
        }
    }

    /// A number for each row.
    pub fn numbers<'s>(&self, scope: &'s dyn Scope) -> Result<Cow<'s, [f64]>> {
        Ok(expanded(self.operand(scope)?, scope.rows()))
    }

    /// A number for each row, or a single one for all.
    pub fn operand<'s>(&self, scope: &'s dyn Scope) -> Result<Cow<'s, [f64]>> {
        match self.value(scope)? {
            Value::Numbers(values) => Ok(values),
            Value::Text(_) => Err(not_numbers(self)),
        }
    }

    /// The rows that share a value. `a:b` and `c(a, b)` cross two columns.
    pub fn groups(&self, scope: &dyn Scope) -> Result<Groups> {
        let is_crossed = self.calls(&["c"]) || matches!(self.form, Form::Binary(Operator::Interact, ..));
        match self.children().split_first() {
            Some((first, others)) if is_crossed => {
                let cross = |groups: Groups, other: &&Expr| Ok(groups.crossed(&other.groups(scope)?));
                others.iter().try_fold(first.groups(scope)?, cross)
            }
            _ => Ok(Groups::of(self.value(scope)?, scope.rows())),
        }
    }
}

fn column_or_constant<'s>(name: &str, scope: &'s dyn Scope) -> Result<Value<'s>> {
    scope.column(name).or_else(|error| match CONSTANTS.iter().find(|(known, _)| *known == name) {
        Some((_, value)) if !scope.is_strict() => Ok(Value::number(*value)),
        _ => Err(error),
    })
}

fn misplaced_name(name: &str) -> Error {
    Error::input(format!("no argument `{name}` is expected here")).hint("to compare two values, write `==`")
}

fn not_numbers(expr: &Expr) -> Error {
    match expr.as_name() {
        Some(name) => Error::input(format!("the column `{name}` holds text, and numbers are needed"))
            .hint(format!("a comparison such as `{name} == 'a'` gives 1 or 0")),
        None => Error::input(format!("`{expr}` is text, and numbers are needed")),
    }
}

fn combine(operator: Operator, left: &Expr, right: &Expr, scope: &dyn Scope) -> Result<Value<'static>> {
    let left = left.operand(scope)?;
    let right = right.operand(scope)?;

    let values = match operator {
        Operator::And | Operator::Or => Some(operators::logic(operator, left, right, scope.is_strict())),
        _ => operators::arithmetic(operator, left, right),
    };
    let misplaced = || Error::input("`~` and `:` belong in a model formula, not in arithmetic");
    values.map(Value::from).ok_or_else(misplaced)
}

/// Text that spells numbers, as ids often do, serves as those numbers, and value labels as their codes.
fn as_numbers<'s>(value: Value<'s>, expr: &Expr, scope: &dyn Scope) -> Result<Cow<'s, [f64]>> {
    let read = |text: &String| match text.trim() {
        "" => Ok(f64::NAN),
        digits => digits.parse().map_err(|_| {
            Error::input(format!("`{expr}` holds the text `{text}`, which is not a number")).hint(
                "text is compared with text in quotes, as in `region == 'north'`, and numbers with numbers",
            )
        }),
    };
    match value {
        Value::Numbers(values) => Ok(values),
        Value::Text(values) => match expr.levels(scope).filter(|levels| levels.are_codes_meant()) {
            Some(levels) => levels.codes(expr, &values).map(Cow::Owned),
            None => values.iter().map(read).collect(),
        },
    }
}

fn compare(operator: Operator, left: &Expr, right: &Expr, scope: &dyn Scope) -> Result<Value<'static>> {
    let holds = match (left.value(scope)?, right.value(scope)?) {
        (Value::Text(a), Value::Text(b)) => {
            texts::compare(operator, Side { expr: left, texts: &a }, Side { expr: right, texts: &b }, scope)?
        }
        (a, b) => {
            operators::compare_numbers(operator, as_numbers(a, left, scope)?, as_numbers(b, right, scope)?)
        }
    };
    Ok(holds.into())
}

fn membership(left: &Expr, right: &Expr, scope: &dyn Scope) -> Result<Value<'static>> {
    let holds = match (left.value(scope)?, set(right, scope)?) {
        (Value::Text(values), Value::Text(set)) => texts::compare(
            Operator::In,
            Side { expr: left, texts: &values },
            Side { expr: right, texts: &set },
            scope,
        )?,
        (values, set) => {
            operators::numbers_in(as_numbers(values, left, scope)?, &as_numbers(set, right, scope)?)
        }
    };
    Ok(holds.into())
}

/// The right side of `%in%`: `c(...)`, or any other value.
fn set<'s>(expr: &Expr, scope: &'s dyn Scope) -> Result<Value<'s>> {
    if let Form::Binary(Operator::Interact, from, to) = &expr.form {
        return whole_numbers(from, to, scope);
    }
    let Some(list) = expr.as_call().filter(|call| call.name == "c") else { return expr.value(scope) };

    let items = list.list(&[])?.into_iter().map(|item| set(item, scope)).collect::<Result<Vec<_>>>()?;
    let has_text = items.iter().any(|item| matches!(item, Value::Text(_)));

    let mut numbers = Vec::new();
    let mut texts = Vec::new();
    for item in items {
        match if has_text { item.into_text() } else { item } {
            Value::Numbers(values) => numbers.extend_from_slice(&values),
            Value::Text(values) => texts.extend_from_slice(&values),
        }
    }
    Ok(if has_text { texts.into() } else { numbers.into() })
}

/// R's `2010:2015`.
fn whole_numbers(from: &Expr, to: &Expr, scope: &dyn Scope) -> Result<Value<'static>> {
    const LONGEST: f64 = 1e6;

    match (&*from.operand(scope)?, &*to.operand(scope)?) {
        (&[first], &[last]) if (0.0..=LONGEST).contains(&(last - first)) => {
            let steps = 0..=(last - first) as u32;
            Ok(Vec::from_iter(steps.map(|step| first + f64::from(step))).into())
        }
        _ => Err(Error::input(format!(
            "`{from}:{to}` must rise from one number to another, by a million at most"
        ))),
    }
}

fn call<'s>(call: Call<'_>, scope: &'s dyn Scope) -> Result<Value<'s>> {
    if let Some(value) = scope.call(call)? {
        return Ok(value);
    }
    if let Some(function) = functions::of_one_number(call.name) {
        let [x] = call.bind(["x"], &[])?;
        return Ok(map(x.operand(scope)?, function).into());
    }

    match call.name {
        "I" => call.bind(["x"], &[])?[0].value(scope),
        "as.numeric" => {
            let [x] = call.bind(["x"], &[])?;
            Ok(Value::Numbers(as_numbers(x.value(scope)?, x, scope)?))
        }
        "factor" | "as.factor" if call.option("base").is_some() => {
            Err(Error::input("a factor has a `base` only where it is a term of a formula"))
        }
        "factor" | "as.factor" => Ok(call.bind(["x"], &[])?[0].value(scope)?.into_text()),
        "ifelse" => if_else(call, scope),
        "is.na" => {
            let value = call.bind(["x"], &[])?[0].value(scope)?;
            Ok(Vec::from_iter((0..value.len()).map(|row| f64::from(value.is_missing(row)))).into())
        }
        "pmin" | "pmax" => extreme_by_row(call, scope),
        "min" | "max" if call.unnamed().count() > 1 => extreme_by_row(call, scope),
        "scale" => scale(call, scope),
        name => match summaries::find(name) {
            Some(summary) => Ok(Summarised::read(call, scope)?.by(summary).into()),
            None => Err(functions::unknown(name, scope.functions())),
        },
    }
}

fn if_else(call: Call<'_>, scope: &dyn Scope) -> Result<Value<'static>> {
    let [test, yes, no] = call.bind(["test", "yes", "no"], &[])?;
    functions::if_else(&test.operand(scope)?, yes.value(scope)?, no.value(scope)?).ok_or_else(|| {
        Error::input(format!("`{}` gives text in one case and numbers in the other", call.whole))
    })
}

fn extreme_by_row<'s>(call: Call<'_>, scope: &'s dyn Scope) -> Result<Value<'s>> {
    let pick = if call.name.ends_with("min") { f64::min } else { f64::max };
    let pick_or_missing = |a: f64, b: f64| if a.is_nan() || b.is_nan() { f64::NAN } else { pick(a, b) };

    let arguments = call.list(&[])?;
    let mut extreme = arguments[0].operand(scope)?;
    for argument in &arguments[1..] {
        extreme = zip_with(extreme, argument.operand(scope)?, pick_or_missing).into();
    }
    Ok(Value::Numbers(extreme))
}

fn scale(call: Call<'_>, scope: &dyn Scope) -> Result<Value<'static>> {
    // R's `scale` leaves missing values out unasked.
    let column = Summarised { skip_missing: true, ..Summarised::read(call, scope)? };
    let centre = column.by(mean);
    let spread = column.by(std_dev);

    let centred = zip_with(column.values, centre.into(), |x, centre| x - centre);
    Ok(zip_with(centred.into(), spread.into(), |x, spread| x / spread).into())
}

/// The arguments of a function that reads a whole column.
struct Summarised<'s> {
    values: Cow<'s, [f64]>,
    groups: Option<Cow<'s, Groups>>,
    present: Option<Vec<bool>>,
    skip_missing: bool,
}

impl<'s> Summarised<'s> {
    fn read(call: Call<'_>, scope: &'s dyn Scope) -> Result<Self> {
        let [x] = call.bind(["x"], &["by", "na.rm"])?;
        let values = x.numbers(scope)?;

        let groups = match call.option("by") {
            Some(by) => Some(Cow::Owned(by.groups(scope)?)),
            None => scope.groups().map(Cow::Borrowed),
        };
        let skip_missing = match call.option("na.rm").map(Expr::as_name) {
            None | Some(Some("FALSE" | "false" | "F")) => false,
            Some(Some("TRUE" | "true" | "T")) => true,
            Some(_) => return Err(Error::input("`na.rm` is either `TRUE` or `FALSE`")),
        };
        Ok(Self { values, groups, present: scope.present_rows(), skip_missing })
    }

    fn by(&self, summary: summaries::Summary) -> Vec<f64> {
        let counts = |row: usize| {
            let is_skipped = self.skip_missing && self.values[row].is_nan();
            !is_skipped && self.present.as_ref().is_none_or(|present| present[row])
        };
        summaries::summarise(summary, &self.values, self.groups.as_deref(), counts)
    }
}
