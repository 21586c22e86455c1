//! A process's line of JSON as a dataset, with its true values.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use serde::Deserialize;
use serde_json::Value;

use super::program::require_json_object;
use crate::data::{Column, Dataset, Panel};
use crate::network::Network;
use crate::numeric::sparse::Sparse;
use crate::text::significant;

/// An error says what is wrong with the line.
type Decoded<T> = Result<T, String>;

pub enum Answer {
    Drawn { data: Box<Dataset>, truth: Vec<(String, f64)> },
    Failure(String),
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Reply {
    nodes: Option<Value>,
    edges: Option<Value>,
    directed: Option<bool>,
    panel: Option<Value>,
    truth: IndexMap<String, f64>,
    failure: Option<String>,
}

/// What the reply holds is added to `data`, which may have nodes already.
pub fn decode(line: &[u8], mut data: Dataset) -> Decoded<Answer> {
    require_json_object(line)?;
    let reply: Reply = serde_json::from_slice(line).map_err(|cause| cause.to_string())?;
    if let Some(cause) = reply.failure {
        return Ok(Answer::Failure(cause));
    }

    let nodes = reply.nodes.map(|value| Frame::read("nodes", value)).transpose()?;
    let edges = reply.edges.map(|value| Frame::read("edges", value)).transpose()?;
    let panel = reply.panel.map(|value| Frame::read("panel", value)).transpose()?;
    if nodes.is_none() && edges.is_none() && panel.is_none() {
        return Err("it has none of `nodes`, `edges`, `panel` and `failure`".to_owned());
    }

    if data.nodes() == 0 {
        data = blank(nodes.as_ref(), panel.as_ref())?;
    }
    let ids: IndexSet<String> = (0..data.nodes()).map(|node| data.id(node).into_owned()).collect();

    if let Some(nodes) = nodes {
        add_columns(&mut data, nodes, &ids)?;
    }
    if let Some(edges) = edges {
        data.network = Some(Arc::new(network(edges, reply.directed.unwrap_or(true), &ids)?));
    }
    if let Some(panel) = panel {
        data.panel = Some(long_panel(panel, &ids)?);
    }
    Ok(Answer::Drawn { data: Box::new(data), truth: reply.truth.into_iter().collect() })
}

/// Named columns of one length.
struct Frame {
    key: &'static str,
    rows: usize,
    columns: IndexMap<String, Vec<Value>>,
}

impl Frame {
    fn read(key: &'static str, value: Value) -> Decoded<Self> {
        let Value::Object(object) = value else {
            return Err(format!("`{key}` must be an object of columns, such as {{\"x\": [1, 2]}}"));
        };

        // R writes a column of one value as that value.
        let as_list = |value| if let Value::Array(values) = value { values } else { vec![value] };
        let columns: IndexMap<_, _> =
            object.into_iter().map(|(name, value)| (name, as_list(value))).collect();

        let rows = columns.first().map_or(0, |(_, values)| values.len());
        match columns.iter().find(|(_, values)| values.len() != rows) {
            Some((name, values)) => {
                Err(format!("`{key}` has {rows} rows but {} values of `{name}`", values.len()))
            }
            None => Ok(Self { key, rows, columns }),
        }
    }

    fn take(&mut self, name: &str) -> Decoded<Vec<Value>> {
        self.columns.shift_remove(name).ok_or_else(|| format!("`{}` has no column `{name}`", self.key))
    }

    /// The nodes that a column of ids stands for.
    fn take_nodes(&mut self, name: &str, ids: &IndexSet<String>) -> Decoded<Vec<usize>> {
        let key = self.key;
        let node =
            |id: String| ids.get_index_of(&id).ok_or_else(|| format!("`{key}` has the unknown id `{id}`"));
        self.take(name)?.iter().map(label).map(node).collect()
    }
}

/// 3 and 3.0 are one id.
fn label(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => significant(number.as_f64().unwrap_or(f64::NAN), 15),
        other => other.to_string(),
    }
}

/// `None` if any value is text.
fn numbers(values: &[Value]) -> Option<Vec<f64>> {
    let number = |value: &Value| match value {
        Value::Null => Some(f64::NAN),
        Value::Bool(holds) => Some(f64::from(*holds)),
        _ => value.as_f64(),
    };
    values.iter().map(number).collect()
}

/// The nodes that the reply lists, without their columns.
fn blank(nodes: Option<&Frame>, panel: Option<&Frame>) -> Decoded<Dataset> {
    let Some(frame) = nodes.or(panel).filter(|frame| frame.rows > 0) else {
        return Err("it lists no `nodes`, and the study gives none".to_owned());
    };
    let Some(ids) = frame.columns.get("id") else { return Ok(Dataset::numbered(frame.rows)) };

    let ids = Vec::from_iter(IndexSet::<String>::from_iter(ids.iter().map(label)));
    let count = ids.len();
    Ok(Dataset { ids: Some(Arc::new(ids)), ..Dataset::numbered(count) })
}

/// Joined by id, or by position if the reply has no ids.
fn add_columns(data: &mut Dataset, mut frame: Frame, ids: &IndexSet<String>) -> Decoded<()> {
    let mut rows = Vec::from_iter(0..frame.rows);
    if frame.columns.contains_key("id") {
        let nodes = frame.take_nodes("id", ids)?;
        rows.sort_by_key(|&row| nodes[row]);
        if let Some(pair) = rows.windows(2).find(|pair| nodes[pair[0]] == nodes[pair[1]]) {
            return Err(format!("`nodes` has the id `{}` twice", ids[nodes[pair[0]]]));
        }
    }
    if frame.rows != ids.len() {
        return Err(format!("`nodes` has {} rows, but there are {} nodes", frame.rows, ids.len()));
    }

    for (name, values) in frame.columns {
        let column = match numbers(&values) {
            Some(numbers) => Column::Numbers(numbers),
            None => Column::Text(values.iter().map(label).collect()),
        };
        data.table.set(name, column.take(&rows));
    }
    Ok(())
}

/// An edge may be listed again, and an undirected one in both directions, with the same weight.
fn network(mut frame: Frame, directed: bool, ids: &IndexSet<String>) -> Decoded<Network> {
    let followers = frame.take_nodes("from", ids)?;
    let followees = frame.take_nodes("to", ids)?;
    let weights = match frame.columns.shift_remove("weight") {
        Some(values) => numbers(&values).filter(|weights| weights.iter().all(|&weight| weight > 0.0)),
        None => Some(vec![1.0; frame.rows]),
    };
    let weights = weights.ok_or("each `weight` must be a number above 0")?;
    if let Some(name) = frame.columns.keys().next() {
        return Err(format!("`edges` has a column `{name}`, beside `from`, `to` and `weight`"));
    }

    let mut edges = BTreeMap::new();
    for ((from, to), weight) in followers.into_iter().zip(followees).zip(weights) {
        if from == to {
            return Err(format!("`edges` ties `{}` to itself", ids[from]));
        }
        for pair in [(from, to)].into_iter().chain((!directed).then_some((to, from))) {
            if edges.insert(pair, weight).is_some_and(|earlier| earlier != weight) {
                return Err(format!("`edges` gives `{}` to `{}` two weights", ids[from], ids[to]));
            }
        }
    }

    let entries =
        Vec::from_iter(edges.into_iter().map(|((from, to), weight)| (from as u32, to as u32, weight)));
    Ok(Network::from_adjacency(Sparse::from_entries(ids.len(), &entries), directed))
}

/// Periods that are numbers go by their values, and others by their first rows.
fn long_panel(mut frame: Frame, ids: &IndexSet<String>) -> Decoded<Panel> {
    let nodes = frame.take_nodes("id", ids)?;
    let times: Vec<String> = frame.take("time")?.iter().map(label).collect();

    let mut periods: IndexSet<&String> = times.iter().collect();
    if periods.iter().all(|period| period.parse::<f64>().is_ok()) {
        let value = |period: &str| period.parse().unwrap_or(f64::NAN);
        periods.sort_by(|a, b| value(a).total_cmp(&value(b)));
    }

    let place = |row: usize| periods.get_index_of(&times[row]).unwrap_or_default() * ids.len() + nodes[row];
    let mut rows = Vec::from_iter(0..frame.rows);
    rows.sort_by_cached_key(|&row| place(row));
    if rows.is_empty() || !rows.iter().map(|&row| place(row)).eq(0..periods.len() * ids.len()) {
        return Err("`panel` must have exactly one row for each node in each period".to_owned());
    }

    let mut panel = Panel { periods: periods.into_iter().cloned().collect(), ..Panel::default() };
    for (name, values) in frame.columns {
        let values = numbers(&values).ok_or_else(|| format!("the panel's `{name}` must hold numbers"))?;
        panel.values.insert(name, rows.iter().map(|&row| values[row]).collect());
    }
    Ok(panel)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(line: &str, base: Dataset) -> Decoded<Dataset> {
        match decode(line.as_bytes(), base)? {
            Answer::Drawn { data, .. } => Ok(*data),
            Answer::Failure(cause) => Err(cause),
        }
    }

    #[test]
    fn nodes_edges_and_a_panel_are_joined_by_id() {
        let line = r#"{"nodes": {"id": [2, 1.0], "x": [true, null]}, "edges": {"from": 1, "to": "2"},
            "directed": false, "panel": {"id": [2, 1, 1, 2], "time": [10, 10, 9, 9], "y": [4, 3, 1, 2]}}"#;
        let data = drawn(line, Dataset::numbered(2)).unwrap();

        assert_eq!(format!("{:?}", data.table.numbers("x").unwrap()), "[NaN, 1.0]");
        assert_eq!(data.network().unwrap().edges(), [(0, 1), (1, 0)]);
        assert_eq!(data.panel().unwrap().periods, ["9", "10"]);
        assert_eq!(data.panel().unwrap().values["y"], [1.0, 2.0, 3.0, 4.0]);
    }

    #[test]
    fn malformed_replies_are_explained() {
        for (line, message) in [
            (r#"{"truth": {"x": 1}}"#, "none of `nodes`"),
            (r#"{"nodes": [{"x": 1}]}"#, "an object of columns"),
            (r#"{"nodes": {"x": [1, 2], "y": [1, 2, 3]}}"#, "2 rows but 3 values of `y`"),
            (r#"{"nodes": {"id": ["a", "a"]}}"#, "the id `a` twice"),
            (r#"{"nodes": {"x": [1, 2]}, "edges": {"from": [0], "to": [1]}}"#, "unknown id `0`"),
            (r#"{"panel": {"id": [1, 2, 1], "time": [1, 1, 2]}}"#, "exactly one row"),
        ] {
            assert!(drawn(line, Dataset::default()).unwrap_err().contains(message), "{line}");
        }
    }
}
