//! Expressions over a table alone, such as a table of results.

use std::borrow::Cow;

use crate::data::{Column, Table};
use crate::error::Result;
use crate::expression::{Expr, Levels, Scope, Value};

impl Column {
    pub fn as_value(&self) -> Value<'_> {
        match self {
            Self::Numbers(values) => values.as_slice().into(),
            Self::Text(values) => values.as_slice().into(),
        }
    }

    pub fn from_value(value: Value<'_>, rows: usize) -> Self {
        match value.expanded(rows) {
            Value::Numbers(values) => Self::Numbers(values.into_owned()),
            Value::Text(values) => Self::Text(values.into_owned()),
        }
    }
}

struct Columns<'a>(&'a Table);

impl Scope for Columns<'_> {
    fn rows(&self) -> usize {
        self.0.rows()
    }

    fn column(&self, name: &str) -> Result<Value<'_>> {
        self.0.column(name).map(Column::as_value)
    }

    fn levels(&self, name: &str) -> Option<Cow<'_, Levels>> {
        self.0.levels(name).map(Cow::Borrowed)
    }
}

impl Table {
    /// Arithmetic on this table's columns.
    pub fn evaluate(&self, expr: &Expr) -> Result<Vec<f64>> {
        Ok(expr.numbers(&Columns(self))?.into_owned())
    }

    /// A column by its name, or computed from an expression of columns.
    pub fn column_or_expression(&self, text: &str) -> Result<Column> {
        match Expr::parse(text) {
            Ok(expr) if self.get(text).is_none() => {
                Ok(Column::from_value(expr.value(&Columns(self))?, self.rows()))
            }
            _ => self.column(text).cloned(),
        }
    }
}
