//! One variable of a formula, as numbers or as a factor.

use super::rows::Rows;
use crate::data::{Column, Factor};
use crate::error::{Error, Result};
use crate::expression::{Expr, Form};
use crate::text::same_label;

/// With no more rows than this, a factor may have a level for each by chance.
const FEW_ROWS: usize = 5;

pub enum Variable {
    Numbers(Vec<f64>),
    Factor(Factor),
}

impl Variable {
    pub fn evaluate(expr: &Expr, written: &str, rows: &Rows<'_>) -> Result<Self> {
        let factor = match expr.as_call().filter(|call| matches!(call.name, "factor" | "as.factor")) {
            Some(call) => {
                let [x] = call.bind(["x"], &["base"])?;
                let factor = complete_factor(&rows.evaluate(x)?, written)?;
                match call.option("base") {
                    Some(base) => with_base(factor, base, written)?,
                    None => factor,
                }
            }
            None => match rows.evaluate(expr)? {
                Column::Numbers(values) => {
                    return require_finite(&values, written).map(|()| Self::Numbers(values));
                }
                text => complete_factor(&text, written)?,
            },
        };

        if factor.levels.len() < 2 {
            return Err(
                Error::unfit(format!("`{written}` has only one level")).hint("leave it out of the formula")
            );
        }
        let is_from_dot = expr.span.is_empty();
        if is_from_dot && factor.levels.len() == rows.count() && rows.count() > FEW_ROWS {
            return Err(Error::unfit(format!(
                "`{written}` has a level for each row, as a column of names does"
            ))
            .hint(format!("leave it out of the formula, as in `. - {written}`")));
        }
        Ok(Self::Factor(factor))
    }
}

pub fn require_finite(values: &[f64], written: &str) -> Result<()> {
    match values.iter().filter(|value| !value.is_finite()).count() {
        0 => Ok(()),
        bad => {
            Err(Error::unfit(format!("`{written}` is not a finite number in {bad} of {} rows", values.len()))
                .hint("look for the log of zero, the root of a negative number, or `scale` of a constant"))
        }
    }
}

/// A missing value is refused, or it would pass for a level.
pub fn complete_factor(column: &Column, written: &str) -> Result<Factor> {
    match column {
        Column::Numbers(values) => require_finite(values, written)?,
        Column::Text(values) => {
            let missing = values.iter().filter(|value| value.is_empty()).count();
            if missing > 0 {
                return Err(Error::unfit(format!(
                    "`{written}` is missing in {missing} of {} rows",
                    values.len()
                )));
            }
        }
    }
    Ok(column.factor())
}

/// Moves the level `base` to the front, as R's `relevel` does.
fn with_base(mut factor: Factor, base: &Expr, written: &str) -> Result<Factor> {
    let label = match &base.form {
        Form::Text(text) => text.clone(),
        Form::Number(_) | Form::Negate(_) => base.to_string(),
        _ => {
            return Err(Error::input(format!("in `{written}`: `base` must be a number or text in quotes"))
                .hint(format!("write `base = '{base}'`")));
        }
    };

    let exact = factor.levels.iter().position(|level| *level == label);
    let Some(base) = exact.or_else(|| factor.levels.iter().position(|level| same_label(level, &label)))
    else {
        return Err(
            Error::unfit(format!("`{written}` has no level `{label}`")).suggest(&label, &factor.levels)
        );
    };

    factor.levels[..=base].rotate_right(1);
    for code in &mut factor.codes {
        *code = if *code == base { 0 } else { *code + usize::from(*code < base) };
    }
    Ok(factor)
}
