//! The names and functions that an expression under `simulate` can use.

use std::borrow::Cow;
use std::cell::RefCell;

use indexmap::IndexMap;

use super::{distributions, draws};
use crate::data::Dataset;
use crate::error::{Error, Result};
use crate::expression::{Call, Levels, Scope, Value};
use crate::formula::{network, node_column};
use crate::numeric::random::Stream;

/// The series so far, each with the values of one period after those of another.
pub struct History {
    pub values: IndexMap<String, Vec<f64>>,
    pub burn_in: usize,
}

#[derive(Clone, Copy)]
pub enum Time<'a> {
    /// In a variable or a true value.
    Timeless,
    /// Inside `last(...)`.
    Last,
    /// In a series. Steps count from 0 at the start of the burn-in, and `previous` can reach below that.
    Step(&'a History, isize),
}

/// The nodes of a dataset that is being drawn.
#[derive(Clone, Copy)]
pub struct Nodes<'a> {
    pub data: &'a Dataset,
    pub time: Time<'a>,
    /// `None` where nothing may be drawn.
    pub rng: Option<&'a RefCell<Stream>>,
}

impl<'a> Nodes<'a> {
    fn in_period(&self, values: &'a [f64], period: usize) -> Value<'a> {
        values[period * self.rows()..][..self.rows()].into()
    }

    fn changing_column(&self, name: &str) -> Result<Option<Value<'a>>> {
        let in_panel = self.data.panel.as_ref().and_then(|panel| panel.values.get(name));

        Ok(match (self.time, in_panel) {
            (Time::Step(history, step), _) if history.values.contains_key(name) => {
                Some(match usize::try_from(step) {
                    Ok(step) => self.in_period(&history.values[name], step),
                    Err(_) => Value::number(0.0),
                })
            }
            // Before its first period, a given panel stands at that period's values.
            (Time::Step(history, step), Some(values)) => {
                Some(self.in_period(values, (step.max(0) as usize).saturating_sub(history.burn_in)))
            }
            (Time::Step(history, step), None) if name == "period" && self.data.table.get(name).is_none() => {
                Some(Value::number(step as f64 - history.burn_in as f64 + 1.0))
            }
            (Time::Last, Some(values)) => Some(values[values.len() - self.rows()..].into()),
            (Time::Timeless, Some(_)) if self.data.table.get(name).is_none() => {
                return Err(Error::input(format!("`{name}` has a value in each period"))
                    .hint(format!("use it under `series`, or write `last({name})` for its last period")));
            }
            _ => None,
        })
    }

    /// The value of a call's one argument at another time.
    fn at_time(&self, time: Time<'a>, call: Call<'_>) -> Result<Value<'static>> {
        let [x] = call.bind(["x"], &[])?;
        Ok(x.value(&Nodes { time, rng: None, ..*self })?.into_owned())
    }
}

impl Scope for Nodes<'_> {
    fn rows(&self) -> usize {
        self.data.nodes()
    }

    fn column(&self, name: &str) -> Result<Value<'_>> {
        if let Some(values) = self.changing_column(name)? {
            return Ok(values);
        }
        if name == "node" && self.data.table.get(name).is_none() {
            return Ok(Vec::from_iter((1..=self.rows()).map(|node| node as f64)).into());
        }
        node_column(self.data, name)
    }

    fn levels(&self, name: &str) -> Option<Cow<'_, Levels>> {
        self.data.table.levels(name).map(Cow::Borrowed)
    }

    fn call(&self, call: Call<'_>) -> Result<Option<Value<'_>>> {
        match (call.name, self.time) {
            ("previous", Time::Step(history, step)) => {
                self.at_time(Time::Step(history, step - 1), call).map(Some)
            }
            ("previous", _) => Err(Error::input("`previous` belongs under `series`")),
            ("last", Time::Timeless) => self.at_time(Time::Last, call).map(Some),
            ("last", _) => Err(Error::input("`last` belongs under `variables` or `truth`")),
            (name, _) if distributions::names().any(|known| known == name) => {
                let rng = self.rng.ok_or_else(|| {
                    Error::input(format!("`{}` cannot be drawn in `truth`, `previous` or `last`", call.whole))
                        .hint("give the draw a name of its own, and use that")
                })?;
                Ok(Some(draws::draw(call, self, rng)?.into()))
            }
            (name, _) => match distributions::instead_of_r(name) {
                Some(ours) => Err(Error::input(format!("there is no function `{name}`"))
                    .hint(format!("write `{ours}`, which draws a value for each node and takes no count"))),
                None => network::call(call, self, self.data),
            },
        }
    }

    fn functions(&self) -> Vec<&'static str> {
        distributions::names().chain(network::FUNCTIONS).chain(["previous", "last"]).collect()
    }
}
