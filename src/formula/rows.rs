//! The rows that a model is fitted to: nodes or node-periods, all of them or some.

use std::borrow::Cow;

use super::network;
use crate::data::{Column, Dataset, Panel};
use crate::error::{Error, Result};
use crate::expression::{Call, Expr, Groups, Levels, Order, Scope, Value};

/// An expression is computed on every row and only then cut to the rows kept, so `lag(x)`,
/// `previous(x)` and `mean(x)` see the rest too.
#[derive(Debug, Clone)]
pub struct Rows<'a> {
    all: AllRows<'a>,
    /// Positions among all rows.
    kept: Option<Vec<usize>>,
}

impl<'a> Rows<'a> {
    pub fn nodes(data: &'a Dataset) -> Self {
        Self { all: AllRows { data, panel: None }, kept: None }
    }

    /// Every node in every period, period by period. A column of the table is the same in each.
    pub fn node_periods(data: &'a Dataset) -> Result<Self> {
        Ok(Self { all: AllRows { data, panel: Some(data.panel()?) }, kept: None })
    }

    /// Those of these rows, counted from 0, for which `keep` holds.
    pub fn filtered(&self, keep: impl Fn(usize) -> bool) -> Self {
        let kept = (0..self.count()).filter(|&row| keep(row)).map(|row| self.position(row));
        Self { all: self.all, kept: Some(kept.collect()) }
    }

    pub fn count(&self) -> usize {
        self.kept.as_ref().map_or(self.all.rows(), Vec::len)
    }

    pub fn node(&self, row: usize) -> usize {
        self.position(row) % self.all.data.nodes()
    }

    /// Counted from 0, and always 0 where the rows are nodes.
    pub fn period(&self, row: usize) -> usize {
        self.position(row) / self.all.data.nodes()
    }

    fn position(&self, row: usize) -> usize {
        self.kept.as_ref().map_or(row, |kept| kept[row])
    }

    /// A value for each of these rows, missing ones included.
    pub fn evaluate(&self, expr: &Expr) -> Result<Column> {
        let value = expr.value(&self.all)?;
        let value = match &self.kept {
            Some(kept) => value.take(kept.iter().copied()),
            None => value,
        };
        Ok(Column::from_value(value, self.count()))
    }

    pub fn numbers(&self, expr: &Expr) -> Result<Vec<f64>> {
        let values = expr.numbers(&self.all)?;
        Ok(match &self.kept {
            Some(kept) => kept.iter().map(|&position| values[position]).collect(),
            None => values.into_owned(),
        })
    }

    /// Those of these rows that share a value. `a:b` crosses two columns.
    pub fn groups(&self, expr: &Expr) -> Result<Groups> {
        let of_all = expr.groups(&self.all)?;
        Ok(Groups::from_keys((0..self.count()).map(|row| of_all.codes[self.position(row)])))
    }

    /// The columns that `.` stands for.
    pub(super) fn visible_names(&self) -> impl Iterator<Item = &'a str> {
        let table = &self.all.data.table;
        self.all.names().filter(|name| !table.is_hidden(name))
    }

    pub(super) fn require_column(&self, name: &str) -> Result<()> {
        self.all.column(name).map(drop)
    }
}

/// A column of the table, or else a node's degree or id.
pub fn node_column<'a>(data: &'a Dataset, name: &str) -> Result<Value<'a>> {
    if let Some(column) = data.table.get(name) {
        return Ok(column.as_value());
    }
    if let Some(degrees) = network::degrees(name, data)? {
        return Ok(degrees.into());
    }
    if name == "id" {
        let ids = (0..data.nodes()).map(|node| data.id(node).into_owned());
        return Ok(Vec::from_iter(ids).into());
    }

    if data.panel.as_ref().is_some_and(|panel| panel.values.contains_key(name)) {
        return Err(Error::input(format!("there is no column `{name}` with one value for each node"))
            .hint(format!("`{name}` belongs to the panel, and has a value in each period")));
    }

    let error = Error::input(format!("there is no column `{name}`"));
    if data.panel.is_some() && name == "period" {
        return Err(error.hint("only a model that is fitted to a variable of the panel has periods"));
    }
    if data.period_column.as_deref() == Some(name) {
        return Err(error.hint("write `period`, which is a model's name for the panel's column of periods"));
    }
    let of_panel = data.panel.iter().flat_map(|_| ["id", "period"]);
    Err(error.suggest(name, data.column_names().chain(of_panel)))
}

#[derive(Debug, Clone, Copy)]
struct AllRows<'a> {
    data: &'a Dataset,
    panel: Option<&'a Panel>,
}

impl<'a> AllRows<'a> {
    fn names(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let of_panel = self.panel.into_iter().flat_map(|panel| panel.values.keys().map(String::as_str));
        self.data.table.names().chain(of_panel)
    }

    /// Missing in the first period.
    fn previous(&self, call: Call<'_>) -> Result<Value<'static>> {
        if self.panel.is_none() {
            return Err(Error::input("`previous` needs a model that is fitted to the periods of a panel"));
        }

        let [x] = call.bind(["x"], &[])?;
        let values = x.numbers(self)?;
        let mut shifted = vec![f64::NAN; self.data.nodes()];
        shifted.extend_from_slice(&values);
        shifted.truncate(values.len());
        Ok(shifted.into())
    }
}

impl Scope for AllRows<'_> {
    fn rows(&self) -> usize {
        self.data.nodes() * self.panel.map_or(1, |panel| panel.periods.len())
    }

    fn column(&self, name: &str) -> Result<Value<'_>> {
        let Some(panel) = self.panel else { return node_column(self.data, name) };
        let nodes = self.data.nodes();

        if let Some(values) = panel.values.get(name) {
            return Ok(values.as_slice().into());
        }
        if name == "period" && self.data.table.get(name).is_none() {
            // Periods such as years are numbers, so that `y ~ period` is a trend, as in R.
            let whole = |label: &String| label.parse::<i32>().ok().map(f64::from);
            let numbers: Option<Vec<f64>> = panel.periods.iter().map(whole).collect();
            let labels = numbers.map_or_else(|| Value::from(panel.periods.as_slice()), Value::from);
            return Ok(labels.take((0..self.rows()).map(|row| row / nodes)));
        }
        Ok(node_column(self.data, name)?.take((0..self.rows()).map(|row| row % nodes)))
    }

    fn levels(&self, name: &str) -> Option<Cow<'_, Levels>> {
        match self.panel {
            Some(panel) if panel.values.contains_key(name) => None,
            Some(panel) if name == "period" && self.data.table.get(name).is_none() => {
                Some(Cow::Owned(Levels::of(panel.periods.iter().map(String::as_str), Order::Alphabet)))
            }
            _ => self.data.table.levels(name).map(Cow::Borrowed),
        }
    }

    /// A node is absent from a period in which it has no value of any variable.
    fn present_rows(&self) -> Option<Vec<bool>> {
        let variables = &self.panel.filter(|panel| !panel.values.is_empty())?.values;
        Some((0..self.rows()).map(|row| variables.values().any(|values| !values[row].is_nan())).collect())
    }

    fn call(&self, call: Call<'_>) -> Result<Option<Value<'_>>> {
        match call.name {
            "previous" => self.previous(call).map(Some),
            _ => network::call(call, self, self.data),
        }
    }

    fn functions(&self) -> Vec<&'static str> {
        network::FUNCTIONS.into_iter().chain(self.panel.map(|_| "previous")).collect()
    }
}
