//! Comparisons of text with text: by level, by date or by the alphabet.

use super::date_order::{compare_dates, is_dated, require_text_order};
use super::levels::{Order, unordered};
use super::operators;
use super::scope::{Scope, is_constant_name};
use super::tree::{Expr, Form, Operator};
use crate::error::Result;

#[derive(Clone, Copy)]
pub struct Side<'a> {
    pub expr: &'a Expr,
    pub texts: &'a [String],
}

impl Side<'_> {
    /// Whether the study spells its texts out, alone or in `c(...)`.
    fn is_written(self) -> bool {
        self.expr.parts().into_iter().all(|part| match &part.form {
            Form::Name(name) => is_constant_name(name),
            Form::Call(name, _) => name == "c",
            _ => true,
        })
    }
}

/// `operator` is a comparison or `%in%`.
pub fn compare(operator: Operator, left: Side<'_>, right: Side<'_>, scope: &dyn Scope) -> Result<Vec<f64>> {
    if left.is_written() && !right.is_written() && operator != Operator::In {
        return compare(operator.mirrored(), right, left, scope);
    }

    if right.is_written() {
        let of_dates = compare_dates(operator, left.texts.iter(), right.texts)?;
        if let Some(levels) = left.expr.levels(scope).filter(|_| !operator.is_order()) {
            right.texts.iter().try_for_each(|text| levels.require(left.expr, text))?;
        }
        if let Some(truths) = of_dates {
            return Ok(truths);
        }
    }

    match operator {
        Operator::In => Ok(operators::text_in(left.texts, right.texts)),
        _ if operator.is_order() => in_order(operator, left, right, scope),
        _ => Ok(operators::compare_text(operator, left.texts, right.texts)),
    }
}

fn in_order(operator: Operator, left: Side<'_>, right: Side<'_>, scope: &dyn Scope) -> Result<Vec<f64>> {
    for side in [left, right] {
        let Some(levels) = side.expr.levels(scope) else { continue };
        let has_words = || side.texts.iter().any(|text| !text.is_empty() && !is_dated(text));

        match levels.order {
            Order::Codes => {
                let left = levels.codes(side.expr, left.texts)?;
                let right = levels.codes(side.expr, right.texts)?;
                return Ok(operators::compare_numbers(operator, left.into(), right.into()));
            }
            Order::Unknown if has_words() => return Err(unordered(&side.expr.to_string())),
            _ => {}
        }
    }

    require_text_order(left.texts.iter().chain(right.texts))?;
    Ok(operators::compare_text(operator, left.texts, right.texts))
}
