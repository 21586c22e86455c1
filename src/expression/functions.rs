//! The functions that work row by row, and the list of all functions.

use super::summaries::SUMMARIES;
use super::value::{Value, at, common_length};
use crate::error::Error;
use crate::numeric::distributions::{normal_cdf, normal_quantile};

pub type Function = fn(f64) -> f64;

// libm gives the same bits on every processor, and settings such as `$n^-0.8` feed the seeds.
const OF_ONE_NUMBER: [(&str, Function); 16] = [
    ("abs", f64::abs),
    ("ceiling", f64::ceil),
    ("cos", libm::cos),
    ("exp", libm::exp),
    ("floor", floor),
    ("log", libm::log),
    ("log10", libm::log10),
    ("log1p", libm::log1p),
    ("log2", libm::log2),
    ("plogis", |x| 1.0 / (1.0 + libm::exp(-x))),
    ("pnorm", normal_cdf),
    ("qlogis", |p| libm::log(p / (1.0 - p))),
    ("qnorm", normal_quantile),
    ("round", f64::round_ties_even),
    ("sin", libm::sin),
    ("sqrt", f64::sqrt),
];

const OTHERS: [&str; 9] =
    ["I", "as.factor", "as.numeric", "factor", "ifelse", "is.na", "pmax", "pmin", "scale"];

/// Forgives rounding error just below a whole number: 1000^(2/3) is 99.99999999999997.
fn floor(x: f64) -> f64 {
    (x + 8.0 * f64::EPSILON * x.abs()).floor()
}

pub fn of_one_number(name: &str) -> Option<Function> {
    OF_ONE_NUMBER.iter().find(|(known, _)| *known == name).map(|(_, function)| *function)
}

fn names() -> impl Iterator<Item = &'static str> {
    let of_one_number = OF_ONE_NUMBER.iter().map(|(name, _)| *name);
    let summaries = SUMMARIES.iter().map(|(name, _)| *name);
    of_one_number.chain(summaries).chain(OTHERS)
}

pub fn is_function(name: &str) -> bool {
    names().any(|known| known == name)
}

/// `further` are the functions that the place of the expression adds.
pub fn unknown(name: &str, further: Vec<&'static str>) -> Error {
    let error = Error::input(format!("there is no function `{name}`"));
    match name {
        "C" | "as.character" => error.hint("to treat a column as categories, write `factor(x)`"),
        "relevel" => error.hint("to choose the baseline, write `factor(x, base = 'a')`"),
        "c" => error.hint("`c(...)` lists values after `%in%`, or columns after `by =`"),
        "n" | "length" | "count" => error.hint("to count rows, write `sum(1)`"),
        _ => error.suggest(name, further.into_iter().chain(names())),
    }
}

/// `None` if one branch is text and the other holds numbers.
pub fn if_else(test: &[f64], yes: Value<'_>, no: Value<'_>) -> Option<Value<'static>> {
    // `NA` is a number, and may stand in for missing text.
    let is_na = |value: &Value<'_>| (0..value.len()).all(|row| value.is_missing(row));

    match (yes, no) {
        (Value::Numbers(yes), Value::Numbers(no)) => Some(choose(test, &yes, &no, f64::NAN).into()),
        (Value::Text(yes), Value::Text(no)) => Some(choose(test, &yes, &no, String::new()).into()),
        (yes @ Value::Numbers(_), no) if is_na(&yes) => if_else(test, yes.into_text(), no),
        (yes, no @ Value::Numbers(_)) if is_na(&no) => if_else(test, yes, no.into_text()),
        _ => None,
    }
}

fn choose<T: Clone>(test: &[f64], yes: &[T], no: &[T], missing: T) -> Vec<T> {
    let pick = |row: usize| match *at(test, row) {
        holds if holds.is_nan() => &missing,
        0.0 => at(no, row),
        _ => at(yes, row),
    };
    let rows = common_length(&[test.len(), yes.len(), no.len()]);
    (0..rows).map(|row| pick(row).clone()).collect()
}
