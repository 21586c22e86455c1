//! What an expression or a formula reads.

use crate::data::Needs;
use crate::expression::{Expr, Form, Operator, is_constant_name};

/// The columns whose gaps matter, which are not those that the expression tests with `is.na`.
fn required_names(expr: &Expr) -> Vec<&str> {
    let tests = expr.parts().into_iter().filter(|part| part.calls(&["is.na"]));
    let tested: Vec<&str> = tests.flat_map(Expr::names).collect();

    let mut names = expr.names();
    names.retain(|name| !tested.contains(name) && !is_constant_name(name));
    names
}

/// The names that are read anywhere but in a summary with `na.rm = TRUE`.
fn names_without_gaps(expr: &Expr) -> Vec<&str> {
    let is_true = |option: &Expr| matches!(option.as_name(), Some("TRUE" | "true" | "T"));

    match expr.as_summary().filter(|call| call.option("na.rm").is_some_and(is_true)) {
        Some(call) => call.option("by").map(Expr::names).unwrap_or_default(),
        None => expr
            .as_name()
            .into_iter()
            .chain(expr.children().into_iter().flat_map(names_without_gaps))
            .collect(),
    }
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
    let mut summarised = Vec::new();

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

        let without_gaps = names_without_gaps(term);
        let (complete, others): (Vec<&str>, Vec<&str>) =
            names.into_iter().partition(|name| without_gaps.contains(name));
        needs = needs.with_columns(complete);
        summarised.extend(others);
    }

    if dot_interacts {
        needs.except.clear();
    }
    needs.with_optional_columns(summarised)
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
    /// Adds the columns that an expression reads.
    pub fn with_columns_of(self, expr: &Expr) -> Self {
        let without_gaps = names_without_gaps(expr);
        let (complete, summarised): (Vec<&str>, Vec<&str>) =
            required_names(expr).into_iter().partition(|name| without_gaps.contains(name));
        self.with_columns(complete).with_optional_columns(summarised)
    }

    /// Adds what `Table::column_or_expression` reads.
    pub fn with_expression(self, text: Option<&str>) -> Self {
        let expr = text.and_then(|text| Expr::parse(text).ok());
        expr.iter().fold(self.with_columns(text), Self::with_columns_of)
    }
}
