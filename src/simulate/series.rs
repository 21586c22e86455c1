//! Drawing series, period by period.

use std::cell::RefCell;

use blake3::Hash;
use indexmap::IndexMap;

use super::scope::{History, Nodes, Time};
use crate::data::{Dataset, Panel};
use crate::error::{Error, Result};
use crate::formula::Expression;
use crate::models::given::Periods;
use crate::numeric::random::stream;
use crate::system::limits::require_memory;

pub type Values = IndexMap<String, Vec<f64>>;

/// Each series in every period, the burn-in included. `order` is their order within a period.
pub fn draw(
    series: &IndexMap<String, Expression>,
    order: &[usize],
    periods: Periods,
    data: &Dataset,
    key: &Hash,
) -> Result<Values> {
    let length = periods.total() as f64 * data.nodes() as f64;
    require_memory(16.0 * length * series.len() as f64, "the simulated series")?;
    if let Some(name) = series.keys().find(|name| data.table.get(name).is_some()) {
        return Err(Error::setting(name, "is a column of the table already").hint("choose another name"));
    }

    let values = series.keys().map(|name| (name.clone(), Vec::with_capacity(length as usize))).collect();
    let mut history = History { values, burn_in: periods.burn_in };
    let own_stream = |name: &String| RefCell::new(stream(&[key.as_bytes(), b"series", name.as_bytes()]));
    let streams: Vec<_> = series.keys().map(own_stream).collect();

    for step in 0..periods.total() {
        for &position in order {
            let name = &series.keys()[position];
            let scope =
                Nodes { data, time: Time::Step(&history, step as isize), rng: Some(&streams[position]) };
            let values =
                series[position].expr().numbers(&scope).map_err(|error| error.about(name))?.into_owned();

            if values.iter().any(|value| value.is_infinite()) {
                return Err(Error::unfit(format!("the series `{name}` becomes infinite"))
                    .hint("look for effects of the past that add up to more than 1")
                    .about(name));
            }
            history.values[position].extend_from_slice(&values);
        }
    }
    Ok(history.values)
}

/// Adds the last `kept` periods of each series to the dataset's panel, which is made if there is none.
pub fn add_to_panel(data: &mut Dataset, series: Values, kept: usize) {
    let length = kept * data.nodes();
    let numbered =
        || Panel { periods: (1..=kept).map(|period| period.to_string()).collect(), ..Panel::default() };
    let panel = data.panel.get_or_insert_with(numbered);

    for (name, mut values) in series {
        values.drain(..values.len() - length);
        panel.values.insert(name, values);
    }
}
