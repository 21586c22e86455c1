//! Rewriting an expression as it would be if one node's value of a variable changed.

use crate::expression::{Expr, Form, Operator};
use crate::formula::network;

/// Functions whose value jumps, and so has no slope.
const STEP_FUNCTIONS: [&str; 4] = ["floor", "ceiling", "round", "is.na"];

/// A new value for one variable.
pub struct Change<'a> {
    /// The variable, in its one spelling.
    pub of: &'a str,
    pub to: Expr,
    /// Whether it is too small to cross a step, such as that of `x > 0`.
    pub is_small: bool,
}

/// `x` for `I(x)`.
pub fn without_identity(expr: &Expr) -> &Expr {
    match &expr.form {
        Form::Call(name, arguments) if name == "I" && arguments.len() == 1 => without_identity(&arguments[0]),
        _ => expr,
    }
}

/// Whether a small change of the variable spelled `variable` moves `expr`.
pub fn moves(variable: &str, expr: &Expr) -> bool {
    Change { of: variable, to: number(0.0), is_small: true }.apply(expr).is_some()
}

impl Change<'_> {
    /// `None` if the change leaves the expression as it is. Summaries of a whole column, factors and
    /// other nodes' values stay fixed.
    pub fn apply(&self, expr: &Expr) -> Option<Expr> {
        if expr.to_string() == self.of {
            return Some(self.to.clone());
        }
        if self.is_fixed(expr) {
            return None;
        }

        let form = match &expr.form {
            Form::Number(_) | Form::Text(_) | Form::Name(_) => return None,
            Form::Negate(inner) => Form::Negate(Box::new(self.apply(inner)?)),
            Form::Not(inner) => Form::Not(Box::new(self.apply(inner)?)),
            Form::Named(name, inner) => Form::Named(name.clone(), Box::new(self.apply(inner)?)),
            Form::Call(name, arguments) if name == "scale" => return self.apply_within_scale(arguments),
            Form::Call(name, arguments) => Form::Call(name.clone(), self.apply_to_any(arguments.iter())?),
            Form::Binary(operator, left, right) => {
                let [left, right] = self.apply_to_any([&**left, &**right].into_iter())?.try_into().ok()?;
                return Some(binary(left, *operator, right));
            }
        };
        Some(Expr { form, span: expr.span.clone() })
    }

    fn is_fixed(&self, expr: &Expr) -> bool {
        let is_summary = expr.as_column_wise().is_some_and(|name| name != "scale");
        let is_step = match &expr.form {
            Form::Binary(operator, ..) => !matches!(
                operator,
                Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide | Operator::Power
            ),
            Form::Not(_) => true,
            _ => expr.calls(&STEP_FUNCTIONS),
        };

        is_summary
            || expr.calls(&["factor", "as.factor"])
            || expr.calls(&network::FUNCTIONS)
            || (self.is_small && is_step)
    }

    /// All of `parts`, if the change moves any of them.
    fn apply_to_any<'e>(&self, parts: impl Iterator<Item = &'e Expr> + Clone) -> Option<Vec<Expr>> {
        let changed: Vec<Option<Expr>> = parts.clone().map(|part| self.apply(part)).collect();
        if changed.iter().all(Option::is_none) {
            return None;
        }
        Some(changed.into_iter().zip(parts).map(|(new, old)| new.unwrap_or_else(|| old.clone())).collect())
    }

    /// `scale` keeps the mean and standard deviation that it had.
    fn apply_within_scale(&self, arguments: &[Expr]) -> Option<Expr> {
        let centred =
            binary(self.apply(arguments.first()?)?, Operator::Subtract, call("mean", arguments.to_vec()));
        Some(binary(centred, Operator::Divide, call("sd", arguments.to_vec())))
    }
}

pub fn number(value: f64) -> Expr {
    Expr { form: Form::Number(value), span: 0..0 }
}

pub fn call(function: &str, arguments: Vec<Expr>) -> Expr {
    Expr { form: Form::Call(function.to_owned(), arguments), span: 0..0 }
}

pub fn binary(left: Expr, operator: Operator, right: Expr) -> Expr {
    Expr { form: Form::Binary(operator, Box::new(left), Box::new(right)), span: 0..0 }
}
