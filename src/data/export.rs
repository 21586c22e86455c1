//! A dataset as files that we read back unchanged.

use super::csv::{csv_with_ids, line};
use super::dataset::{Dataset, Panel};
use super::escape::text_cell;
use super::table::{Column, Table};
use crate::network::Network;
use crate::text::significant;

/// Enough to tell every `f64` from its neighbours.
const EXACT_DIGITS: usize = 17;

/// A dataset as files.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Export {
    /// Names and contents.
    pub files: Vec<(String, String)>,
    /// One line of YAML for `data:` that reads the files back to the same dataset.
    pub section: String,
}

pub fn export(data: &Dataset) -> Export {
    let ids = Vec::from_iter((0..data.nodes()).map(|node| text_cell(&data.id(node)).into_owned()));
    let mut parts = vec![("table", "nodes.csv", table_file(&data.table, &ids))];
    parts.extend(data.network.as_ref().map(|network| ("network", "edges.csv", network_file(network, &ids))));
    parts.extend(data.panel.as_ref().map(|panel| ("panel", "panel.csv", panel_file(panel, &ids))));
    let (mut files, mut entries) = (Vec::new(), Vec::new());
    for (key, name, (text, settings)) in parts {
        files.push((name.to_owned(), text));
        entries.push(match settings.as_str() {
            "" => format!("{key}: {name}"),
            _ => format!("{key}: {{path: {name}{settings}}}"),
        });
    }
    if data.panel.iter().flat_map(|panel| panel.values.values().flatten()).any(|value| value.is_nan()) {
        entries.push("missing: drop".to_owned());
    }
    Export { files, section: format!("{{{}}}", entries.join(", ")) }
}

/// A name for the column `key` that no other column has. Any but `key` is added to the settings.
fn key_column(key: &str, is_taken: impl Fn(&str) -> bool, settings: &mut String) -> String {
    let mut name = key.to_owned();
    while is_taken(&name) {
        name.push('_');
    }
    if name != key {
        *settings += &format!(", {key}: {name}");
    }
    name
}

/// Each of these gives a file's text, and its settings with a comma before each.
fn table_file(table: &Table, ids: &[String]) -> (String, String) {
    let mut settings = String::new();
    let id = key_column("id", |name| table.get(name).is_some(), &mut settings);
    let texts = table.columns().filter(|(_, column)| matches!(column, Column::Text(_)));
    let texts = Vec::from_iter(texts.map(|(name, _)| name));
    if !texts.is_empty() {
        settings += &format!(", text: {}, na: []", serde_json::Value::from(texts));
    }
    let hidden = Vec::from_iter(table.names().filter(|name| table.is_hidden(name)));
    if !hidden.is_empty() {
        settings += &format!(", hidden: {}", serde_json::Value::from(hidden));
    }
    (csv_with_ids(Some((&id, ids)), table, EXACT_DIGITS), settings)
}

fn network_file(network: &Network, ids: &[String]) -> (String, String) {
    let (weighted, directed) = (network.is_weighted(), network.is_directed());
    let mut text = String::from(if weighted { "from,to,weight\n" } else { "from,to\n" });
    for (from, to, weight) in network.entries().filter(|&(from, to, _)| directed || from < to) {
        let weight = if weighted { format!(",{}", significant(weight, EXACT_DIGITS)) } else { String::new() };
        text.extend([&ids[from], ",", &ids[to], &weight, "\n"]);
    }
    let settings =
        [if weighted { ", weight: weight" } else { "" }, if directed { "" } else { ", directed: false" }];
    (text, settings.concat())
}

fn panel_file(panel: &Panel, ids: &[String]) -> (String, String) {
    let mut settings = String::from(", consecutive: true");
    let keys =
        ["id", "time"].map(|key| key_column(key, |name| panel.values.contains_key(name), &mut settings));
    let mut text = line(keys.iter().chain(panel.values.keys()).map(|name| text_cell(name)));
    for (node, id) in ids.iter().enumerate() {
        for (period, label) in panel.periods.iter().enumerate() {
            text.extend([id.as_str(), ",", &text_cell(label)]);
            for values in panel.values.values() {
                text.extend([",", &significant(values[period * ids.len() + node], EXACT_DIGITS)]);
            }
            text.push('\n');
        }
    }
    (text, settings)
}
