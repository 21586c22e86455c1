//! Named columns of numbers or text.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::expression::Levels;
use crate::text::{natural_order, significant};

/// A missing value is NaN or the empty text.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Column {
    Numbers(Vec<f64>),
    Text(Vec<String>),
}

/// A column's distinct values in order, and each row's position among them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Factor {
    pub levels: Vec<String>,
    pub codes: Vec<usize>,
}

impl Column {
    pub fn rows(&self) -> usize {
        match self {
            Self::Numbers(values) => values.len(),
            Self::Text(values) => values.len(),
        }
    }

    pub fn as_numbers(&self) -> Option<&[f64]> {
        if let Self::Numbers(values) = self { Some(values) } else { None }
    }

    pub fn label(&self, row: usize) -> Cow<'_, str> {
        match self {
            Self::Numbers(values) => significant(values[row], 15).into(),
            Self::Text(values) => values[row].as_str().into(),
        }
    }

    pub fn take(&self, rows: &[usize]) -> Self {
        match self {
            Self::Numbers(values) => Self::Numbers(rows.iter().map(|&row| values[row]).collect()),
            Self::Text(values) => Self::Text(rows.iter().map(|&row| values[row].clone()).collect()),
        }
    }

    /// Numbers are ordered by value; text ignoring case, with digits by value.
    pub fn factor(&self) -> Factor {
        let mut first_row: HashMap<Cow<'_, str>, usize> = HashMap::new();
        let firsts: Vec<usize> =
            (0..self.rows()).map(|row| *first_row.entry(self.label(row)).or_insert(row)).collect();
        let mut distinct: Vec<usize> = first_row.into_values().collect();
        distinct.sort_unstable_by(|&a, &b| match self {
            Self::Numbers(values) => values[a].total_cmp(&values[b]),
            Self::Text(values) => natural_order(&values[a].to_lowercase(), &values[b].to_lowercase())
                .then_with(|| values[b].cmp(&values[a])),
        });
        let code: HashMap<usize, usize> = distinct.iter().copied().zip(0..).collect();
        Factor {
            levels: distinct.iter().map(|&row| self.label(row).into_owned()).collect(),
            codes: firsts.iter().map(|first| code[first]).collect(),
        }
    }
}

impl From<Vec<f64>> for Column {
    fn from(values: Vec<f64>) -> Self {
        Self::Numbers(values)
    }
}

impl From<Vec<String>> for Column {
    fn from(values: Vec<String>) -> Self {
        Self::Text(values)
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Table {
    rows: usize,
    columns: IndexMap<String, Column>,
    /// The columns that a model sees only if it names them.
    #[serde(skip)]
    hidden: Vec<String>,
    /// Of the columns of text whose file or design tells them.
    #[serde(skip)]
    levels: HashMap<String, Arc<Levels>>,
}

/// Tables with the same cells are equal, whatever else their columns could have held.
impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        (self.rows, &self.columns, &self.hidden) == (other.rows, &other.columns, &other.hidden)
    }
}

impl Table {
    /// A table with rows and no columns yet, which is all that `y ~ 1` needs of its predictors.
    pub fn blank(rows: usize) -> Self {
        Self { rows, ..Self::default() }
    }

    /// Adds a column, or replaces the one of that name.
    pub fn set(&mut self, name: impl Into<String>, column: impl Into<Column>) {
        let column = column.into();
        assert!(self.columns.is_empty() || column.rows() == self.rows, "columns differ in length");
        self.rows = column.rows();

        let name = name.into();
        self.levels.remove(&name);
        self.columns.insert(name, column);
    }

    pub(crate) fn set_levels(&mut self, name: &str, levels: Option<Levels>) {
        self.levels.extend(levels.map(|levels| (name.to_owned(), Arc::new(levels))));
    }

    pub(crate) fn levels(&self, name: &str) -> Option<&Levels> {
        self.levels.get(name).map(Arc::as_ref)
    }

    pub fn with(mut self, name: impl Into<String>, column: impl Into<Column>) -> Self {
        self.set(name, column);
        self
    }

    /// With the columns of `right` after its own.
    pub fn beside(self, right: Self) -> Self {
        right.columns.into_iter().fold(self, |table, (name, column)| table.with(name, column))
    }

    /// Keeps a column from `.` and from outside methods, as one that marks the truth must be.
    pub fn hide(&mut self, name: &str) {
        if !self.is_hidden(name) {
            self.hidden.push(name.to_owned());
        }
    }

    pub fn is_hidden(&self, name: &str) -> bool {
        self.hidden.iter().any(|hidden| hidden == name)
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.columns.keys().map(String::as_str)
    }

    pub fn columns(&self) -> impl ExactSizeIterator<Item = (&str, &Column)> {
        self.columns.iter().map(|(name, column)| (name.as_str(), column))
    }

    pub fn get(&self, name: &str) -> Option<&Column> {
        self.columns.get(name)
    }

    pub fn column(&self, name: &str) -> Result<&Column> {
        self.get(name)
            .ok_or_else(|| Error::input(format!("there is no column `{name}`")).suggest(name, self.names()))
    }

    pub fn numbers(&self, name: &str) -> Result<&[f64]> {
        match self.column(name)? {
            Column::Numbers(values) => Ok(values),
            Column::Text(_) => {
                Err(Error::input(format!("the column `{name}` holds text, and numbers are needed")))
            }
        }
    }

    pub fn take(&self, rows: &[usize]) -> Self {
        let columns = self.columns.iter().map(|(name, column)| (name.clone(), column.take(rows))).collect();
        Self { rows: rows.len(), columns, hidden: self.hidden.clone(), levels: self.levels.clone() }
    }

    /// As `take`, but without a copy if these are all its rows in order.
    pub fn into_rows(self, rows: &[usize]) -> Self {
        if rows.iter().copied().eq(0..self.rows) { self } else { self.take(rows) }
    }

    /// Tables one below another. A column that a table lacks is missing there.
    pub fn stack(mut tables: Vec<Self>) -> Self {
        if tables.len() == 1 {
            return tables.remove(0);
        }
        let names: IndexSet<&str> = tables.iter().flat_map(Table::names).collect();
        let mut stacked = Table::default();
        for name in names {
            if tables.iter().any(|table| matches!(table.get(name), Some(Column::Text(_)))) {
                let label = |table: &Table, row| {
                    table.get(name).map(|column| column.label(row).into_owned()).unwrap_or_default()
                };
                stacked.set(
                    name,
                    Vec::from_iter(
                        tables.iter().flat_map(|table| (0..table.rows()).map(move |row| label(table, row))),
                    ),
                );
            } else {
                let numbers =
                    |table: &Table| table.numbers(name).map_or(vec![f64::NAN; table.rows()], <[f64]>::to_vec);
                stacked.set(name, Vec::from_iter(tables.iter().flat_map(numbers)));
            }
        }
        stacked
    }

    /// Whether a column has one label throughout, and so tells no rows apart.
    pub fn is_constant(&self, name: &str) -> bool {
        self.get(name).is_none_or(|column| (1..self.rows()).all(|row| column.label(row) == column.label(0)))
    }
}
