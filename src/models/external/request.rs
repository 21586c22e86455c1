//! A dataset as one line of JSON, in columns that R and pandas take as data frames.

use indexmap::IndexMap;
use serde_json::{Map, Value, json};

use crate::data::{Column, Dataset};
use crate::error::{Error, Result};

pub fn encode(
    data: &Dataset,
    columns: Option<&[String]>,
    settings: &IndexMap<String, Value>,
    seed: i32,
) -> Result<Vec<u8>> {
    let known: Vec<&str> = data.column_names().collect();
    if let Some(name) = columns.into_iter().flatten().find(|name| !known.contains(&name.as_str())) {
        return Err(Error::setting("columns", format!("lists `{name}`, which the data do not have"))
            .suggest(name, known));
    }
    let is_sent = |name: &str| match columns {
        Some(columns) => columns.iter().any(|column| column == name),
        None => !data.table.is_hidden(name),
    };
    // The store ignores the order of keys, so the program must not see it either.
    let mut settings = json!(settings);
    settings.sort_all_objects();
    let id = |node: usize| Value::from(data.id(node));
    let mut nodes = Map::from_iter([("id".to_owned(), (0..data.nodes()).map(id).collect())]);
    for (name, column) in data.table.columns().filter(|(name, _)| is_sent(name) && *name != "id") {
        let values = match column {
            Column::Numbers(values) => json!(values),
            Column::Text(values) => json!(values),
        };
        nodes.insert(name.to_owned(), values);
    }
    let edges = data.network.as_ref().map(|network| {
        let (from, to): (Vec<Value>, Vec<Value>) =
            network.entries().map(|(from, to, _)| (id(from), id(to))).unzip();
        json!({"from": from, "to": to, "weight": network.parts().2})
    });
    let panel = data.panel.as_ref().map(|panel| {
        let rows =
            || panel.periods.iter().flat_map(|period| (0..data.nodes()).map(move |node| (period, node)));
        let keys = [
            ("id", rows().map(|(_, node)| id(node)).collect()),
            ("time", rows().map(|(period, _)| json!(period)).collect()),
        ];
        let values = panel
            .values
            .iter()
            .filter(|(name, _)| is_sent(name))
            .map(|(name, values)| (name.as_str(), json!(values)));
        Value::from_iter(keys.into_iter().chain(values))
    });
    let directed = data.network.as_ref().map(|network| network.is_directed());
    let parts = [
        ("seed", json!(seed)),
        ("settings", settings),
        ("nodes", nodes.into()),
        ("edges", edges.into()),
        ("directed", directed.into()),
        ("panel", panel.into()),
    ];
    Ok(format!("{}\n", Value::from_iter(parts)).into_bytes())
}
