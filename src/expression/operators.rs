//! Operators on whole columns, with R's rules for missing values.

use std::borrow::Cow;
use std::cmp::Ordering;

use foldhash::HashSet;

use super::date_order::text_order;
use super::tree::Operator;
use super::value::{at, common_length};

type Numbers<'a> = Cow<'a, [f64]>;

/// Applies `f` row by row, in the memory of an operand where one is not needed again.
pub fn zip_with(left: Numbers<'_>, right: Numbers<'_>, f: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    if let [b] = *right {
        return map(left, |a| f(a, b));
    }
    if let [a] = *left {
        return map(right, |b| f(a, b));
    }

    match (left, right) {
        (Cow::Owned(mut left), right) => {
            left.iter_mut().zip(&*right).for_each(|(a, &b)| *a = f(*a, b));
            left
        }
        (left, Cow::Owned(mut right)) => {
            right.iter_mut().zip(&*left).for_each(|(b, &a)| *b = f(a, *b));
            right
        }
        (left, right) => left.iter().zip(&*right).map(|(&a, &b)| f(a, b)).collect(),
    }
}

pub fn map(values: Numbers<'_>, f: impl Fn(f64) -> f64) -> Vec<f64> {
    match values {
        Cow::Borrowed(values) => values.iter().map(|&value| f(value)).collect(),
        Cow::Owned(mut values) => {
            values.iter_mut().for_each(|value| *value = f(*value));
            values
        }
    }
}

/// `None` for an operator that is not arithmetic.
pub fn arithmetic(operator: Operator, left: Numbers<'_>, right: Numbers<'_>) -> Option<Vec<f64>> {
    Some(match operator {
        Operator::Add => zip_with(left, right, |a, b| a + b),
        Operator::Subtract => zip_with(left, right, |a, b| a - b),
        Operator::Multiply => zip_with(left, right, |a, b| a * b),
        Operator::Divide => zip_with(left, right, |a, b| a / b),
        Operator::Power => zip_with(left, right, libm::pow),
        Operator::Quotient => zip_with(left, right, |a, b| (a / b).floor()),
        Operator::Remainder => zip_with(left, right, |a, b| a - b * (a / b).floor()),
        _ => return None,
    })
}

/// `&` and `|`. In R, one side can settle the answer although the other is missing, unless `strict`.
pub fn logic(operator: Operator, left: Numbers<'_>, right: Numbers<'_>, strict: bool) -> Vec<f64> {
    // True settles `|`, and false settles `&`.
    let settling = operator == Operator::Or;
    let settles = |value: f64| !value.is_nan() && (value != 0.0) == settling;

    zip_with(left, right, |a, b| {
        let is_settled = settles(a) || settles(b);
        let has_missing = a.is_nan() || b.is_nan();
        if has_missing && (strict || !is_settled) { f64::NAN } else { f64::from(is_settled == settling) }
    })
}

pub fn not(value: f64) -> f64 {
    if value.is_nan() { value } else { f64::from(value == 0.0) }
}

impl Operator {
    pub fn is_comparison(self) -> bool {
        matches!(
            self,
            Self::Equal | Self::Unequal | Self::AtMost | Self::AtLeast | Self::Less | Self::Greater
        )
    }

    pub fn is_order(self) -> bool {
        matches!(self, Self::AtMost | Self::AtLeast | Self::Less | Self::Greater)
    }

    /// The comparison that says the same with its sides exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Less => Self::Greater,
            Self::Greater => Self::Less,
            other => other,
        }
    }

    /// 1 or 0, or missing where the two sides have no order.
    pub(super) fn holds(self, order: Option<Ordering>) -> f64 {
        let Some(order) = order else { return f64::NAN };
        f64::from(match self {
            Self::Equal => order.is_eq(),
            Self::AtMost => order.is_le(),
            Self::AtLeast => order.is_ge(),
            Self::Less => order.is_lt(),
            Self::Greater => order.is_gt(),
            _ => order.is_ne(),
        })
    }
}

pub fn compare_numbers(operator: Operator, left: Numbers<'_>, right: Numbers<'_>) -> Vec<f64> {
    zip_with(left, right, |a, b| operator.holds(a.partial_cmp(&b)))
}

pub fn compare_text(operator: Operator, left: &[String], right: &[String]) -> Vec<f64> {
    let compare = |a: &String, b: &String| {
        let both_given = !a.is_empty() && !b.is_empty();
        operator.holds(both_given.then(|| text_order(a, b)))
    };
    let rows = common_length(&[left.len(), right.len()]);
    (0..rows).map(|row| compare(at(left, row), at(right, row))).collect()
}

/// `%in%` is never missing: a missing value is in a set that lists one.
pub fn numbers_in(values: Numbers<'_>, set: &[f64]) -> Vec<f64> {
    let key = |number: f64| (!number.is_nan()).then(|| (number + 0.0).to_bits());
    let set: HashSet<Option<u64>> = set.iter().copied().map(key).collect();
    map(values, |value| f64::from(set.contains(&key(value))))
}

pub fn text_in(values: &[String], set: &[String]) -> Vec<f64> {
    let set: HashSet<&String> = set.iter().collect();
    values.iter().map(|value| f64::from(set.contains(value))).collect()
}
