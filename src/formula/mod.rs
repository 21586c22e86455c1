//! Model formulas, and their design matrices over a dataset.

mod design;
mod terms;

use std::borrow::Cow;

pub use design::{Design, INTERCEPT};

use crate::data::{Dataset, Needs};
use crate::error::{Error, Result};
use crate::expression::{Expr, Form, Operator};

/// `response ~ predictors`, read as in R.
#[derive(Debug, Clone)]
pub struct Formula {
    response: Expr,
    predictors: Predictors,
}

/// The right-hand side of a formula, such as `a + log(b)`.
#[derive(Debug, Clone)]
pub struct Predictors {
    source: String,
    expr: Expr,
    /// The columns that `.` leaves out.
    response_columns: Vec<String>,
}

impl Formula {
    pub fn parse(source: &str) -> Result<Self> {
        let Form::Binary(Operator::Tilde, response, expr) = Expr::parse(source)?.form else {
            return Err(Error::input(format!("the formula `{source}` has no `~`"))
                .hint("write it as `response ~ a + b`"));
        };
        let response_columns = response.names().into_iter().map(str::to_owned).collect();
        let predictors = Predictors { source: source.to_owned(), expr: *expr, response_columns };
        Ok(Self { response: *response, predictors })
    }

    /// A formula written in our own source, as a model's default.
    pub fn built_in(source: &'static str) -> Self {
        Self::parse(source).expect("a built-in formula is well formed")
    }

    pub fn response_name(&self) -> &str {
        &self.predictors.source[self.response.span.clone()]
    }

    pub fn response(&self, data: &Dataset) -> Result<Vec<f64>> {
        design::finite_values(&self.response, self.response_name(), &data.table)
            .map_err(|e| e.about("formula"))
    }

    pub fn design(&self, data: &Dataset) -> Result<Design> {
        self.predictors.design(data).map_err(|e| e.about("formula"))
    }

    /// The design of another right-hand side of the same model, whose `.` leaves out this response.
    pub fn design_of(&self, other: &Predictors, data: &Dataset) -> Result<Design> {
        Predictors { response_columns: self.predictors.response_columns.clone(), ..other.clone() }
            .design(data)
    }

    pub fn predictors(&self) -> &Predictors {
        &self.predictors
    }

    /// The columns that both sides read.
    pub fn needs(&self) -> Needs {
        self.predictors.needs().with_columns(&self.predictors.response_columns)
    }
}

impl Predictors {
    pub fn parse(source: &str) -> Result<Self> {
        Ok(Self { source: source.to_owned(), expr: Expr::parse(source)?, response_columns: Vec::new() })
    }

    pub fn design(&self, data: &Dataset) -> Result<Design> {
        design::build(&terms::expand(self, &data.table)?, &data.table)
    }

    pub fn needs(&self) -> Needs {
        let (mut needs, mut interacts) = (Needs::default(), false);
        // From the last term back: `- name` undoes the dots before it, unless they are in interactions.
        let mut rest = Some(&self.expr);
        while let Some(expr) = rest {
            let (term, subtracted);
            (rest, term, subtracted) = match &expr.form {
                Form::Binary(sign @ (Operator::Add | Operator::Subtract), left, right) => {
                    (Some(&**left), &**right, *sign == Operator::Subtract)
                }
                _ => (None, expr, false),
            };
            match &term.form {
                Form::Name(name) if subtracted && !needs.all_columns => _ = needs.except.insert(name.clone()),
                form => {
                    let (dots, names): (Vec<&str>, Vec<&str>) =
                        term.names().into_iter().partition(|&name| name == ".");
                    needs.all_columns |= !dots.is_empty();
                    interacts |= !dots.is_empty() && !matches!(form, Form::Name(_));
                    needs = needs.with_columns(names);
                }
            }
        }
        if interacts {
            needs.except.clear();
        }
        needs
    }
}

macro_rules! written_as_text {
    ($type:ident, $description:literal) => {
        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(reader: D) -> std::result::Result<Self, D::Error> {
                Self::parse(&String::deserialize(reader)?).map_err(serde::de::Error::custom)
            }
        }

        impl schemars::JsonSchema for $type {
            fn schema_name() -> Cow<'static, str> {
                stringify!($type).into()
            }

            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!({"type": ["string", "integer"], "description": $description})
            }
        }
    };
}

written_as_text!(Formula, "A model formula as in R, such as `y ~ a + log(b)`.");
written_as_text!(Predictors, "The right-hand side of a formula, such as `a + log(b)`.");

impl std::fmt::Display for Formula {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.predictors.source)
    }
}
