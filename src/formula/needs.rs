//! What an expression or a formula reads.

use crate::data::Needs;
use crate::expression::{Expr, Form, Operator, is_constant_name};

/// The columns that must be complete. One that the expression tests with `is.na` may have gaps.
pub fn required_names(expr: &Expr) -> Vec<&str> {
    let tests = expr.parts().into_iter().filter(|part| part.calls(&["is.na"]));
    let tested: Vec<&str> = tests.flat_map(Expr::names).collect();

    let mut names = expr.names();
    names.retain(|name| !tested.contains(name) && !is_constant_name(name));
    names
}

/// How deeply `previous` nests, which is the number of first periods that have no value.
pub fn periods_back(expr: &Expr) -> usize {
    let outermost = expr.parts_outside(&["previous"]).into_iter().filter(|part| part.calls(&["previous"]));
    outermost.flat_map(Expr::children).map(|inner| 1 + periods_back(inner)).max().unwrap_or(0)
}

/// Of a formula's right-hand side.
pub fn of_predictors(expr: &Expr) -> Needs {
    let mut needs = Needs::default();
    let mut dot_interacts = false;

    // From the last term back: `- name` undoes the dots before it, unless they are in interactions.
    for Summand { term, is_subtracted } in summands_from_last(expr) {
        if let Some(name) = term.as_name().filter(|_| is_subtracted && !needs.all_columns) {
            needs.except.insert(name.to_owned());
            continue;
        }

        let (dots, names): (Vec<&str>, Vec<&str>) =
            required_names(term).into_iter().partition(|&name| name == ".");
        needs.all_columns |= !dots.is_empty();
        dot_interacts |= !dots.is_empty() && term.as_name().is_none();
        needs = needs.with_columns(names);
    }

    if dot_interacts {
        needs.except.clear();
    }
    needs
}

struct Summand<'a> {
    term: &'a Expr,
    is_subtracted: bool,
}

fn summands_from_last(mut expr: &Expr) -> Vec<Summand<'_>> {
    let mut summands = Vec::new();
    while let Form::Binary(sign @ (Operator::Add | Operator::Subtract), left, right) = &expr.form {
        summands.push(Summand { term: right, is_subtracted: *sign == Operator::Subtract });
        expr = left;
    }
    summands.push(Summand { term: expr, is_subtracted: false });
    summands
}

impl Needs {
    /// Adds what `Table::column_or_expression` reads.
    pub fn with_expression(self, text: Option<&str>) -> Self {
        let expr = text.and_then(|text| Expr::parse(text).ok());
        self.with_columns(text).with_columns(expr.iter().flat_map(required_names))
    }
}
